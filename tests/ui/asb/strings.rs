use assemble_macros::asb;

const PROGRAM: &[u8] = &asb!(
    ".register wide ''16",
    ".define inc /register r ''8 { &add r, r, 1; }",
    ".define inc /register r ''16 .group index { &add r, r, 1; }",
    "inc wide",
);

fn main() {}
