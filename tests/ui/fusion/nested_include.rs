use assemble_macros::fusion;

const FILE: &[u8] = &fusion!(define(A = 1), file = "fusion/roms/main.fusion");

const TOKENS: &[u8] = &fusion! {
    include "fusion/roms/cpu.fusion"
    macro main { out 1 }
};

const STRINGS: &[u8] = &fusion!("macro main { out 1 }", r#"include "fusion/roms/cpu.fusion""#);

const MISSING: &[u8] = &fusion! {
    include "fusion/roms/cpus.fusion"
    macro main { 1 }
};

fn main() {}
