//! The FUSE machine: Scratch's values, lists, sprites, clones and scheduler, on a virtual clock.
//!
//! A [`Machine`] runs an image. Whatever is outside it (speech, answers, keys, time, the pen,
//! sounds and the shapes of costumes) goes through a [`Host`]; [`Console`] is the host for text.
//!
//! ```
//! use assemble_runtime::Stop;
//! use assemble_runtime::fuse::{Console, Machine};
//!
//! # let image = include_bytes!("sample.image");
//! // `image` is `fuse! { event.start { looks.say("sum " .. 6 * 7) } }`.
//! let mut machine = Machine::new(image, 4096)?;
//! let mut console = Console::new((), Vec::new());
//! assert_eq!(machine.run(1000, &mut console), Stop::Halted);
//! assert_eq!(console.output, b"sum 42\n");
//! # Ok::<(), assemble_runtime::image::ImageError>(())
//! ```

#[doc(hidden)]
pub mod code;
mod console;
mod disassemble;
mod engine;
mod fault;
mod host;
mod key;
mod load;
mod machine;
mod order;
mod program;
mod room;
#[doc(hidden)]
pub mod rules;
mod sprite;
mod value;

pub use console::Console;
#[doc(hidden)]
pub use console::read_line;
pub use fault::{Fault, FaultKind};
pub use host::{Bounds, Host, Pen, Sound, Speech, Stroke, Touch};
pub use key::{Key, UnknownKey};
pub use machine::{AccessError, Machine};
pub use program::Costume;
pub use sprite::{Effect, List, RotationStyle, Sprite};
pub use value::Value;
