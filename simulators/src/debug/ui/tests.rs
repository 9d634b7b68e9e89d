//! The whole debugger, on a screen in memory.

use assemble_compilers::Language;
use crossterm::event::KeyCode;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use super::*;
use crate::debug::session::tests::{SAMPLES, open, program};

const EMPTY_PROGRAMS: [(Language, &str); 4] =
    [(Language::Masfix, ""), (Language::Fork, ""), (Language::Asb, ""), (Language::Fuse, "")];

fn keys() -> impl Strategy<Value = Vec<KeyCode>> {
    use KeyCode::{BackTab, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Tab, Up};

    let special =
        vec![Tab, Tab, BackTab, Up, Down, Left, Right, Home, End, PageUp, PageDown, Enter, Esc];
    let letters = Vec::from_iter("ssssnnnSSNfcCtrudbbwwa.iK3-?é漢".chars().map(KeyCode::Char));
    let commands = [
        "x 0",
        "x flash",
        "x squares",
        "x ffff",
        "l 999",
        "l *0",
        "w 5",
        "w squares[0]",
        "d",
        "eof",
        "discard",
    ];
    let typed =
        |command: &str| format!(":{command}").chars().map(KeyCode::Char).chain([Enter]).collect();
    let key = prop::sample::select([special, letters].concat()).prop_map(|key| vec![key]);
    prop_oneof![6 => key, 1 => prop::sample::select(commands.map(typed).to_vec())]
}

#[test]
fn no_keys_and_no_size_make_it_panic_or_draw_a_control_character() {
    let Size { width, height } = Debugger::MIN_SIZE;
    let samples = SAMPLES.map(|sample| (sample, 8)).into_iter();
    for (sample, cases) in samples.chain(EMPTY_PROGRAMS.map(|sample| (sample, 2))) {
        let program = program(sample);
        let rng_seed = RngSeed::Fixed(1);
        let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
        let scenes = (prop::collection::vec(keys(), 30), width..100, height..30);
        let outcome = TestRunner::new(config).run(&scenes, |(inputs, width, height)| {
            let session = open(&program, "3\n\x1b");
            let mut debugger = Debugger::new(session, Path::new("a\x1b"), Rate::Unlimited);
            let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
            for keys in inputs {
                keys.into_iter().for_each(|key| debugger.press(key.into()));
                debugger.work();
                let frame = terminal.draw(|frame| debugger.draw(frame)).unwrap();
                let mut symbols = frame.buffer.content.iter().map(|cell| cell.symbol());
                prop_assert!(!symbols.any(|symbol| symbol.contains(char::is_control)));
                debugger.session.pause();
            }
            Ok(())
        });
        outcome.unwrap();
    }
}
