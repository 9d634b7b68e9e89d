//! The example programs and the workloads print what their `.out` files hold.

use std::fs;

use assemble_runtime::Stop;
use assemble_simulators::native::asb::Engine;
use assemble_tests::root;

use crate::{load, run};

#[test]
fn examples_print_their_outputs() {
    for name in ["accumulator", "risc-v-sort"] {
        let read = |extension| {
            fs::read_to_string(root().join(format!("examples/programs/asb/{name}.{extension}")))
                .unwrap()
        };
        assert_eq!(run(&mut load(&read("asb")), 1_000_000), (Stop::Halted, read("out")), "{name}");
    }
}

#[test]
fn workloads_print_their_outputs() {
    for name in ["sieve32", "crc8bit", "field256"] {
        let read = |extension| {
            fs::read_to_string(root().join(format!("tests/workloads/asb/{name}.{extension}")))
                .unwrap()
        };
        let mut output = Vec::new();
        assert_eq!(
            Engine::auto().run(&mut load(&read("asb")), u64::MAX, &mut output),
            Stop::Halted
        );
        assert_eq!(String::from_utf8(output).unwrap(), read("out"), "{name}");
    }
}
