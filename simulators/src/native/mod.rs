//! Engines that translate a program to the host's machine code, on Cranelift.
//!
//! An engine runs a machine of `assemble-runtime` and leaves it exactly as the interpreter would:
//! the same output, state, count of steps and faults.

#![allow(unsafe_code, reason = "generated code can only be called through a raw pointer")]

pub mod asb;
mod jit;
pub mod masfix;
pub mod nfc;
mod payoff;

use jit::Jit;
pub use jit::Unavailable;
