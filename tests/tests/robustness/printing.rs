//! What a program prints while it compiles is kept, unless it would bury the error of a runaway.

use assemble_compilers::{Language, Limit, Options, Severity};
use assemble_tests::{compile_text, runaway};

#[test]
fn a_runaway_that_prints_gets_a_short_report() {
    for language in [Language::Fusion, Language::Masfix] {
        let programs = runaway::programs(language);
        let program = programs.into_iter().find(|it| it.name == "printing that doubles").unwrap();
        let diagnostics = compile_text(language, program.source, &Options::new()).diagnostics;
        let [printed @ .., cut, error] = &diagnostics[..] else { panic!("{language}") };
        assert_eq!(printed.iter().map(|note| &note.message).collect::<Vec<_>>(), ["1"; 10]);
        assert_eq!(cut.message, "only the first 10 notes are shown");
        assert!(error.message.contains(program.cause), "{error}");
    }
}

#[test]
fn another_error_keeps_what_was_printed() {
    let source = format!("macro main {{ {} error \"stop\" }}", "print 1 ".repeat(300));
    let diagnostics = compile_text(Language::Fusion, source, &Options::new()).diagnostics;
    assert_eq!(diagnostics.iter().filter(|it| it.severity == Severity::Note).count(), 300);
}

#[test]
fn cutting_the_notes_keeps_the_word_that_warnings_were_cut() {
    let (octals, prints) = ("010 ".repeat(150), "print 1 ".repeat(20));
    let source = format!("macro main {{ {octals} {prints} again }} macro again {{ again }}");
    let mut options = Options::new();
    options.limit(Limit::Depth, 50);
    let diagnostics = compile_text(Language::Fusion, source, &options).diagnostics;
    let count = |text: &str| diagnostics.iter().filter(|it| it.message == text).count();
    assert_eq!(count("1"), 10);
    assert_eq!(count("only the first 100 warnings are shown"), 1);
}

#[test]
fn long_notes_end_at_a_total_size() {
    let text = "q".repeat(4_000);
    let source =
        format!("macro say {{ print \"{text}\" }} macro main {{ {} }}", "say ".repeat(300));
    let compilation = compile_text(Language::Fusion, source, &Options::new());
    assert!(compilation.program.is_some());
    let (last, notes) = compilation.diagnostics.split_last().unwrap();
    assert_eq!(notes.len(), (1 << 20) / notes[0].message.len());
    assert_eq!(last.message, format!("only the first {} notes are shown", notes.len()));
}
