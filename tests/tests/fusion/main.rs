//! Fusion, beyond what a conformance case can say.

mod example;
mod generator;
mod includes;
mod limits;
mod model;
mod recipes;

use assemble_compilers::{Language, Options};
use assemble_tests::{accepted, compile_text};

#[test]
fn random_programs_give_what_a_plain_model_of_the_language_gives() {
    let (mut accepted, mut with_late_values) = (0, 0);
    for seed in 0..4000 {
        let program = generator::program(seed);
        let source = generator::source(&program);
        let compilation = compile_text(Language::Fusion, source.as_str(), &Options::new());
        let errors: Vec<String> = compilation.errors().map(|error| error.short()).collect();
        assert!(
            compilation.errors().all(|error| error.location.is_some()),
            "{source}\n{errors:#?}"
        );
        let cells = compilation.program.map(|rom| rom.cells().map(|cell| cell as i32).collect());
        let (expected, settled) = model::run(&program);
        assert_eq!(cells, expected, "seed {seed}\n{source}\n{errors:#?}");
        accepted += usize::from(expected.is_some());
        with_late_values += usize::from(expected.is_some() && settled > 0);
    }
    assert!(accepted > 1000 && with_late_values > 400, "{accepted} {with_late_values}");
}

#[test]
fn the_line_table_leads_from_a_cell_to_its_item_and_calls() {
    let source = "macro two x { x x }\natomic macro nop { 0 0 }\nmacro main {\n  nop\n  two 7\n}";
    let program = accepted(compile_text(Language::Fusion, source, Options::new().line_table(true)));
    let origin = |address| {
        let origin = program.origin_of(address)?;
        let calls: Vec<_> =
            origin.calls.iter().map(|call| format!("{} {}", call.name, call.location)).collect();
        Some(format!("{:?} {} {calls:?}", origin.addresses, origin.location))
    };
    assert_eq!(origin(1).unwrap(), "0..2 main.fusion:4:3 []");
    assert_eq!(origin(3).unwrap(), r#"3..4 main.fusion:1:17 ["two main.fusion:5:3"]"#);
    assert_eq!(origin(4), None);
}

#[test]
fn a_long_chain_of_calls_keeps_both_ends() {
    let source =
        "macro down n { if (n) { down n - 1 } else { error \"floor\" } }\nmacro main { down 99 }";
    let compilation = compile_text(Language::Fusion, source, &Options::new());
    let calls = &compilation.diagnostics[0].calls;
    assert_eq!(calls.len() + calls.iter().map(|call| call.omitted_after).sum::<usize>(), 100);
    assert_eq!((calls.len(), calls[0].location.line(), calls[9].location.line()), (10, 1, 2));
}
