use assemble_macros::asb;

const PROGRAM: &[u8] = &asb! {
    .include "risc-v/risc-v.asb"
    top: addi a0, a0, 5000
    adddi a0, a0, 1
    lw a0, 4(spp)
    bnez a0, topp
};

fn main() {}
