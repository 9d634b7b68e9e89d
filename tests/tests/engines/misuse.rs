//! Safe code that works against the native engines. None of it may lead generated code astray.

use std::borrow::{Borrow, BorrowMut};
use std::panic::{self, AssertUnwindSafe};

use assemble_compilers::{Language, Options};
use assemble_runtime::asb::internal::Position;
use assemble_runtime::io::{IoError, Output};
use assemble_runtime::masfix::{FaultKind, MEMORY_WORDS};
use assemble_runtime::nfc::RAM_BYTES;
use assemble_runtime::{Stop, asb, masfix, nfc};
use assemble_simulators::native;
use assemble_tests::engines::asb::Snapshot;
use assemble_tests::{accepted, compile_text};

fn bytes(language: Language, source: &str) -> Vec<u8> {
    accepted(compile_text(language, source, &Options::new())).bytes().to_vec()
}

/// A machine that runs `body` for ever.
fn looping(declarations: &str, body: &str) -> asb::Machine {
    let source =
        format!("{declarations}\n.define work /label to {{ {body}; &set_pc to; }}\ntop: work top");
    asb::Machine::new(&bytes(Language::Asb, &source), 64 << 20).unwrap()
}

/// Runs `machine` on the engine, which must take part, and a clone of it on the interpreter.
#[track_caller]
fn runs_alike(engine: &mut native::asb::Engine, machine: &mut asb::Machine) {
    let mut interpreted = machine.clone();
    let before = engine.native_steps();
    assert_eq!(engine.run(machine, 500, &mut ()), interpreted.run(500, &mut ()));
    assert_eq!(Snapshot::of(machine), Snapshot::of(&interpreted));
    assert!(engine.native_steps() > before);
}

#[test]
fn asb_code_is_not_reused_for_another_shape_of_memory() {
    let mut engine = native::asb::Engine::new().unwrap();
    // The operations are the same each time, but a page has fewer cells.
    for address_bits in [16, 2, 16, 1] {
        let declarations =
            format!(".memory .word ''8 .address ''{address_bits}; .register at ''{address_bits}");
        let mut machine = looping(&declarations, "&mov @at, 7");
        machine.set_register("at", -1).unwrap();
        runs_alike(&mut engine, &mut machine);
    }
}

#[test]
fn asb_code_is_not_reused_for_a_machine_with_fewer_words() {
    let mut engine = native::asb::Engine::new().unwrap();
    for (padding_bits, step) in [(8192, 3), (1, 3), (1, 5)] {
        let declarations = format!(".register sum ''8; .register padding ''{padding_bits}");
        runs_alike(&mut engine, &mut looping(&declarations, &format!("&add sum, sum, {step}")));
    }
}

#[test]
fn asb_clones_that_specialised_in_another_order_share_an_engine() {
    let source = ".register sum ''16
        .define add /imm n ''16, /label to { &add sum, sum, n; &set_pc to; }
        first: add 3, first
        second: add 500, second";
    let mut first = asb::Machine::new(&bytes(Language::Asb, source), 64 << 20).unwrap();
    let mut second = first.clone();
    second.set_pc(1);
    let mut engine = native::asb::Engine::new().unwrap();
    for pc in [1, 0, 1] {
        runs_alike(&mut engine, &mut first);
        runs_alike(&mut engine, &mut second);
        first.set_pc(pc);
        second.set_pc(1 - pc);
    }
}

#[test]
fn asb_pages_that_the_caller_adds_between_runs_are_found() {
    let mut machine = looping(
        ".memory .word ''8 .address ''32; .register at ''32; .register sum ''8; .register cell ''8",
        "&mov cell, @at; &add sum, sum, cell; &add at, at, 512",
    );
    let mut engine = native::asb::Engine::new().unwrap();
    for pages in [1, 20, 400] {
        // The cells and their cache both move as they grow.
        (0..pages).for_each(|page| machine.set_cell(page * 512, 1).unwrap());
        machine.set_register("at", 0).unwrap();
        runs_alike(&mut engine, &mut machine);
    }
}

/// The divisor has 8 bits and 1 is added in 64, so the specialiser sees no need to check for 0.
#[test]
fn an_asb_word_beyond_its_length_does_not_make_a_division_trap() {
    for operation in ["div", "rem"] {
        let mut machine = looping(
            ".register small ''8; .register result ''64",
            &format!(
                ".variable divisor ''64; &zero_extend divisor, small; &add divisor, divisor, 1
                 &{operation} result, 1000, divisor"
            ),
        );
        let mut engine = native::asb::Engine::new().unwrap();
        runs_alike(&mut engine, &mut machine);
        machine.view().unwrap().words_mut()[0] = u64::MAX;
        let before = engine.native_steps();
        assert_eq!(engine.run(&mut machine, 100, &mut ()), Stop::BudgetSpent);
        assert_eq!(engine.native_steps(), before + 100);
    }
}

#[test]
fn an_asb_view_takes_any_position_and_count_of_turns() {
    let mut machine =
        looping(".register count ''8", "again: &add count, count, 1; &jumpif count != 0, again");
    let mut engine = native::asb::Engine::new().unwrap();
    runs_alike(&mut engine, &mut machine);
    machine.view().unwrap().advance(0, Position::Before(0), u32::MAX);
    runs_alike(&mut engine, &mut machine);

    machine.view().unwrap().advance(0, Position::Before(u64::MAX), 0);
    assert_eq!(engine.run(&mut machine, 100, &mut ()), Stop::Halted);

    // Native code has no way in there, and the interpreter checks its index.
    machine.view().unwrap().advance(0, Position::Inside { invocation: 0, op: u32::MAX }, 0);
    let run = AssertUnwindSafe(|| engine.run(&mut machine, 100, &mut ()));
    let message = panic::catch_unwind(run).unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("index out of bounds"), "{message}");
}

