//! Random programs that get somewhere: uniform bytes would jump into empty memory at once.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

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

/// A loop in the ROM that patches routines in the RAM from its data, and calls them. They work on
/// the loop's own variables, so computed addresses meet known ones.
pub fn patching() -> impl Strategy<Value = Setup> {
    let name = || variable().prop_map(|address| format!("{address:x}"));
    let source =
        move || prop_oneof![3 => name(), 1 => any::<u8>().prop_map(|byte| format!("'{byte:x}"))];
    let plain = move || (name(), source()).prop_map(|(a, b)| format!("{a} {b}\n"));
    // A byte of a routine, the bits of the data that go there, and the bits that are set.
    let patch = prop_oneof![
        8 => (select(vec![1, 3, 9, 11]), select(vec![(0x07, 0xf8), (0x01, 0xfc), (0, 0xfa)])),
        1 => (select(vec![0, 2, 8, 10]), select(vec![(0x80, 0x3f), (0x01, 0xbe), (0xff, 0)])),
        1 => (select(vec![5, 7]), Just((0x10, 0x08))),
    ];
    let part = (
        vec(plain(), 0..4),
        vec((patch, name()), 0..3),
        vec(plain(), 0..3),
        vec((name(), name()), 2),
    );
    let parts = (vec(part, 1..5), vec(any::<u8>(), 2000), vec(0..3000_u64, 4..8));
    parts.prop_map(|(parts, keys, budgets)| {
        let mut code =
            "top: bff8 'ff\nbff8 c007\nbff9 'ff\nbff9 c007\nbffa 'ff\nbffa bff8\n".to_owned();
        let mut routines = String::new();
        for (index, (before, patches, after, operands)) in parts.into_iter().enumerate() {
            let start = 0x8000 + 0x100 * index;
            code += &before.concat();
            for ((offset, (mask, set)), data) in patches {
                let (byte, others): (usize, u8) = (start + offset, !mask);
                code += &format!("{byte:x} 'ff\n{byte:x} {data}\n{byte:x} '{others:x}\n");
                code += &format!("{byte:x} '{set:x}\n{byte:x} {byte:x}\n");
            }
            code += &format!("{}0 0 {start:x} {start:x}\nback{index}:\n", after.concat());
            let [(a, b), (c, d)] = &operands[..] else { unreachable!() };
            let back = format!("back{index} back{index}");
            routines +=
                &format!("buffer {start:x}\n{a} {b}\n{c} {d} {back}\ndat 0\n{b} {c} {back}\n");
        }
        // The literals must not follow the routines into the RAM, where they would not be constants.
        let constants: String = (0..=255)
            .map(|byte| format!("buffer {:x}\nk{byte:x}: dat {byte:02x}\n", 0x1000 + 8 * byte))
            .collect();
        let code = code.replace('\'', "k");
        let rom = crate::machine::rom(&format!("{code}c000 bfff top top\n{constants}{routines}"));
        Setup { rom, debug_in: 0, keys, write_only: true, budgets }
    })
}
