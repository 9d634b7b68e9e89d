//! What the tests share.

pub mod cargo;
