//! People copy the macros of the manual, so none may give a wrong ROM when it is out of range.

use assemble_compilers::{Language, Options};
use assemble_tests::{compile_text, root};

/// The example that defines `name`, with another `main`.
fn with_recipe(name: &str, main: &str) -> Result<Vec<u8>, String> {
    let page = std::fs::read_to_string(root().join("docs/fusion.md")).unwrap();
    let example =
        page.split("```").find(|block| block.contains(&format!("macro {name} "))).unwrap();
    let macros = example.strip_prefix("fusion").unwrap().split("macro main").next().unwrap();
    let source = format!("{macros} macro main {{ {main} }}");
    let compilation = compile_text(Language::Fusion, source, &Options::new());
    match &compilation.program {
        Some(program) => Ok(program.bytes().to_vec()),
        None => Err(compilation.diagnostics[0].message.clone()),
    }
}

#[test]
fn filling_up_to_an_address_that_is_passed_is_an_error() {
    let after =
        |cells| with_recipe("fill", &format!("{} here: fill 16 - here, 1", "1 ".repeat(cells)));
    assert_eq!([after(15), after(16)], [Ok(vec![1; 16]), Ok(vec![1; 16])]);
    assert_eq!(after(17).unwrap_err(), "past the address by 0x1");
}

#[test]
fn a_branch_is_checked_in_both_directions() {
    let back = |cells| with_recipe("branch", &format!("top: {} branch top", "1 ".repeat(cells)));
    assert_eq!(back(126).unwrap()[126..], [0x80, 0x80]);
    assert!(back(127).unwrap_err().starts_with("too far"));
}
