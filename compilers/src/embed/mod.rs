//! A compiled program as Rust source, for the macros and the build helper alike.
