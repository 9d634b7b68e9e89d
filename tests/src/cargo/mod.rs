//! Scratch crates that real Cargo builds, as a user would.
