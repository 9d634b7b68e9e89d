//! NFC, a computer with one instruction: "NOR and fork conditionally".
//!
//! The [`Machine`] reads its ROM in place and needs 16 KiB of RAM and no allocator. What is wired to
//! its eight ports is a value of [`Ports`]: your own, or a tuple of the devices here.
//!
//! ```
//! use assemble_runtime::Stop;
//! use assemble_runtime::nfc::{DebugOutput, Machine, RAM_BYTES};
//!
//! // c000 c001 0000 0000: write the complement of the debug input, and halt.
//! let rom = [0xc0, 0x00, 0xc0, 0x01, 0, 0, 0, 0];
//! let mut ram = [0; RAM_BYTES];
//! let mut machine = Machine::new(&rom, &mut ram)?;
//! machine.set_debug_in(0x0f);
//!
//! let mut written = [0; 1];
//! assert_eq!(machine.run(100, &mut DebugOutput(&mut written[..])), Stop::Halted);
//! assert_eq!((written, machine.steps()), ([0xf0], 1));
//! # Ok::<(), assemble_runtime::nfc::RomTooLarge>(())
//! ```

mod devices;
mod errors;
mod execute;
mod instruction;
mod machine;
mod ports;

pub use devices::{DebugOutput, Flash, Keyboard, Lcd, WriteOnlyDebug};
pub use errors::{Fault, RomTooLarge};
#[doc(hidden)]
pub use execute::access_ports;
pub use instruction::Instruction;
pub use machine::{Machine, State};
pub use ports::{Port, Ports, ReadError};

/// The size of the ROM, which starts at address 0.
pub const ROM_BYTES: usize = 0x8000;

/// The size of the RAM, which follows the ROM.
pub const RAM_BYTES: usize = 0x4000;
