#![deny(deprecated)]

use assemble_macros::fuse;

const WARNS: &[u8] = &fuse! {
    let pets = ["cat", "dog"]
    event.start { looks.say(pets[0]) }
};

const QUIET: &[u8] = &fuse! {
    index_base = 0,
    let pets = ["cat", "dog"]
    event.start { looks.say(pets[0]) }
};

fn main() {}
