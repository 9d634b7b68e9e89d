use assemble_macros::fusion;

const TOKENS: &[u8] = &fusion! {
    include "fusion/roms/checked.fusion"
    macro greet { out 72 out 300 }
    macro main { greet }
};

const STRINGS: &[u8] = &fusion!(
    r#"include "fusion/roms/checked.fusion""#,
    "macro main {",
    "    out 300",
    "}",
);

fn main() {}
