//! Calls of the macros that compile. Those that must not are in `ui/`.

#![deny(warnings, clippy::pedantic)]

mod expressions;
mod modules;
// The layout of their calls is what these test.
#[rustfmt::skip]
mod masfix;
#[rustfmt::skip]
mod fork;
#[rustfmt::skip]
mod fuse;
#[rustfmt::skip]
mod asb;
#[rustfmt::skip]
mod tokens;
#[rustfmt::skip]
mod wrappers;
