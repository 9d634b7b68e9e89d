//! The FUSE machine.
