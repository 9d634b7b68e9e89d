//! Random programs that get somewhere: uniform bytes would jump into empty memory at once.

use proptest::collection::vec;
use proptest::prelude::*;

/// How many instructions there are at the start of the ROM, and at the start of the RAM.
const ROM_CODE: u16 = 40;
const RAM_CODE: u16 = 8;

/// Bytes worth loading, which follow the code in the ROM. Some are high bytes of addresses.
const CONSTANTS: [u8; 12] =
    [0xff, 0x00, 0x7f, 0x80, 0x3f, 0xc0, 0x01, 0xfe, 0x08, 0xf7, 0x10, 0xe7];

#[derive(Clone, Debug)]
pub struct Setup {
    pub rom: Vec<u8>,
    pub debug_in: u8,
    pub keys: Vec<u8>,
    pub write_only: bool,
    /// The budgets of successive runs.
    pub budgets: Vec<u64>,
}

fn variable() -> impl Strategy<Value = u16> {
    0xbff8..=0xbfff_u16
}

fn code_byte() -> impl Strategy<Value = u16> {
    prop_oneof![3 => (0..RAM_CODE * 4).prop_map(|field| 0x8001 + 2 * field), 1 => 0x8000..0x8000 + RAM_CODE * 8]
}

fn instruction(address: u16) -> impl Strategy<Value = [u16; 4]> {
    let constant = ROM_CODE * 8..ROM_CODE * 8 + CONSTANTS.len() as u16;
    let port = || 0xc000..=0xc008_u16;
    let a = prop_oneof![12 => variable(), 4 => code_byte(), 2 => port(), 1 => any::<u16>()];
    let b = prop_oneof![8 => variable(), 6 => constant, 1 => code_byte(), 2 => port(), 1 => any::<u16>()];
    let target = move || {
        prop_oneof![
            40 => Just(address + 8),
            30 => address + 16..address + 40,
            15 => 0..ROM_CODE * 8,
            15 => 0x8000..0x8000 + RAM_CODE * 8,
            1 => 0xbff8..0xc010_u16,
        ]
    };
    (a, b, target(), target(), 0..10).prop_map(move |(a, b, c, d, shape)| match shape {
        0..=3 => [a, b, address + 8, address + 8],
        4 => [a, a, address + 8, address + 8],
        5 => [a, b, c, c],
        _ => [a, b, c, d],
    })
}

fn code(start: u16, count: u16) -> impl Strategy<Value = Vec<u8>> {
    let instructions: Vec<_> = (0..count).map(|index| instruction(start + 8 * index)).collect();
    instructions.prop_map(|code| code.concat().into_iter().flat_map(u16::to_be_bytes).collect())
}

fn rom() -> impl Strategy<Value = Vec<u8>> {
    let parts = (code(0, ROM_CODE), code(0x8000, RAM_CODE), any::<[u8; 8]>(), 0..8);
    parts.prop_map(|(mut rom, in_ram, variables, shape)| {
        rom.extend(CONSTANTS);
        if shape > 0 {
            rom.resize(0x8000, 0);
            rom.extend(in_ram);
            rom.resize(0xbff8, 0);
            rom.extend(variables);
        }
        rom
    })
}

pub fn setup() -> impl Strategy<Value = Setup> {
    let budgets = vec(prop_oneof![0..4_u64, 0..100_u64, 0..2000_u64], 1..8);
    (rom(), any::<u8>(), vec(any::<u8>(), 0..200), any::<bool>(), budgets).prop_map(
        |(rom, debug_in, keys, write_only, budgets)| Setup {
            rom,
            debug_in,
            keys,
            write_only,
            budgets,
        },
    )
}
