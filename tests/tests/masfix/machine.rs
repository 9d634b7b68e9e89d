//! Both interpreters against the model. The whole memory selects one, and a word less the other.

use assemble_compilers::{Language, Limit, Options};
use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError};
use assemble_runtime::masfix::{Fault, FaultKind, MEMORY_WORDS, Machine};
use assemble_tests::{accepted, compile_text, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::{End, Model};
use crate::programs::{self, Trickle};
use crate::{image, machine};

#[track_caller]
fn check_against_model(source: &str, image: &[u8], input: &[u8], words: usize, budget: u64) -> End {
    let mut model = Model::new(words, input);
    let end = model.run(source, budget);
    let mut machine = Machine::new(image, vec![0; words]).unwrap();
    let (mut unread, mut output) = (input, Vec::new());
    let stop = machine.run(budget, &mut unread, &mut output);

    let address = model.p as u16;
    let expected = match end {
        End::Halted => Stop::Halted,
        End::BudgetSpent => Stop::BudgetSpent,
        End::Jump(target) => Stop::Fault(Fault::new(address, FaultKind::Jump(target))),
        End::Memory => Stop::Fault(Fault::new(address, FaultKind::Memory(model.h))),
    };
    let state = machine.state();
    assert_eq!(
        (stop, state.h, state.r, machine.pc() as usize, state.steps),
        (expected, model.h, model.r, model.p, model.steps)
    );
    assert_eq!(output, model.output);
    assert!(state.lookahead.iter().chain(unread).eq(&model.input));
    assert!(machine.memory() == model.memory);
    end
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn compile_time_calls_run_as_the_model_does(source in programs::program()) {
        // The call's code starts at address 0, and leaves its state for the later ones to show.
        let mut model = Model::new(MEMORY_WORDS, &[]);
        let end = model.run(&source, 600);
        let shows = "%macro head() { ldh }\n%macro word() { ldm }";
        let calls = "%define a (!run())\n%define b (!head())\n%define c (!word())";
        let uses = "outu %a\noutc 32\noutu %b\noutc 32\noutu %c";
        let text = format!("%macro run() {{\n{source}}}\n{shows}\n{calls}\n{uses}");
        let options = Options::new().limit(Limit::CompileSteps, 602).clone();
        let compilation = compile_text(Language::Masfix, text, &options);
        if end == End::BudgetSpent {
            assert!(compilation.errors().any(|error| error.message.contains("602 steps")));
        } else {
            let (program, mut output) = (accepted(compilation), Vec::new());
            assert_eq!(machine(program.bytes()).run(5, &mut (), &mut output), Stop::Halted);
            let expected = format!("{} {} {}", model.r, model.h, model.memory[usize::from(model.h)]);
            assert_eq!(String::from_utf8(output).unwrap(), expected);
        }
    }

    #[test]
    fn random_programs_run_as_the_model_does(source in programs::program(), input in programs::input(), budget in 0..600_u64) {
        let image = image(&source);
        for words in [MEMORY_WORDS, MEMORY_WORDS - 1, 40] {
            check_against_model(&source, &image, &input, words, budget);
        }
    }

    #[test]
    fn a_run_cut_into_budgets_equals_one_run(source in programs::program(), input in programs::input(), budgets in vec(0..40_u64, 1..30)) {
        let image = image(&source);
        let (mut whole, mut expected) = (machine(&image), Vec::new());
        let expected_stop = whole.run(budgets.iter().sum(), &mut &input[..], &mut expected);

        let (mut cut, mut output) = (machine(&image), Vec::new());
        let mut input = Trickle { rest: &input, has_waited: false };
        let (mut stop, mut allowed) = (Stop::BudgetSpent, 0);
        for budget in budgets {
            allowed += budget;
            stop = Stop::NeedsInput;
            while stop == Stop::NeedsInput {
                // A copy of a machine goes on as the machine would.
                cut = if budget == 7 { cut.clone() } else { cut };
                stop = cut.run(allowed - cut.steps(), &mut input, &mut output);
            }
        }
        prop_assert_eq!((stop, cut.state(), output), (expected_stop, whole.state(), expected));
        prop_assert!(cut.memory() == whole.memory());
    }
}

/// Each of `pieces` in one program, after values for the registers. A jump skips an instruction.
pub fn tour(pieces: &[String], [h, m, r, immediate]: [u16; 4]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        lines.extend([format!("mov {h}"), format!("str {m}"), format!("ld {r}")]);
        for line in piece.lines() {
            let is_jump = line.starts_with("jmp") || line.starts_with('b');
            let number = if is_jump { lines.len() as u16 + 2 } else { immediate };
            lines.push(line.replace('#', &number.to_string()));
        }
        lines.extend(["outuh", "outum", "outur"].map(str::to_owned));
    }
    lines.join("\n")
}

