//! Frames in which nothing can happen are passed over, and nothing but the count of steps shows it.

use std::fmt::Write;

use assemble_runtime::Stop;
use assemble_runtime::fuse::{Host, Key, Machine, Pen, Speech, Sprite};
use assemble_runtime::io::IoError;
use assemble_tests::command::Outcome;
use assemble_tests::engines::Choices;
use assemble_tests::workbench;

use crate::{machine, speech};

#[test]
fn a_long_wait_ends_at_once() {
    for pause in [
        "control.wait(1e9)",
        "looks.sayForSecs('', 1e9)",
        "motion.glide(1e9, 5, 5)",
        "event.broadcastAwait('sleep')",
    ] {
        let mut machine = machine(&format!(
            "event.start {{ {pause}; looks.say(math.floor(sensing.timer)) }}
             event.onBroadcast('sleep') {{ control.wait(1e9) }}"
        ));
        assert_eq!(machine.clone().run(200, &mut ()), Stop::Halted, "{pause}");
        assert_eq!(speech(&mut machine), "1000000000\n", "{pause}");
    }
}

#[test]
fn a_budget_ends_an_endless_wait() {
    for script in ["control.wait(1 / 0)", "control.wait(1e300)", "loop control.wait(1e14)"] {
        let mut machine = machine(&format!("event.start {{ {script} }}"));
        assert_eq!(machine.run(10_000, &mut ()), Stop::BudgetSpent, "{script}");
    }
}

#[test]
fn run_frame_and_a_host_that_promises_nothing_get_every_frame() {
    struct Frames(Vec<u64>);

    impl Host for Frames {
        fn keys(&mut self, frame: u64) -> &[Key] {
            self.0.push(frame);
            &[]
        }
    }

    let mut machine = machine("event.start { control.wait(2) }");
    let mut frames = Frames(Vec::new());
    assert_eq!(machine.clone().run(10_000, &mut frames), Stop::Halted);
    assert!(frames.0.into_iter().eq(0..=60));
    for frame in 1..=61 {
        assert_eq!(machine.run_frame(10_000, &mut ()), None);
        assert_eq!(machine.frame(), frame);
    }
}

/// Presses the space bar in some frames, on an uneven clock, and writes down all that it is told.
#[derive(Clone)]
struct Witness {
    is_quiet: bool,
    presses: Vec<u64>,
    frame: u64,
    seen: String,
}

impl Host for Witness {
    fn speak(&mut self, sprite: Sprite<'_>, _: Speech, text: &str) -> Result<(), IoError> {
        writeln!(self.seen, "{} {text} {:?}", self.frame, sprite.position()).map_err(|_| IoError)
    }

    fn pen(&mut self, event: Pen<'_>) {
        writeln!(self.seen, "{} {event:?}", self.frame).unwrap();
    }

    fn keys(&mut self, frame: u64) -> &[Key] {
        self.frame = frame;
        if self.presses.contains(&frame) { &[Key::Space] } else { &[] }
    }

    fn expects_keys(&mut self, frame: u64) -> bool {
        self.presses.iter().any(|press| *press >= frame)
    }

    fn clock(&mut self, frame: u64) -> u64 {
        7000 + frame / 3 * 100
    }

    fn quiet_until(&mut self, frame: u64) -> u64 {
        let next_press = self.presses.iter().copied().filter(|press| *press >= frame).min();
        if self.is_quiet { next_press.unwrap_or(u64::MAX) } else { frame }
    }
}

const OTHER_STATEMENTS: [&str; 5] = [
    "pen.penDown()",
    "sensing.resetTimer()",
    "sensing.ask('')",
    "sound.setVolume(5)",
    "control.stop('all')",
];

/// Scripts that mostly wait, for the clock and for one another. Each starts only later ones.
fn sleepy_program(choices: &mut Choices<'_>) -> String {
    let hats = ["event.start", "event.start", "event.keyPressed('space')"].map(str::to_owned);
    let receivers = [0, 1, 1, 2].map(|message| format!("event.onBroadcast('m{message}')"));
    let first_messages = [0, 0, 0, 1, 2, 2, 3];
    let mut source = String::new();
    for (hat, first_message) in hats.iter().chain(&receivers).zip(first_messages) {
        writeln!(source, "{hat} {{").unwrap();
        for _ in 0..choices.below(5) {
            let seconds = choices.one_of("0 0.01 0.1 0.2 1 2.5 7");
            let message = first_message + choices.below(2);
            let statement = match choices.below(16) {
                0..4 => format!("control.wait({seconds})"),
                4 | 5 => format!("looks.sayForSecs('hm', {seconds})"),
                6 | 7 => format!("motion.glide({seconds}, {}, 9)", choices.byte()),
                8..11 => format!("event.broadcastAwait('m{message}')"),
                11 => format!("event.broadcast('m{message}')"),
                // Clones that cloned would soon be hundreds.
                12 if hat == "event.start" => "control.clone('_myself_')".to_owned(),
                _ => choices.pick(&OTHER_STATEMENTS).to_owned(),
            };
            writeln!(source, "{statement}").unwrap();
            source += "looks.say(sensing.timer .. sensing.isKeyPressed('space'))\n";
        }
        source += "}\n";
    }
    source
}

