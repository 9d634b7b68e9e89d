use assemble_macros::fork;

const TWO_ERRORS: &[u8] = &fork!(
    "var count",
    "top: cuont '01",
    "count '1ff top top",
);

const DECIMAL: [u8; 16] = fork!("8000 '128");

fn main() {}
