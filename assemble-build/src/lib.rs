//! Assembles whole source trees from `build.rs`.
