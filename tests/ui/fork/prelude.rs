use assemble_macros::fork;

const ROM: &[u8] = &fork!(prelude = "fork/roms/ops.frk", file = "fork/roms/freed.frk");

const NEGATIVE: &[u8] = &fork!(define(LED = -1), "LED LED");

fn main() {}
