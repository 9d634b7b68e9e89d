//! The general path, the specialised path and the native engine agree on everything that can be seen.

use assemble_runtime::Stop;
use assemble_runtime::asb::Machine;
use assemble_simulators::native::asb::Engine;
use assemble_tests::engines::Choices;
use assemble_tests::engines::asb::{Snapshot, program};

use crate::{Random, load, on_both_paths, run};

#[test]
fn specialised_code_does_what_the_general_path_does() {
    let (mut specialised, mut faults) = (0, 0);
    for seed in 0..400 {
        let random = &mut Choices::seeded(seed);
        let source = program(random);
        let [mut general, mut fast] = on_both_paths(&load(&source));
        for _ in 0..6 {
            let budget = random.below(12) as u64;
            assert_eq!(run(&mut fast, budget), run(&mut general, budget), "seed {seed}:\n{source}");
            assert_eq!(Snapshot::of(&fast), Snapshot::of(&general), "seed {seed}:\n{source}");
        }
        faults += usize::from(matches!(fast.run(0, &mut ()), Stop::Fault(_)));
        fast.set_pc(0);
        let view = fast.view().unwrap();
        let code = view.code();
        specialised += (1..6).filter(|invocation| code.entry(*invocation).is_some()).count();
    }
    assert!(specialised > 1000 && (20..250).contains(&faults), "{specialised} {faults}");
}

#[test]
fn a_position_far_outside_a_dynamic_length_faults_on_both_paths() {
    for slice in ["100", "70:60", "60:70", "8191:0", "i:200"] {
        let source = format!(
            ".register r ''64; .register i ''6
             .define &f /var v ''>=1 {{ &mov v'{slice}, 1; }}
             .define t {{ &f r'i:0; }}\nt"
        );
        let [mut general, mut fast] = on_both_paths(&load(&source));
        assert!(matches!(run(&mut general, 1).0, Stop::Fault(_)));
        assert_eq!(run(&mut fast, 1), run(&mut general, 1));
    }
}

#[test]
fn native_code_does_what_the_interpreter_does() {
    let mut native_steps = 0;
    for seed in 1000..1100 {
        let random = &mut Choices::seeded(seed);
        let source = program(random);
        let [mut interpreted, mut native] = [load(&source), load(&source)];
        let mut engine = Engine::new().unwrap();
        for _ in 0..8 {
            let (budget, mut output) = (random.below(16) as u64, Vec::new());
            let stop = engine.run(&mut native, budget, &mut output);
            let output = String::from_utf8(output).unwrap();
            assert_eq!((stop, output), run(&mut interpreted, budget), "seed {seed}:\n{source}");
            assert_eq!(Snapshot::of(&native), Snapshot::of(&interpreted), "seed {seed}:\n{source}");
        }
        native_steps += engine.native_steps();
    }
    assert!(native_steps > 1000, "{native_steps}");
}

#[test]
fn native_code_runs_risc_v_and_follows_a_change_of_machine() {
    let mut engine = Engine::new().unwrap();
    for seed in 0..10 {
        let body = crate::risc_v::computation(&mut Random(seed), 40);
        let source = format!(
            ".include \"risc-v/risc-v.asb\"\nli gp, 0x3f0; top: jal work; j top\nwork:\n{body}ret"
        );
        let [mut interpreted, mut native] = [load(&source), load(&source)];
        for budget in [150, 1, 0, 333] {
            assert_eq!(engine.run(&mut native, budget, &mut ()), interpreted.run(budget, &mut ()));
            assert_eq!(Snapshot::of(&native), Snapshot::of(&interpreted), "{source}");
        }
    }
    assert!(engine.native_steps() > 2000);
}

#[test]
fn both_engines_meet_the_memory_limit_at_the_same_store() {
    let image = crate::image(
        ".include \"risc-v/risc-v.asb\"\nli a0, -1; li sp, 510; top: sw a0, 0(sp); addi sp, sp, 512; j top",
    );
    let [mut interpreted, mut native] = [0, 1].map(|_| Machine::new(&image, 4 << 20).unwrap());
    let stop = interpreted.run(u64::MAX, &mut ());
    assert!(matches!(stop, Stop::Fault(_)));
    assert_eq!(Engine::new().unwrap().run(&mut native, u64::MAX, &mut ()), stop);
    assert_eq!(Snapshot::of(&native), Snapshot::of(&interpreted));
}
