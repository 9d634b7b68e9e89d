use assemble_macros::fork;

const TOKENS: [u8; strings::LEN] = fork! {
    8000 8001 # a comment
    again: 8000 'ff
};
const STRINGS: [u8; file::LEN] = fork!("8000 8001", "again: 8000 'ff");
static FILE: &[u8] = &fork!(file = "roms/main.frk");

fork! {
    #[align(4)]
    mod tokens;
    8000 8001 # a comment
    again: 8000 'ff
}
fork! { mod strings; "8000 8001", "again: 8000 'ff" }
fork! { mod file; file = "roms/main.frk" }

pub fn check() {
    let all: [&[u8]; 5] = [&TOKENS, &STRINGS, &*tokens::ROM, &strings::BYTES, &file::BYTES];
    assert_eq!(all, [FILE; 5]);
    let labels: [usize; 3] = [tokens::labels::again, strings::labels::again, file::labels::again];
    assert_eq!(labels, [8; 3]);
}

#[cfg(rust_analyzer)]
mod errors {
    const STRINGS: &[u8] = &assemble_macros::fork!("8000 nowhere"); //~ `nowhere`
}
