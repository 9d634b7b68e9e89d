use assemble_macros::fusion;

const TWO_ERRORS: [u8; 4] = fusion! {
    macro jump target { 0xc3 target }
    macro main {
        start: jump strat
    }
    macro unused { missing }
};

const DEFINED_TWICE: &[u8] = &fusion! {
    macro main { 1 }
    macro main { 2 }
};

const NO_MAIN: &[u8] = &fusion!();

fn main() {}
