use assemble_macros::fork;

const ROM: &[u8] = &fork! {
    def jump(target)
        0 0 target target
    end
    start: 8000 8001 start
    jump(strat)
    jump(start, start)
};

fn main() {}
