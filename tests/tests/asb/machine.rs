//! The machine as a Rust program uses it.

use assemble_runtime::Stop;
use assemble_runtime::asb::{AccessError, FaultKind, Machine, Value};
use assemble_runtime::image::ImageError;
use assemble_tests::workbench;

use crate::{image, load, on_both_paths, run};

fn fault_kind(machine: &mut Machine) -> FaultKind {
    match machine.run(u64::MAX, &mut ()) {
        Stop::Fault(fault) => fault.kind(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn registers_and_cells_are_read_and_set() {
    let mut machine = load(
        ".memory .word ''12 .address ''100
         .register low ''8; .register_alias lo, low
         .virtual_register twice ''8 .get { &add out, low, low; &mov low, 0; } .set { &div low, in, 2; }",
    );
    machine.set_register("LO", -2).unwrap();
    assert_eq!(machine.register("low").unwrap(), 254);
    machine.set_register("twice", 10).unwrap();
    assert_eq!(machine.register("twice").unwrap(), 10);
    assert_eq!(machine.register("low").unwrap(), 5, "reading changes nothing");
    assert_eq!(machine.set_register("low", 256), Err(AccessError::DoesNotFit(8)));
    assert_eq!(machine.set_register("low", -129), Err(AccessError::DoesNotFit(8)));
    assert_eq!(machine.register("high"), Err(AccessError::UnknownName));
    assert_eq!(machine.registers().map(|it| it.name()).collect::<Vec<_>>(), ["low", "twice"]);

    let cells = [(7, 1), (u128::from(u64::MAX), 2), (1 << 64, 3), (5 << 90, 0xfff)];
    cells.iter().rev().for_each(|(address, value)| machine.set_cell(*address, *value).unwrap());
    assert_eq!(machine.cell(1u128 << 64).unwrap(), 3);
    assert_eq!(machine.cell(1u128 << 100), Err(AccessError::DoesNotFit(100)));
    assert!(
        machine
            .cells()
            .eq(cells.map(|(address, value)| (Value::from(address), Value::from(value))))
    );
}

#[test]
fn a_step_is_one_invocation_and_a_clone_goes_on_alone() {
    let mut machine = load("&print 1; &print 2; &print 3");
    assert_eq!(run(&mut machine, 2), (Stop::BudgetSpent, "12".to_owned()));
    assert_eq!(run(&mut machine.clone(), 1), (Stop::Halted, "3".to_owned()));
    assert_eq!((machine.steps(), machine.pc()), (2, 2));
    fn is_send(_: impl Send) {}
    is_send(machine);
}

#[test]
fn a_budget_ends_a_loop_or_a_tree_of_calls_inside_one_command() {
    let tree: String =
        (0..60).map(|n| format!(".define t{n} {{ t{0}; t{0}; }}\n", n + 1)).collect();
    for source in
        [".define spin { again: &jump again; }\nspin".to_owned(), tree + ".define t60 {}\nt0"]
    {
        for mut machine in on_both_paths(&load(&source)) {
            assert_eq!(machine.run(50, &mut ()), Stop::BudgetSpent);
            assert!(machine.is_inside_invocation() && machine.steps() == 50 && machine.pc() == 0);
        }
    }
}

#[test]
fn deep_recursion_needs_no_stack_of_the_host() {
    let source = ".register n ''16\n.define dive { &add n, n, 1; dive; }\ndive";
    let mut machine = load(source);
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let diving = small.spawn(move || (fault_kind(&mut machine), machine.register("n").unwrap()));
    assert_eq!(diving.unwrap().join().unwrap(), (FaultKind::TooDeep, 20_000.into()));
    assert_eq!(
        fault_kind(&mut Machine::new(&image(source), 8 << 10).unwrap()),
        FaultKind::OutOfMemory
    );
}

#[test]
fn scattered_cells_meet_the_memory_limit() {
    let image = image(
        ".memory .word ''8 .address ''64; .register at ''64
         .define scatter { again: &add at, at, 0x10000; &mov @at, 1; &jump again; }\nscatter",
    );
    let mut machine = Machine::new(&image, 64 << 10).unwrap();
    assert_eq!(fault_kind(&mut machine), FaultKind::OutOfMemory);
    assert!((32..128).contains(&machine.cells().count()));
    assert_eq!(Machine::new(&image, 256).err(), Some(ImageError::TooLarge));
}

#[test]
fn a_failing_output_is_a_fault_that_stays() {
    let mut machine = load("&print 1; &print \"too long\"");
    let stop = machine.run(9, &mut &mut [0; 4][..]);
    assert!(
        matches!(&stop, Stop::Fault(fault) if fault.kind() == FaultKind::Output && fault.address() == 1)
    );
    assert_eq!(machine.run(9, &mut ()), stop);
}

#[test]
fn aliases_keep_the_order_of_their_definitions() {
    let machine = load(
        ".register a ''8; .register b ''8; .register c ''8
         .register_alias z, c; .register_alias y, a; .register_alias x, z; .register_alias w, c",
    );
    let aliases: Vec<Vec<&str>> = machine.registers().map(|it| it.aliases().collect()).collect();
    assert_eq!(aliases, [vec!["y"], vec![], vec!["z", "x", "w"]]);
}

/// A search of the registers or of the aliases for each row would take minutes.
#[test]
fn the_report_of_many_registers_searches_for_none() {
    const COUNT: usize = 60_000;
    let mut source: String = (0..COUNT)
        .map(|number| format!(".reg r{number:05} ''8; .reg_alias a{number:05}, r{number:05}\n"))
        .collect();
    source += ".virtual_register getter ''8 .get { &mov r59999, 7; } .set {}";
    let outcome = workbench!().write("many.asb", source).run(&["run", "many.asb", "--registers"]);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let report = String::from_utf8(outcome.stdout).unwrap();
    assert_eq!(report.lines().filter(|line| line.starts_with('r')).count(), COUNT);
    assert!(report.ends_with("r59998 (a59998)\t0\t(0x00)\nr59999 (a59999)\t7\t(0x07)\n"));
}
