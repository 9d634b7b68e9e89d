//! Runs the example's boot ROM on a model of its CPU.

use assemble_compilers::{DiskFiles, Input, Language, Options, compile};
use assemble_tests::{accepted, root};

/// What the ROM writes to its ports before it halts. The RAM cell at `stuck` never changes.
fn boot(rom: &[u8], stuck: usize) -> String {
    let mut memory = rom.to_vec();
    memory.resize(0x1_0000, 0);
    let (mut r, mut zero, mut carry, mut pc) = ([0u8; 8], false, false, 0);
    let (mut stack, mut returns, mut output) = (Vec::new(), Vec::new(), String::new());
    for _ in 0..100_000 {
        let (opcode, operand) = (memory[pc], memory[pc + 1]);
        let (own, d, s) =
            (usize::from(opcode & 7), usize::from(operand >> 4 & 7), usize::from(operand & 7));
        let address = usize::from(u16::from_be_bytes([r[d], r[s]]));
        pc += if matches!(opcode, 0x01 | 0x18..=0x1f | 0x70..) { 1 } else { 2 };
        match opcode {
            0x00 => return output,
            0x01 => pc = returns.pop().unwrap(),
            0x10..=0x17 => r[own] = operand,
            0x18..=0x1f => (r[own], carry) = (r[own] >> 1, r[own] & 1 == 1),
            0x20 => r[d] = r[s],
            0x21..=0x26 => {
                let (a, b) = (i32::from(r[d]), i32::from(r[s]));
                let result = [a + b, a + b + i32::from(carry), a - b, a - b, a & b, a ^ b][own - 1];
                (zero, carry) = (result as u8 == 0, result >> 8 != 0);
                r[d] = if opcode == 0x24 { r[d] } else { result as u8 };
            }
            0x30..=0x37 => r[own] = memory[address],
            0x38..=0x3f => {
                memory[address] = if address == stuck { memory[address] } else { r[own] }
            }
            0x40..=0x44 => {
                let is_taken = [zero, !zero, carry, !carry, true][own];
                pc = pc.wrapping_add_signed(if is_taken { (operand as i8).into() } else { 0 });
            }
            0x50 => {
                returns.push(pc + 1);
                pc = u16::from_le_bytes([operand, memory[pc]]).into();
            }
            0x60..=0x67 => output.push(r[own].into()),
            0x70..=0x77 => stack.push(r[own]),
            0x78..=0x7f => r[own] = stack.pop().unwrap(),
            _ => panic!("opcode {opcode:#04x} before {pc:#06x}"),
        }
    }
    panic!("it does not halt")
}

#[test]
fn the_boot_rom_tests_the_machine() {
    let files = DiskFiles::new(root().join("examples/programs/fusion"));
    let input = Input::file(Language::Fusion, "boot.fusion");
    let compilation = compile(&input, Options::new().listing(true), &files);
    assert_eq!(compilation.diagnostics, []);
    let program = accepted(compilation);
    // 0xA1 is the published check value of CRC-8/MAXIM, and there are 54 primes below 256.
    assert_eq!(boot(program.bytes(), 0), "self-test\nbad bytes: 00\ncrc: A1\nprimes: 36\n");
    assert!(boot(program.bytes(), 0x8123).contains("bad bytes: 01"));
    assert!(program.listing().unwrap().matches(">>>>>").count() > 105);
}
