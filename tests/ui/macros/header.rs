use assemble_macros::fusion;

fusion! { #[align(3)] mod odd; macro main {} }
fusion! { #[align = 4] mod assigned; macro main {} }
fusion! { pub mod open file = "boot.fusion" }
fusion! { mod braces { macro main {} } }
fusion! { pub mod; macro main {} }
const NO_MODULE: &[u8] = &assemble_macros::fork! { #[align(256)] file = "boot.frk" };

fn main() {}
