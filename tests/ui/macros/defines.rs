use assemble_macros::fusion;

const BAUD: u32 = 9600;

const CONSTANT: &[u8] = &fusion!(define(BAUD = crate::BAUD, SUM = 1 + 2), macro main { BAUD });
const KINDS: &[u8] = &fusion!(define(A = 1.5, B = true, C, D =, = 1), macro main {});
const COMMA: &[u8] = &fusion!(define(A = 1 B = 2), macro main {});
const RANGE: &[u8] = &fusion!(define(BIG = 0x1_0000_0000), macro main { BIG });
const NAME: &[u8] = &fusion!(define(port.a = 1), macro main {});

fn main() {}