fn run_in_slices(machine: &mut Machine, slice: u64, host: &mut Witness) {
    while machine.run(slice, host) != Stop::Halted {}
}

#[test]
fn passing_over_frames_changes_nothing_that_can_be_seen() {
    let mut shortened = 0;
    for seed in 0..200 {
        let choices = &mut Choices::seeded(seed);
        let source = sleepy_program(choices);
        let presses = (0..choices.below(4)).map(|_| choices.below(400) as u64).collect();
        let mut attentive = Witness { is_quiet: false, presses, frame: 0, seen: String::new() };
        let mut quiet = Witness { is_quiet: true, ..attentive.clone() };
        let mut whole = machine(&source);
        let mut skipping = whole.clone();
        let mut sliced = whole.clone();
        run_in_slices(&mut sliced, 1 + seed % 5, &mut quiet.clone());
        run_in_slices(&mut skipping, u64::MAX, &mut quiet);
        run_in_slices(&mut whole, u64::MAX, &mut attentive);
        assert_eq!(quiet.seen, attentive.seen, "{source}");
        assert_eq!(skipping.frame(), whole.frame(), "{source}");
        assert_eq!(sliced.steps(), skipping.steps(), "{source}");
        shortened += usize::from(skipping.steps() * 2 < whole.steps());
    }
    assert!(shortened > 50, "{shortened}");
}

/// The budget would not last through a thousandth of a long wait.
fn run(source: &str, flags: &[&str]) -> Outcome {
    let args = [&["run", "main.fuse", "--max-steps", "1000"], flags].concat();
    workbench!().write("main.fuse", source).run(&args)
}

#[test]
fn the_command_stops_for_keys_and_for_its_last_frame() {
    let source = "event.start { control.wait(1e9); looks.say('awake') }
        event.keyPressed('a') { looks.say(sensing.timer) }";
    for (flags, expected) in [
        (&[][..], "awake\n"),
        (&["--key", "3000000:a", "--key", "60000000000:a"], "100000\nawake\n2000000000\n"),
        (&["--max-frames", "30000000000"], ""),
        (&["--max-frames", "30000000001"], "awake\n"),
        (&["--max-frames", "3000000", "--key", "3000000:a"], ""),
    ] {
        let outcome = run(source, flags);
        assert_eq!(outcome.status, 0, "{flags:?}: {}", outcome.stderr);
        assert_eq!(String::from_utf8(outcome.stdout).unwrap(), expected, "{flags:?}");
    }
    let endless = "event.start { control.wait(1 / 0) }";
    assert_eq!(run(endless, &["--max-frames", "99999999999"]).status, 0);
    assert_eq!(run(endless, &[]).status, 3);
}

#[test]
fn a_film_keeps_the_length_of_a_wait_and_each_frame_of_a_glide() {
    let bench = workbench!();
    bench
        .write("dot.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="4" height="4"/></svg>"#)
        .write("dot.fuse", "event.start { control.wait(600); motion.glide(0.2, 60, 0) }")
        .write("project.yaml", "stage: {}\ntargets: [{ name: Dot, entry: dot.fuse, costumes: [{ name: dot, path: dot.svg }] }]");
    let limits = ["--max-steps", "1000", "--max-frames", "99999"];
    let outcome =
        bench.run(&[&["run", "project.yaml", "--stage", "film.gif"][..], &limits].concat());
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let film = bench.read("film.gif").unwrap();
    let frames = gif::DecodeOptions::new().read_info(&film[..]).unwrap().into_iter();
    let delays: Vec<u16> = frames.map(|frame| frame.unwrap().delay).collect();
    assert_eq!(delays, [60003, 3, 4, 3, 3, 4, 103]);
}
