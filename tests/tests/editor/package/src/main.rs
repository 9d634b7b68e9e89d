//! Every form of every macro. What is in a `mod errors` is seen only by the editor.

#![allow(unexpected_cfgs)]

mod fusion;

fn main() {
    fusion::check();
    println!("ok");
}