pub const VALUES: [[u16; 4]; 4] =
    [[1, 2, 3, 2], [65535, 32768, 32767, 33], [7, 0, 0, 0], [300, 17, 65535, 65535]];

#[test]
fn every_form_and_idiom_runs_as_the_model_does() {
    let operands = programs::operands();
    let stems = programs::stems()
        .into_iter()
        .filter(|stem| !stem.starts_with("jmp") && !stem.starts_with('b'));
    let forms =
        stems.flat_map(|stem| operands.iter().map(move |operand| format!("{stem}{operand}")));
    // A computed target would leave the tour; the random programs have those.
    let idioms = programs::idioms()
        .into_iter()
        .filter(|idiom| !["jmpm", "jmpr", "jmpa"].iter().any(|it| idiom.contains(it)));
    let pieces: Vec<String> = forms.chain(idioms).collect();
    for values in VALUES {
        for pieces in pieces.chunks(4000) {
            let source = tour(pieces, values);
            let end = check_against_model(&source, &image(&source), b"", MEMORY_WORDS, u64::MAX);
            assert_eq!(end, End::Halted);
        }
    }
}

#[test]
fn a_long_loop_does_not_use_up_the_stack() {
    let image = image(":again lda 1\njmp again");
    let run = || machine(&image).run(1_000_000, &mut (), &mut ());
    let stop = std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(128 << 10).spawn_scoped(scope, run).unwrap().join()
    });
    assert_eq!(stop.unwrap(), Stop::BudgetSpent);
}

#[test]
fn the_state_can_be_set_to_anything() {
    let image = image("outum\noutur");
    let (mut machine, mut output) = (machine(&image), Vec::new());
    machine.memory_mut()[9] = 4;
    (machine.state_mut().h, machine.state_mut().r, machine.state_mut().steps) = (9, 2, u64::MAX);
    assert_eq!(machine.run(2, &mut (), &mut output), Stop::Halted);
    assert_eq!(output, b"42");
    machine.state_mut().p = u32::MAX;
    assert_eq!(machine.run(1, &mut (), &mut output), Stop::Halted);
}

#[test]
fn a_new_machine_clears_its_memory() {
    let (image, mut memory) = (image(""), [7; 3]);
    assert_eq!(Machine::new(&image, &mut memory).unwrap().memory(), [0; 3]);
}

#[test]
fn a_failing_device_is_a_fault_that_can_be_retried() {
    struct Broken;
    impl Input for Broken {
        fn read_byte(&mut self) -> Result<Incoming, IoError> {
            Err(IoError)
        }
    }
    let image = image("inc\noutcr");
    let (mut machine, mut output) = (machine(&image), Vec::new());
    assert_eq!(machine.run(9, &mut Broken, &mut ()), Stop::Fault(Fault::new(0, FaultKind::Input)));
    assert_eq!(
        machine.run(9, &mut &b"x"[..], &mut &mut [0; 0][..]),
        Stop::Fault(Fault::new(1, FaultKind::Output))
    );
    assert_eq!(machine.run(9, &mut (), &mut output), Stop::Halted);
    assert_eq!((&output[..], machine.steps()), (&b"x"[..], 2));
}
