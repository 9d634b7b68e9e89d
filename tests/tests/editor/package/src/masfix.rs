use assemble_macros::masfix;

const TOKENS: [u8; strings::LEN] = masfix! {
    ld 1 ; a comment
    :again outur
};
const STRINGS: [u8; file::LEN] = masfix!("ld 1", ":again outur");
static FILE: &[u8] = &masfix!(file = "roms/main.mx");

masfix! {
    #[align(4)]
    mod tokens;
    ld 1 ; a comment
    :again outur
}
masfix! { mod strings; "ld 1", ":again outur" }
masfix! { mod file; file = "roms/main.mx" }

pub fn check() {
    let all: [&[u8]; 5] = [&TOKENS, &STRINGS, &*tokens::ROM, &strings::BYTES, &file::BYTES];
    assert_eq!(all, [FILE; 5]);
    let labels: [usize; 3] = [tokens::labels::again, strings::labels::again, file::labels::again];
    assert_eq!(labels, [1; 3]);
}

#[cfg(rust_analyzer)]
mod errors {
    const STRINGS: &[u8] = &assemble_macros::masfix!("jmp nowhere"); //~ `nowhere`
}
