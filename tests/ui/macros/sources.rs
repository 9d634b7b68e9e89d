use assemble_macros::fusion;

const MISSING: &[u8] = &fusion!(file = "fusion/roms/mian.fusion");
const FOLDER: &[u8] = &fusion!(include_dir = "nowhere", file = "fusion/roms/main.fusion");
const BOTH: &[u8] = &fusion!(file = "fusion/roms/main.fusion", "macro main {}");
const COMMA: &[u8] = &fusion!("macro main {" "}");
const LATE: &[u8] = &fusion!("macro main { A }", define(A = 1));
const BYTES: &[u8] = &fusion!(b"macro main {}");
const INCLUDED: &[u8] = &fusion!(include_str!("main.fusion"));
const COMPUTED: &[u8] = &fusion!(file = concat!(env!("OUT_DIR"), "/main.fusion"));

fn main() {}
