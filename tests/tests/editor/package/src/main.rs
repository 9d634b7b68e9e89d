//! Every form of every macro. What is in a `mod errors` is seen only by the editor.

#![allow(unexpected_cfgs)]

mod fusion;
mod asb;
mod fuse;
mod fork;
mod masfix;

fn main() {
    fusion::check();
    masfix::check();
    fork::check();
    fuse::check();
    asb::check();
    println!("ok");
}
