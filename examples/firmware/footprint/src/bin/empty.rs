//! No machine and no allocator.

#![no_std]
#![no_main]

footprint::probe!(true);
