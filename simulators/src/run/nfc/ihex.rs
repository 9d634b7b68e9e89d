//! Reads Intel HEX.

use assemble_runtime::nfc::{RAM_BYTES, ROM_BYTES};

const MAX_BYTES: usize = ROM_BYTES + RAM_BYTES;

const DATA: u8 = 0;
const END_OF_FILE: u8 = 1;
const EXTENDED_SEGMENT_ADDRESS: u8 = 2;
const START_SEGMENT_ADDRESS: u8 = 3;
const EXTENDED_LINEAR_ADDRESS: u8 = 4;
const START_LINEAR_ADDRESS: u8 = 5;

struct Record {
    kind: u8,
    offset: u16,
    data: Vec<u8>,
}

/// The ROM that `text` holds, with zeros in its gaps.
pub(in crate::run) fn read_ihex(text: &str) -> Result<Vec<u8>, String> {
    let mut rom: Vec<Option<u8>> = Vec::new();
    let mut base = 0;
    let mut has_ended = false;
    for (number, line) in (1_u64..).zip(text.lines()) {
        for written in line.split_whitespace() {
            let refuse = |reason: &str| format!("the Intel HEX record on line {number} {reason}");
            if has_ended {
                return Err(refuse("follows the end-of-file record"));
            }
            let record = read_record(written).map_err(refuse)?;
            match (record.kind, record.data.as_slice()) {
                (DATA, data) => store(&mut rom, base + u64::from(record.offset), data)
                    .map_err(|reason| refuse(&reason))?,
                (END_OF_FILE, []) => has_ended = true,
                (EXTENDED_SEGMENT_ADDRESS, &[high, low]) => {
                    base = u64::from(u16::from_be_bytes([high, low])) << 4;
                }
                (EXTENDED_LINEAR_ADDRESS, &[high, low]) => {
                    base = u64::from(u16::from_be_bytes([high, low])) << 16;
                }
                // NFC always starts at 0.
                (START_SEGMENT_ADDRESS | START_LINEAR_ADDRESS, _) => {}
                _ => return Err(refuse("is of no known kind")),
            }
        }
    }
    if !has_ended {
        return Err("the Intel HEX has no end-of-file record, so it is cut short".to_owned());
    }
    Ok(rom.into_iter().map(Option::unwrap_or_default).collect())
}

fn read_record(written: &str) -> Result<Record, &'static str> {
    const MALFORMED: &str = "is not a colon and pairs of hexadecimal digits";
    let (pairs, odd) = written.strip_prefix(':').ok_or(MALFORMED)?.as_bytes().as_chunks();
    let digit = |digit: u8| char::from(digit).to_digit(16);
    let byte = |&[high, low]: &[u8; 2]| Some((digit(high)? << 4 | digit(low)?) as u8);
    let bytes: Option<Vec<u8>> = pairs.iter().map(byte).collect();
    let bytes = bytes.filter(|_| odd.is_empty()).ok_or(MALFORMED)?;
    let [count, high, low, kind, ref data @ .., _checksum] = bytes[..] else {
        return Err("is too short");
    };
    if usize::from(count) != data.len() {
        return Err("has another length than it says");
    }
    if bytes.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte)) != 0 {
        return Err("has a wrong checksum");
    }
    Ok(Record { kind, offset: u16::from_be_bytes([high, low]), data: data.to_vec() })
}

fn store(rom: &mut Vec<Option<u8>>, start: u64, data: &[u8]) -> Result<(), String> {
    if start + data.len() as u64 > MAX_BYTES as u64 {
        return Err(format!("ends past the {MAX_BYTES} bytes of NFC's ROM and RAM"));
    }
    let start = start as usize;
    rom.resize(rom.len().max(start + data.len()), None);
    for (address, byte) in (start..).zip(data) {
        if rom[address].replace(*byte).is_some() {
            return Err(format!(
                "sets {address:04x} again; the file may count words, and NFC counts bytes"
            ));
        }
    }
    Ok(())
}
