//! The example programs and the workloads.

use std::fs;

use assemble_tests::{accepted, root};

use crate::{compile, output};

/// It must compile without a warning.
fn build(path: &str) -> Vec<u8> {
    let compilation = compile(&fs::read_to_string(root().join(path)).unwrap());
    assert_eq!(compilation.diagnostics, []);
    accepted(compilation).bytes().to_vec()
}

#[test]
fn the_examples_do_what_they_say() {
    let cases = [
        ("guess", "-\n\n+ please\n=\n", "500? 250? 250? 375? :)\n"),
        ("guess", "+\n", "500? 751? "),
        ("tree", "50\n20\n70\n20\n60000\n5\n30\n", "5 20 20 30 50 70 60000 \n4\n"),
        ("tree", "", "\n0\n"),
        ("squares", "", "1\n4\n9\n16\n25\n36\n49\n64\n81\n100\n"),
    ];
    for (name, input, expected) in cases {
        assert_eq!(output(&build(&format!("examples/programs/masfix/{name}.mx")), input), expected);
    }
}

/// Each takes billions of steps, which only native code gets through in an unoptimised test.
#[test]
fn the_workloads_give_their_output() {
    for name in ["recurse", "sieve", "sort"] {
        let image = build(&format!("tests/workloads/masfix/{name}.mx"));
        let (mut engine, mut printed) =
            (assemble_simulators::native::masfix::Engine::new().unwrap(), Vec::new());
        let stop = engine.run(&mut crate::machine(&image), u64::MAX, &mut (), &mut printed);
        assert_eq!(stop, assemble_runtime::Stop::Halted);
        assert_eq!(
            printed,
            fs::read(root().join(format!("tests/workloads/masfix/{name}.out"))).unwrap()
        );
    }
}
