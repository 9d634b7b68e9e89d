#![deny(deprecated)]

use assemble_macros::{fork, fusion};

const TYPO: &[u8] = &fusion!(define(BUAD = 96), "macro BAUD { 12 } macro main { BAUD }");

fusion! { mod unmentioned; define(USED = 1, SPARE = 2), macro main { USED } }

const TWO_VALUES: &[u8] = &fusion!(define(A = 1, B = 2), define(A = 3, B = 2), "macro main { A B }");

const TWO_PRELUDES: &[u8] = &fork!(prelude = "macros/roms/start.frk", prelude = "./macros/roms/start.frk", "");

fn main() {}
