use assemble_macros::masfix;

const TOO_LARGE: &[u8] = &masfix!(r#"%include "memory""#, "%stack:push(99999)");

const NOT_LOADED: &[u8] = &masfix! {
    %include "procedures"
    %callWith1Arg(malloc, 4)
};

fn main() {}
