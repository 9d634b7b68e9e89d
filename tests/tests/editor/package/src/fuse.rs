use assemble_macros::fuse;

const TOKENS: [u8; strings::LEN] = fuse! {
    event.start {
    looks.say(1) }
};
const STRINGS: [u8; file::LEN] = fuse!("event.start {", "looks.say(1) }");
static FILE: &[u8] = &fuse!(file = "roms/main.fuse");

fuse! {
    #[align(4)]
    mod tokens;
    event.start {
    looks.say(1) }
}
fuse! { mod strings; "event.start {", "looks.say(1) }" }
fuse! { mod file; file = "roms/main.fuse" }

pub fn check() {
    let all: [&[u8]; 5] = [&TOKENS, &STRINGS, &*tokens::ROM, &strings::BYTES, &file::BYTES];
    assert_eq!(all, [FILE; 5]);
}

#[cfg(rust_analyzer)]
mod errors {
    const STRINGS: &[u8] = &assemble_macros::fuse!("event.start { nowhere() }"); //~ `nowhere`
}
