//! Scratch's rules for values. The compiler folds constants by the same ones.

pub mod maths;
pub mod number;
pub mod text;
