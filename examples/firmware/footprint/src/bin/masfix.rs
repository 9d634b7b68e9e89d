//! The Masfix machine, with four words of memory.

#![no_std]
#![no_main]

use core::hint::black_box;

use assemble_runtime::io::{Input, Output};
use assemble_runtime::{Stop, masfix::Machine};

assemble_macros::masfix! {
    #[unsafe(link_section = ".coprocessor")]
    mod program;
    define(COUNT = 10),
    file = "../roms/fibonacci.mx"
}

footprint::probe! {
    let mut memory = [0; 4];
    let (image, memory) = black_box((&program::ROM[..], &mut memory[..]));
    let (input, output): (&mut dyn Input, &mut dyn Output) = (&mut (), &mut footprint::Sink);
    let (input, output) = (black_box(input), black_box(output));
    Machine::new(image, memory).is_ok_and(|mut machine| {
        black_box(machine.run(black_box(u64::MAX), input, output)) == Stop::Halted
    })
}
