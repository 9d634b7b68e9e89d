//! The pen. The machine keeps its state, and the host draws.

use super::Blocks;
use crate::fuse::engine::word::Word;
use crate::fuse::rules::maths;
use crate::fuse::rules::number::{self, BUFFER};
use crate::fuse::{Pen, Stroke};

const PARAMETERS: [&str; 4] = ["color", "saturation", "brightness", "transparency"];
const MAX_WIDTH: f64 = 1200.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PenState {
    pub is_down: bool,
    width: f64,
    /// The [`PARAMETERS`], each from 0 to 100.
    parameters: [f64; 4],
}

impl Default for PenState {
    /// Thin and blue.
    fn default() -> Self {
        Self { is_down: false, width: 1.0, parameters: [66.66, 100.0, 100.0, 0.0] }
    }
}

impl PenState {
    fn color(&self) -> [u8; 4] {
        let [hue, saturation, brightness, transparency] = self.parameters.map(|it| it / 100.0);
        let channel = |offset: f64| {
            let sixth = maths::modulo(offset + hue * 6.0, 6.0);
            brightness * (1.0 - saturation * sixth.min(4.0 - sixth).clamp(0.0, 1.0))
        };
        let parts = [channel(5.0), channel(3.0), channel(1.0), 1.0 - transparency];
        parts.map(|part| maths::round(part * 255.0) as u8)
    }

    fn set_color(&mut self, color: [u8; 4]) {
        let [red, green, blue, opacity] = color.map(|part| f64::from(part) / 255.0);
        let most = red.max(green).max(blue);
        let range = most - red.min(green).min(blue);
        let sixth = if most == red {
            maths::modulo((green - blue) / range, 6.0)
        } else if most == green {
            (blue - red) / range + 2.0
        } else {
            (red - green) / range + 4.0
        };
        // Grey has no hue, and black no saturation.
        let parts = [sixth / 6.0, range / most, most, 1.0 - opacity];
        self.parameters = parts.map(|part| number::or_zero(part) * 100.0);
    }
}

impl Blocks<'_> {
    pub(super) fn pen(&mut self) -> &mut PenState {
        &mut self.engine.instances[self.engine.me].pen
    }

    pub(super) fn draw(&mut self, from: (f64, f64), to: (f64, f64)) {
        let stroke = Stroke { from, to, width: self.pen().width, color: self.pen().color() };
        self.host.pen(Pen::Stroke(stroke));
    }

    pub(super) fn lower_pen(&mut self) {
        self.pen().is_down = true;
        self.engine.redraw = true;
        self.draw(self.position(), self.position());
    }

    pub(super) fn set_pen_color(&mut self, color: Word) {
        let color = self.color(color);
        self.pen().set_color(color);
    }

    pub(super) fn set_pen_size(&mut self, amount: Word, is_change: bool) {
        let width = self.number(amount) + if is_change { self.pen().width } else { 0.0 };
        self.pen().width = width.clamp(1.0, MAX_WIDTH);
    }

    pub(super) fn set_pen_parameter(&mut self, name: Word, amount: Word, is_change: bool) {
        let Some(index) = self.engine.texts.choice(name, &PARAMETERS) else { return };
        let value =
            self.number(amount) + if is_change { self.pen().parameters[index] } else { 0.0 };
        self.pen().parameters[index] = match PARAMETERS[index] {
            "color" => number::or_zero(maths::modulo(value, 100.0)),
            _ => value.clamp(0.0, 100.0),
        };
    }

    /// Red, green, blue and opacity, from `#rgb`, `#rrggbb` or the number `0xaarrggbb`.
    pub(super) fn color(&self, word: Word) -> [u8; 4] {
        let bits = match self.engine.texts.text(word, &mut { BUFFER }) {
            [0x23, digits @ ..] => hex_color(digits).unwrap_or(0),
            _ => self.number(word) as i64 as u32,
        };
        let [opacity, red, green, blue] = bits.to_be_bytes();
        [red, green, blue, if opacity == 0 { 255 } else { opacity }]
    }
}

fn hex_color(digits: &[u16]) -> Option<u32> {
    let (shift, spread) = match digits.len() {
        3 => (8, 0x11),
        6 => (4, 1),
        _ => return None,
    };
    digits.iter().try_fold(0, |bits: u32, unit| {
        Some((bits << shift) | (char::from_u32(u32::from(*unit))?.to_digit(16)? * spread))
    })
}
