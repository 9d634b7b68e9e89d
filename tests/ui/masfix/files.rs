use assemble_macros::masfix;

const IMAGE: &[u8] = &masfix!(file = "masfix/roms/main.mx");

fn main() {}
