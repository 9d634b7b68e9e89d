use assemble_macros::fusion;

const UNKNOWN: &[u8] = &fusion!(include_dirs = "lib", colour = 3, cell, "macro main {}");
const SHAPES: &[u8] = &fusion!(define = 1, cells = true, max_depth, macro main {});
const VALUES: &[u8] = &fusion!(max_depth = -1, index_base = 2, include_dir = lib, "macro main {}");
const TWICE: &[u8] = &fusion!(max_depth = 1, max_depth = 2, file = "a", file = "b");
const IMAGE: &[u8] = &fusion!(format = "image", "macro main {}");
const TEXT: &[u8] = &fusion!(format = "text-hex", "macro main {}");
const TYPO: &[u8] = &fusion!(format = "rum", "macro main {}");
const LIMIT: &[u8] = &fusion!(max_output = 1, macro main { 1 2 });

fn main() {}
