use assemble_macros::fuse;

fuse! {
    mod game;
    file = "fuse/programs/game.fuse"
}

fn main() {}
