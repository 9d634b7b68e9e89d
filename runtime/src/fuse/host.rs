//! Everything outside the machine.

use alloc::string::String;

use super::{Key, Sprite};
use crate::io::IoError;

/// What a program talks to. Every method has a default, and `()` is the host of an empty world:
/// nothing is seen, heard, pressed or touched, and the clock is virtual.
///
/// ```
/// use assemble_runtime::fuse::{Host, Key, Pen};
///
/// /// Counts pen strokes, and holds the space bar during frame 3.
/// struct Plotter(usize);
///
/// impl Host for Plotter {
///     fn pen(&mut self, event: Pen<'_>) {
///         self.0 += usize::from(matches!(event, Pen::Stroke(_)));
///     }
///
///     fn keys(&mut self, frame: u64) -> &[Key] {
///         if frame == 3 { &[Key::Space] } else { &[] }
///     }
///
///     fn expects_keys(&mut self, frame: u64) -> bool {
///         frame <= 3
///     }
/// }
/// ```
#[allow(unused_variables, reason = "the names document the parameters")]
pub trait Host {
    /// Takes what a sprite says, thinks or asks. Empty text takes its bubble away.
    ///
    /// # Errors
    ///
    /// If the text cannot be shown, which is a fault of the program.
    fn speak(&mut self, sprite: Sprite<'_>, kind: Speech, text: &str) -> Result<(), IoError> {
        Ok(())
    }

    /// Gives the answer to the oldest open question, or `None` if there is none yet. It is called
    /// at the start of a frame. The default answers with empty text.
    ///
    /// # Errors
    ///
    /// If the answer cannot be read, which is a fault of the program.
    fn answer(&mut self) -> Result<Option<String>, IoError> {
        Ok(Some(String::new()))
    }

    /// The keys that are down during `frame`. Each starts its hats, in this order.
    fn keys(&mut self, frame: u64) -> &[Key] {
        &[]
    }

    /// Whether a key may be down in `frame` or later. If so, a program with no thread left waits
    /// for it, and does not halt.
    fn expects_keys(&mut self, frame: u64) -> bool {
        false
    }

    /// The clock during `frame`, in milliseconds. The default runs at 30 frames a second.
    fn clock(&mut self, frame: u64) -> u64 {
        frame.saturating_mul(1000) / 30
    }

    /// The first frame, from `frame` on, that the host must not miss. While every thread waits,
    /// [`Machine::run`](super::Machine::run) passes over frames before it without asking for keys.
    ///
    /// The default is `frame`, which misses none. To give a later one, a host must have no key to
    /// press before it, and a [`clock`](Self::clock) that can be asked about any frame and never
    /// goes back. `()` and [`Console`](super::Console) give `u64::MAX`.
    fn quiet_until(&mut self, frame: u64) -> u64 {
        frame
    }

    /// The date and time, in milliseconds since the start of 1970 in UTC.
    fn unix_time(&mut self) -> i64 {
        0
    }

    /// Takes something to draw on the pen's layer.
    fn pen(&mut self, event: Pen<'_>) {}

    /// Takes something that a sprite does with sound.
    fn sound(&mut self, sprite: Sprite<'_>, event: Sound<'_>) {}

    /// Whether `sprite` touches something. [`Sprite::scene`] gives the other sprites.
    fn touches(&mut self, sprite: Sprite<'_>, what: Touch<'_>) -> bool {
        false
    }

    /// The box around what `sprite` shows. Without one, it never bounces.
    fn bounds(&mut self, sprite: Sprite<'_>) -> Option<Bounds> {
        None
    }
}

impl Host for () {
    fn quiet_until(&mut self, _: u64) -> u64 {
        u64::MAX
    }
}

/// How a sprite speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Speech {
    /// `looks.say`.
    Say,
    /// `looks.think`.
    Think,
    /// `sensing.ask`. Questions are answered in the order that they were asked.
    Ask,
}

/// A change to the pen's layer.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Pen<'a> {
    /// Everything is erased.
    Clear,
    /// A line is drawn.
    Stroke(Stroke),
    /// The sprite is drawn as it looks now, even if it is hidden.
    Stamp(Sprite<'a>),
}

/// A line with round ends, or a dot if they are one point. The stage's centre is (0, 0), y is up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// Where it starts.
    pub from: (f64, f64),
    /// Where it ends.
    pub to: (f64, f64),
    /// From 1 to 1200.
    pub width: f64,
    /// Red, green, blue and opacity.
    pub color: [u8; 4],
}

/// Something that a sprite does with sound.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sound<'a> {
    /// It starts its sound of this name.
    Play(&'a str),
    /// It stops the sounds of every sprite.
    StopAll,
    /// It sets its volume, from 0 to 100.
    Volume(f64),
    /// It sets its pitch, in tenths of a semitone from -360 to 360.
    Pitch(f64),
    /// It sets its balance, from -100 (left) to 100.
    Pan(f64),
}

/// What a sprite may touch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Touch<'a> {
    /// The edge of the stage.
    Edge,
    /// The mouse pointer, which rests at the centre.
    Mouse,
    /// The sprite of this name, or a clone of it.
    Sprite(&'a str),
    /// Anything of this red, green and blue.
    Color([u8; 3]),
    /// Anything of the colour `other`, with a part of the sprite that has the colour `own`.
    ColorOnColor {
        /// The colour on the sprite.
        own: [u8; 3],
        /// The colour that it touches.
        other: [u8; 3],
    },
}

/// A box on the stage, whose centre is (0, 0) and whose y is up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least x.
    pub left: f64,
    /// The greatest x.
    pub right: f64,
    /// The least y.
    pub bottom: f64,
    /// The greatest y.
    pub top: f64,
}
