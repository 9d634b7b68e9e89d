//! The print functions, and numbers in messages.

use alloc::string::String;
use alloc::vec::Vec;

use super::places::{Kind, Place};
use super::{Flow, General};
use crate::asb::bits::{trim, words_for};
use crate::asb::digits::shown;
use crate::asb::fault::Cause;
use crate::asb::model::{Model, Number, Style};

impl General<'_> {
    pub(super) fn print(
        &mut self,
        what: Option<Place>,
        style: Style,
        line: bool,
        cell: bool,
    ) -> Flow {
        let written = match what {
            None | Some(Place { kind: Kind::Text, .. }) => {
                let text = what.map_or("", |text| self.model.text_of(text.at));
                let end: &[u8] = if line { b"\n" } else { b"" };
                self.output.write_bytes(text.as_bytes()).and_then(|()| self.output.write_bytes(end))
            }
            Some(place) => {
                let (at, bits, style) = if cell {
                    let shape = self.memory_for(place)?;
                    let address = self.read_as(place, shape.address_bits)?;
                    (self.load(shape, address)?, shape.word_bits, style)
                } else {
                    let shows_sign = style == Style::Decimal && self.is_negative(place);
                    (
                        self.read(place)?,
                        place.bits(),
                        if shows_sign { Style::Signed } else { style },
                    )
                };
                let pattern = &self.state.words[at..at + words_for(bits)];
                let digits = self.state.digits.of(pattern, bits, style, line);
                if let Some(emission) = &mut self.emission {
                    emission.spend(digits.len() as u64);
                }
                self.output.write_bytes(digits)
            }
        };
        written.map_err(|_| Cause::Output.alone().into())
    }

    /// The value that was read from `place` to `at`, in decimal.
    #[cold]
    pub(super) fn shown(&self, place: Place, at: usize) -> String {
        if place.is_literal() {
            return literal_text(self.model, self.model.numbers[place.at as usize]);
        }
        let style = if self.is_negative(place) { Style::Signed } else { Style::Decimal };
        shown(&self.state.words[at..at + words_for(place.bits())], place.bits(), style)
    }
}

pub(in crate::asb) fn literal_text(model: &Model, number: Number) -> String {
    let mut words: Vec<u64> =
        (0..words_for(number.fit)).map(|index| model.word_of(number, index)).collect();
    trim(&mut words, number.fit);
    shown(&words, number.fit, if number.negative { Style::Signed } else { Style::Decimal })
}
