//! The example programs and the workloads.

use std::fs;

use assemble_tests::{root, workbench};

#[track_caller]
fn printed(path: &str) -> String {
    let outcome = workbench!().run(&["run", root().join(path).to_str().unwrap()]);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    String::from_utf8(outcome.stdout).unwrap()
}

#[test]
fn the_tree_has_a_twig_for_each_path() {
    assert_eq!(printed("examples/programs/fuse/tree.fuse"), "512 twigs\n");
}

#[test]
fn the_fish_eats_every_crumb() {
    let crumbs: String = (1..=6).map(|crumb| format!("crumb {crumb}\n")).collect();
    assert_eq!(printed("examples/programs/fuse/pond/project.yaml"), crumbs + "full\n");
}

#[test]
fn workloads_give_their_output() {
    for name in ["mandelbrot", "permute_strings", "sieve_sort"] {
        let expected =
            fs::read_to_string(root().join(format!("tests/workloads/fuse/{name}.out"))).unwrap();
        assert_eq!(printed(&format!("tests/workloads/fuse/{name}.fuse")), expected);
    }
}
