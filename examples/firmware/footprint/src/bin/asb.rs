//! The ASB machine.

#![no_std]
#![no_main]

use core::hint::black_box;

use assemble_runtime::{Stop, asb::Machine};

assemble_macros::asb! {
    #[unsafe(link_section = ".coprocessor")]
    mod program;
    file = "../roms/gcd.asb"
}

footprint::probe! {
    Machine::new(black_box(&program::ROM[..]), 64 * 1024).is_ok_and(|mut machine| {
        matches!(black_box(machine.run(black_box(u64::MAX), &mut footprint::Sink)), Stop::Halted)
    })
}
