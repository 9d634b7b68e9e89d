//! The FUSE machine, with a console.

#![no_std]
#![no_main]

use core::hint::black_box;

use assemble_runtime::Stop;
use assemble_runtime::fuse::{Console, Machine};

assemble_macros::fuse! {
    #[unsafe(link_section = ".coprocessor")]
    mod program;
    file = "../roms/clones.fuse"
}

footprint::probe! {
    let console = &mut Console::new((), footprint::Sink);
    Machine::new(black_box(&program::ROM[..]), 64 * 1024).is_ok_and(|mut machine| {
        matches!(black_box(machine.run(black_box(u64::MAX), console)), Stop::Halted)
    })
}
