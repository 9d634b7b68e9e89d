//! A look at one sprite of a running machine.

use core::fmt;

use super::engine::{Engine, Look, Texts, Word};
use super::program::{Program, Target};
use super::{Costume, Value};

/// The stage, a sprite or a clone, as it is now.
#[derive(Clone, Copy)]
pub struct Sprite<'a> {
    pub(super) program: &'a Program,
    pub(super) engine: &'a Engine,
    pub(super) instance: usize,
}

impl<'a> Sprite<'a> {
    /// Its name in the project. A clone has that of its sprite, and the stage's is `Stage`.
    pub fn name(self) -> &'a str {
        &self.target().name
    }

    /// A number that no other sprite or clone has while this one lives.
    pub fn id(self) -> usize {
        self.instance
    }

    /// Whether it is the stage, whose costumes are the backdrops and whose variables are global.
    pub fn is_stage(self) -> bool {
        self.instance == 0
    }

    /// Whether it is a clone.
    pub fn is_clone(self) -> bool {
        self.instance >= self.program.targets.len()
    }

    /// Its x and y. The centre of the stage is (0, 0), and y is up.
    pub fn position(self) -> (f64, f64) {
        (self.look().x, self.look().y)
    }

    /// In degrees, clockwise from up. A costume is drawn unturned at 90.
    pub fn direction(self) -> f64 {
        self.look().direction
    }

    /// How its costume follows its direction.
    pub fn rotation_style(self) -> RotationStyle {
        self.look().rotation_style
    }

    /// In percent.
    pub fn size(self) -> f64 {
        self.look().size
    }

    /// Whether it is shown.
    pub fn is_visible(self) -> bool {
        self.look().visible
    }

    /// The strength of a graphic effect, where 0 is none.
    pub fn effect(self, effect: Effect) -> f64 {
        self.look().effects[effect as usize]
    }

    /// The costume that it wears.
    pub fn costume(self) -> &'a Costume {
        &self.costumes()[self.look().costume as usize]
    }

    /// All its costumes.
    pub fn costumes(self) -> &'a [Costume] {
        &self.target().costumes
    }

    /// Its own variables, by their declared names.
    pub fn variables(self) -> impl Iterator<Item = (&'a str, Value)> {
        let words = self.engine.variables_of(self.program, self.instance);
        let names = self.target().variables.iter().map(|names| names.declared.as_str());
        names.zip(words.iter().map(|word| self.engine.texts.value(*word)))
    }

    /// Its own lists, by their declared names.
    pub fn lists(self) -> impl Iterator<Item = (&'a str, List<'a>)> {
        let lists = self.engine.lists_of(self.program, self.instance);
        let names = self.target().lists.iter().map(|names| names.declared.as_str());
        names.zip(lists.iter().map(|items| List { texts: &self.engine.texts, items }))
    }

    /// The stage, and then every sprite and clone from the back to the front.
    pub fn scene(self) -> impl DoubleEndedIterator<Item = Sprite<'a>> {
        self.engine.layers.iter().map(move |layer| Self { instance: *layer as usize, ..self })
    }

    fn look(self) -> &'a Look {
        &self.engine.instances[self.instance].look
    }

    fn target(self) -> &'a Target {
        &self.program.targets[self.engine.instances[self.instance].target]
    }
}

impl fmt::Debug for Sprite<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Sprite({}, {:?})", self.instance, self.name())
    }
}

/// The items of a list.
#[derive(Clone, Copy)]
pub struct List<'a> {
    pub(super) texts: &'a Texts,
    pub(super) items: &'a [Word],
}

impl<'a> List<'a> {
    /// How many items it has.
    pub fn len(self) -> usize {
        self.items.len()
    }

    /// Whether it has no items.
    pub fn is_empty(self) -> bool {
        self.items.is_empty()
    }

    /// An item, counted from 0 as in Rust.
    pub fn get(self, index: usize) -> Option<Value> {
        self.items.get(index).map(|word| self.texts.value(*word))
    }

    /// Its items, in order.
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> + 'a {
        self.items.iter().map(move |word| self.texts.value(*word))
    }
}

impl fmt::Debug for List<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}

/// How a costume follows the direction of its sprite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RotationStyle {
    /// It turns.
    #[default]
    AllAround,
    /// It is mirrored while the direction is negative.
    LeftRight,
    /// It stays as it is.
    DontRotate,
}

impl RotationStyle {
    /// Each with its name in Scratch, in the order of the image format.
    pub(super) const ALL: [(Self, &'static str); 3] = [
        (Self::AllAround, "all around"),
        (Self::LeftRight, "left-right"),
        (Self::DontRotate, "don't rotate"),
    ];
}

/// A graphic effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// Turns the hue, once round in 200.
    Color,
    /// Bulges the middle.
    Fisheye,
    /// Twists the middle.
    Whirl,
    /// Coarsens the picture.
    Pixelate,
    /// Repeats the picture.
    Mosaic,
    /// From -100, black, to 100, white.
    Brightness,
    /// From 0, opaque, to 100, invisible.
    Ghost,
}
