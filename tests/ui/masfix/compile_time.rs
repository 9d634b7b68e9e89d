#![deny(deprecated)]

use assemble_macros::masfix;

const ENDLESS: &[u8] = &masfix! {
    max_compile_steps = 1000,
    %macro spin() { jmpp }
    ld !spin()
};

const NOISY: &[u8] = &masfix! {
    %macro report(n) { outu %n }
    ld !report(42)
    ldr
};

fn main() {}
