use assemble_macros::asb;

const ROM: &[u8] = &asb! {
    format = "rom", prelude = "asb/roms/gap.asb",
    beqz a0, far
    gap; gap; gap; gap
    far: ret
};

fn main() {}
