use assemble_macros::fuse;

const IMAGE: &[u8] = &fuse!(
    "event.start {",
    "  looks.say('one' 'two')",
    "}",
);

fn main() {}
