//! The ASB machine: runs a program on the processor that its source describes.
//!
//! It needs an allocator, and stays within a memory limit that the caller sets.

// An image unpacks into a `model`. The `general` path runs any statement of it. An invocation that
// runs often is `lowered` to flat operations on words, for the lengths and registers that it has.
// The compiler runs encodings on the general path alone, and they have no memory.
#[cfg(feature = "asb")]
mod access;
#[allow(missing_docs)]
mod bits;
mod digits;
#[allow(missing_docs)]
mod encoder;
mod fault;
mod general;
#[cfg(feature = "asb")]
#[allow(missing_docs)]
mod lowered;
#[cfg(feature = "asb")]
mod machine;
#[cfg(feature = "asb")]
#[allow(missing_docs)]
mod memory;
#[allow(missing_docs)]
mod model;
mod room;
mod state;
#[cfg(feature = "asb")]
mod value;
#[cfg(feature = "asb")]
#[allow(missing_docs)]
mod view;

// Where there is no atomic counter, a machine stays on its thread.
#[cfg(all(feature = "asb", not(target_has_atomic = "ptr")))]
use alloc::rc::Rc as Shared;
#[cfg(all(feature = "asb", target_has_atomic = "ptr"))]
use alloc::sync::Arc as Shared;

pub use fault::{Fault, FaultKind};
#[cfg(feature = "asb")]
pub use {access::AccessError, access::Register, machine::Machine, value::Value};

/// What the compiler and the native engine need. It is no part of the interface.
#[doc(hidden)]
pub mod internal {
    pub use super::bits::{MAX_WORDS, negate};
    pub use super::encoder::{Emission, Encoded, Encoder};
    pub use super::model::*;
    #[cfg(feature = "asb")]
    pub use super::{
        lowered::{Code, Identity, Kind, Op, compute_wide},
        memory::{Geometry, PageTables, Recent, SPREAD},
        state::TURNS_PER_STEP,
        view::{Position, View},
    };
}
