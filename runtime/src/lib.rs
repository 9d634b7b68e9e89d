//! Machines that run assembled programs, on a microcontroller too.
//!
//! Every machine runs for a budget of steps and returns a [`Stop`] that says why it ended, so that
//! firmware can do other work and resume it. No image and no program makes a machine panic.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "asb-compiler")]
#[cfg_attr(not(feature = "asb"), doc(hidden), allow(unused))]
pub mod asb;
#[cfg(feature = "fuse")]
pub mod fuse;
#[cfg(all(feature = "fuse-compiler", not(feature = "fuse")))]
#[doc(hidden)]
pub mod fuse {
    pub mod code;
    pub mod rules;
}
pub mod image;
pub mod io;
#[cfg(feature = "masfix")]
pub mod masfix;
#[cfg(feature = "nfc")]
pub mod nfc;
mod stop;

pub use stop::Stop;

/// A hash of this crate's source, from `build.rs`.
#[cfg(feature = "fingerprint")]
#[doc(hidden)]
pub const FINGERPRINT: &str = env!("ASSEMBLE_FINGERPRINT");
