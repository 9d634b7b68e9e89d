//! Warns where the built-in RISC-V library encodes something other than what was written.
//!
//! An `/immediate` takes any number that fits, with a sign or without, and the library encodes its
//! pattern. The hardware reads each field in one way only, so half of what fits means another number.

use assemble_runtime::asb::internal::{Model, Operand};

use crate::asb::description::Description;
use crate::asb::forms::{Form, Part};
use crate::diagnostic::Problem;
use crate::session::Session;
use crate::source::Span;

/// The field of loads, stores, `jalr` and arithmetic.
const SIGNED_BITS: u16 = 12;

/// The field of `lui` and `auipc`.
const UNSIGNED_BITS: u16 = 20;

const REGISTERS: u64 = 32;

pub(super) fn warn(session: &mut Session<'_>, description: &Description, model: &Model) {
    let is_in_library = |head: Span| session.sources.is_built_in(head);
    let is_checked: Vec<bool> =
        description.forms.iter().map(|form| form.head().is_some_and(is_in_library)).collect();
    let mut counts_words = description.rom.word_bits != 8;
    for (index, invoked) in description.invocations.iter().enumerate() {
        if !is_checked[invoked.form.0 as usize] {
            continue;
        }
        let Form { name, parts, .. } = description.form(invoked.form);
        let name = &description.names[*name];
        let mut operands = model.operands_of(model.statements[index]);
        let mut parts = parts.as_slice();
        while let ([part, later_parts @ ..], [operand, later_operands @ ..]) = (parts, operands) {
            parts = later_parts;
            let warning = match (*part, *operand) {
                (Part::Symbol(_), _) => continue,
                (Part::Immediate(bits), Operand::Number(number)) => {
                    let value = model.numbers[number as usize].low as i64;
                    reinterpreted(invoked.span, name, bits, value)
                }
                (Part::Register { .. }, Operand::Number(code)) => {
                    cut_register(invoked.span, model.numbers[code as usize].low)
                }
                (Part::Label, _) if counts_words && name != "word" => {
                    // It is one mistake, however many branches there are.
                    counts_words = false;
                    Some(distance_in_words(invoked.span, description.rom.word_bits))
                }
                _ => None,
            };
            if let Some(warning) = warning {
                session.report(warning);
            }
            operands = later_operands;
        }
    }
}

fn reinterpreted(span: Span, command: &str, bits: u16, value: i64) -> Option<Problem> {
    let (lowest, count) = match bits {
        // `li` loads any number, in two instructions if need be.
        SIGNED_BITS if command != "li" => (-1_i64 << (bits - 1), 1_i64 << bits),
        UNSIGNED_BITS => (0, 1 << bits),
        _ => return None,
    };
    let encoded = (value - lowest).rem_euclid(count) + lowest;
    if encoded == value {
        return None;
    }
    let highest = lowest + count - 1;
    let message =
        format!("`{command}` takes {lowest} to {highest}, so {value} is encoded as {encoded}");
    Some(Problem::warning(span, message).note(format!("if that is meant, write {encoded}")))
}

fn cut_register(span: Span, code: u64) -> Option<Problem> {
    if code < REGISTERS {
        return None;
    }
    let encoded = code % REGISTERS;
    let message =
        format!("RISC-V has {REGISTERS} registers, so the code {code} is encoded as `x{encoded}`");
    Some(Problem::warning(span, message))
}

fn distance_in_words(span: Span, word_bits: u16) -> Problem {
    let message = format!(
        "RISC-V counts bytes, but after `.rom .word ''{word_bits}` branches and jumps are encoded in words"
    );
    Problem::warning(span, message)
        .note("leave the word at 8 bits; `--word-bytes` gives a ROM file wider words")
}
