//! A bad program, which must not build.

#![no_std]
#![no_main]

static ROM: &[u8] = &assemble_macros::fusion! { macro main { idle: idel } };

footprint::probe!(ROM.is_empty());
