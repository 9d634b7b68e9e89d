//! Looking for what a typo meant ends before it takes long.

use assemble_compilers::{Language, Options};
use assemble_tests::{compile_text, runaway};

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