/// Panics at every write.
struct Explosive;

impl Output for Explosive {
    fn write_bytes(&mut self, _: &[u8]) -> Result<(), IoError> {
        panic::resume_unwind(Box::new(()))
    }
}

#[test]
fn an_asb_engine_and_its_machine_go_on_after_a_panic_of_the_output() {
    let mut machine = looping(
        ".memory .word ''8 .address ''16; .register at ''16",
        "&add at, at, 1; &mov @at, 1; &jumpif at'6:0 != 0, quiet; &print at; quiet: &mov @at, 2",
    );
    let mut engine = native::asb::Engine::new().unwrap();
    for _ in 0..3 {
        let run = AssertUnwindSafe(|| engine.run(&mut machine, 1000, &mut Explosive));
        assert!(panic::catch_unwind(run).is_err());
        machine.set_pc(0);
        runs_alike(&mut engine, &mut machine);
    }
}

/// Says that it is whole, but lends all of itself only every other time.
struct Fickle {
    words: Vec<u16>,
    loans: usize,
}

impl AsRef<[u16]> for Fickle {
    fn as_ref(&self) -> &[u16] {
        &self.words
    }
}

impl AsMut<[u16]> for Fickle {
    fn as_mut(&mut self) -> &mut [u16] {
        self.loans += 1;
        if self.loans.is_multiple_of(2) { &mut self.words[..1] } else { &mut self.words }
    }
}

#[test]
fn a_masfix_memory_that_changes_its_length_is_measured_at_each_use() {
    let image = bytes(Language::Masfix, "mov 65535\n:top stra 1\njmp top");
    let memory = Fickle { words: vec![0; MEMORY_WORDS], loans: 0 };
    let mut machine = masfix::Machine::new(&image, memory).unwrap();
    let mut engine = native::masfix::Engine::new().unwrap();
    let mut faults = 0;
    for _ in 0..20 {
        if let Stop::Fault(fault) = engine.run(&mut machine, 1000, &mut (), &mut ()) {
            assert_eq!(fault.kind(), FaultKind::Memory(65535));
            faults += 1;
        }
    }
    // After the `mov`, every other step adds 1.
    assert_eq!(u64::from(machine.memory()[65535]), machine.steps() / 2);
    assert!(faults > 0 && engine.native_steps() > 0, "{faults}");
}

#[test]
fn masfix_code_is_not_entered_with_a_smaller_memory_for_the_same_image() {
    let image = bytes(Language::Masfix, ":top mova 1\nstr 9\njmp top");
    let mut engine = native::masfix::Engine::new().unwrap();
    let mut whole = masfix::Machine::new(&image, vec![0; MEMORY_WORDS]).unwrap();
    assert_eq!(engine.run(&mut whole, 1000, &mut (), &mut ()), Stop::BudgetSpent);
    assert!(engine.native_steps() > 0);

    let mut words = vec![0; MEMORY_WORDS];
    let mut small = masfix::Machine::new(&image, &mut words[..10]).unwrap();
    let stop = engine.run(&mut small, 1000, &mut (), &mut ());
    assert_eq!(stop, Stop::Fault(masfix::Fault::new(1, FaultKind::Memory(10))));
    assert!(words[10..].iter().all(|word| *word == 0));
}

/// Shows one RAM to readers and another to writers.
struct TwoFaced<'a> {
    shown: &'a [u8; RAM_BYTES],
    used: &'a mut [u8; RAM_BYTES],
}

impl Borrow<[u8; RAM_BYTES]> for TwoFaced<'_> {
    fn borrow(&self) -> &[u8; RAM_BYTES] {
        self.shown
    }
}

impl BorrowMut<[u8; RAM_BYTES]> for TwoFaced<'_> {
    fn borrow_mut(&mut self) -> &mut [u8; RAM_BYTES] {
        self.used
    }
}

/// The engine checks its code against what it is shown, so that check must not be what keeps it in bounds.
#[test]
fn nfc_code_stays_within_a_ram_other_than_the_one_it_was_shown() {
    const FENCE: u8 = 0xa5;
    // It counts through the high byte of an operand, and so writes all over the addresses.
    let rom = bytes(
        Language::Fork,
        "top: 8000 'ff\n8000 c007\n0 0 8000 8000\nbuffer 8000\n90f0 '0f top top",
    );
    let shown = *nfc::Machine::new(&rom, [0; RAM_BYTES]).unwrap().ram();
    let mut arena = vec![[FENCE; RAM_BYTES]; 5];
    let mut machine =
        nfc::Machine::new(&rom, TwoFaced { shown: &shown, used: &mut arena[2] }).unwrap();
    let keys: Vec<u8> = (0..=255).cycle().take(4096).collect();
    let mut engine = native::nfc::Engine::new().unwrap();
    assert_eq!(engine.run(&mut machine, 8000, &mut nfc::Keyboard(&keys[..])), Stop::BudgetSpent);
    assert!(engine.native_steps() > 4000);
    arena.remove(2);
    assert!(arena.as_flattened().iter().all(|byte| *byte == FENCE));
}
