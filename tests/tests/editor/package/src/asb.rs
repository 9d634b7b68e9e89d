use assemble_macros::asb;

const TOKENS: [u8; strings::LEN] = asb! {
    &print "a" # a comment
    again: &print "b"
};
const STRINGS: [u8; file::LEN] = asb!("&print \"a\"", "again: &print \"b\"");
static FILE: &[u8] = &asb!(file = "roms/main.asb");

asb! {
    #[align(4)]
    mod tokens;
    &print "a" # a comment
    again: &print "b"
}
asb! { mod strings; "&print \"a\"", "again: &print \"b\"" }
asb! { mod file; file = "roms/main.asb" }

pub fn check() {
    let all: [&[u8]; 5] = [&TOKENS, &STRINGS, &*tokens::ROM, &strings::BYTES, &file::BYTES];
    assert_eq!(all, [FILE; 5]);
    let labels: [usize; 3] = [tokens::labels::again, strings::labels::again, file::labels::again];
    assert_eq!(labels, [1; 3]);
}

#[cfg(rust_analyzer)]
mod errors {
    const STRINGS: &[u8] = &assemble_macros::asb!("nowhere"); //~ `nowhere`
}
