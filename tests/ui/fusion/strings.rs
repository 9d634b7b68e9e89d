use assemble_macros::fusion;

const TWO_ERRORS: [u8; 4] = fusion!(
    "macro jump target { 0xc3 target }",
    "macro main { start: jump strat }",
    "macro unused { \"\u{e9}\" \x31\n\tmissing }",
);

const RAW: &[u8] = &fusion!(
    r#"
    macro main {
        "text" 1 ) 2
    }
    "#
);

fn main() {}
