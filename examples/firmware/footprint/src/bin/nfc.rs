//! The NFC machine, with its debug output.

#![no_std]
#![no_main]

use core::hint::black_box;

use assemble_runtime::Stop;
use assemble_runtime::nfc::{DebugOutput, Machine, RAM_BYTES, WriteOnlyDebug};

assemble_macros::fork! {
    #[unsafe(link_section = ".coprocessor")]
    mod program;
    prelude = "../../programs/fork/lib/ops.frk",
    file = "../../programs/fork/squares.frk"
}

footprint::probe! {
    let mut ram = [0; RAM_BYTES];
    let ports = &mut (DebugOutput(footprint::Sink), WriteOnlyDebug);
    Machine::new(black_box(&program::ROM[..]), &mut ram).is_ok_and(|mut machine| {
        black_box(black_box(&mut machine).run(black_box(u64::MAX), ports)) == Stop::Halted
    })
}
