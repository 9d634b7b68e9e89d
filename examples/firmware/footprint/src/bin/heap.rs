//! An allocator, and no machine.

#![no_std]
#![no_main]

extern crate alloc;

footprint::probe!(*core::hint::black_box(alloc::boxed::Box::new(true)));
