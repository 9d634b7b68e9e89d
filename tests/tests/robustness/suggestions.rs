//! A newcomer's slip gets advice, and looking for what a typo meant ends before it takes long.

use assemble_compilers::{Language, Options};
use assemble_tests::{compile_text, runaway};

#[test]
fn common_slips_get_advice() {
    use Language::{Asb, Fuse, Fusion, Masfix};
    let cases = [
        (Fusion, "// boot\nmacro main { 1 }", "a comment starts with `;`"),
        (Fusion, "macro main { 1 // one\n}", "a comment starts with `;`"),
        (Fusion, "macro main { 1 # one\n}", "a comment starts with `;`"),
        (Fusion, "macro main { $10 }", "Fusion writes `0x10`"),
        (Fusion, "macro main { 'A' }", "no character literals"),
        (Masfix, "%define N 3\nld N", "is written `%N`"),
        (Masfix, "%macro put(v) {\nld v\n}\n%put(3)", "is written `%v`"),
        (Masfix, "jmp while_end_3", "`%loop_break_offset(k)`"),
        (Fuse, "event.start { say(1) }", "the built-in one is `looks.say`"),
        (Asb, ".include \"risc-v/risc-v.asb\"\necall", "`.include \"risc-v/system.asb\"`"),
    ];
    for (language, source, advice) in cases {
        let compilation = compile_text(language, source, &Options::new());
        let error = compilation.errors().next().unwrap();
        let mut texts = error.notes.iter().chain([&error.message]);
        assert!(texts.any(|text| text.contains(advice)), "{source}\n{error}");
    }
}

#[test]
fn only_the_first_of_many_typos_among_many_names_get_suggestions() {
    for language in Language::ALL {
        let programs = runaway::programs(*language);
        let typos = programs.into_iter().find(|program| program.name == "typos").unwrap();
        let compilation = compile_text(*language, typos.source, &Options::new());
        let suggestions: Vec<_> = compilation.errors().map(|it| it.suggestion.as_deref()).collect();
        assert_eq!((suggestions[0], suggestions[99]), (Some("location0"), None), "{language}");
    }
}
