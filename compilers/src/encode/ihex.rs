//! Intel HEX, with 32-bit addresses.

use super::chip::Chip;
use super::digits::Radix;
use super::{Addressing, FormatError, Layout};
use crate::Program;

const RECORD_BYTES: usize = 16;

/// A data record has 16 bits of address, and an earlier record gives the upper 16.
const PAGE: u64 = 1 << 16;
const ADDRESSES: u128 = 1 << 32;

#[derive(Clone, Copy)]
enum Record {
    Data = 0,
    EndOfFile = 1,
    ExtendedLinearAddress = 4,
}

pub(super) fn write(
    chip: &Chip,
    addressing: Addressing,
    program: &Program,
    layout: &Layout,
) -> Result<Vec<u8>, FormatError> {
    let unit = if addressing == Addressing::Word { chip.word_bytes } else { 1 };
    // Intel's simulation models guess the addressing from the second record's address, and guess
    // bytes if a record holds several words.
    let units_a_record = if unit == 1 { RECORD_BYTES } else { 1 };
    let base = base_address(program, layout, unit)?;
    let end = base + (chip.bytes.len() / unit) as u128;
    if end > ADDRESSES {
        return Err(FormatError(format!(
            "the ROM ends at address {:#x}, and Intel HEX ends at {:#x}",
            end - 1,
            ADDRESSES - 1
        )));
    }

    let mut text = Vec::new();
    let (mut address, mut page) = (base as u64, 0);
    let mut rest = chip.bytes.as_slice();
    while !rest.is_empty() {
        if address / PAGE != page {
            page = address / PAGE;
            record(&mut text, Record::ExtendedLinearAddress, 0, &(page as u16).to_be_bytes());
        }
        // Readers disagree on a record that runs over the end of its page.
        let units = units_a_record.min((PAGE - address % PAGE) as usize);
        let (data, after) = rest.split_at(rest.len().min(units * unit));
        record(&mut text, Record::Data, address as u16, data);
        (address, rest) = (address + units as u64, after);
    }
    record(&mut text, Record::EndOfFile, 0, &[]);
    Ok(text)
}

/// The address of the first record, where an address counts `unit` bytes of one lane.
fn base_address(program: &Program, layout: &Layout, unit: usize) -> Result<u128, FormatError> {
    if let Some(address) = layout.base_address {
        return Ok(address.into());
    }
    let first_byte = u128::from(program.base_address) * program.cell_bytes as u128;
    let step = (unit * layout.lanes) as u128;
    if !first_byte.is_multiple_of(step) {
        return Err(FormatError(format!(
            "the program starts at byte {first_byte:#x}, which is not a multiple of {step}, \
             the bytes at one address; give a base address"
        )));
    }
    Ok(first_byte / step)
}

fn record(text: &mut Vec<u8>, kind: Record, address: u16, data: &[u8]) {
    let [high, low] = address.to_be_bytes();
    let mut sum: u8 = 0;
    text.push(b':');
    for part in [&[data.len() as u8, high, low, kind as u8], data] {
        for byte in part {
            sum = sum.wrapping_add(*byte);
            Radix::UpperHex.push(text, *byte as u64, 1);
        }
    }
    Radix::UpperHex.push(text, sum.wrapping_neg().into(), 1);
    text.push(b'\n');
}
