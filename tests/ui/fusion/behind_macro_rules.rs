macro_rules! rom {
    ($($body:tt)*) => {
        assemble_macros::fusion! {
            macro halt { 0x76 }
            macro main { $($body)* }
        }
    };
}

macro_rules! one_line {
    ($line:expr) => {
        assemble_macros::fusion!("macro main {", $line, "}")
    };
}

const TOKENS: &[u8] = &rom! {
    1 2 ; a comment
    hatl
};

const STRING: &[u8] = &one_line!("1 two 3");

fn main() {}
