//! The plain interpreter: small, complete, and with every check.

use super::execute::{Flow, Registers};
use super::instruction::{Action, Data, Encoded, Instruction, Operand, Register, field};
use super::outside::Outside;
use super::{Fault, FaultKind, State};
use crate::Stop;
use crate::io::{Input, Output};

const FROM_M: u8 = Operand::Register(Register::M).encode();
const FROM_R: u8 = Operand::Register(Register::R).encode();

pub(super) fn run(
    code: &[Encoded],
    memory: &mut [u16],
    state: &mut State,
    mut budget: u64,
    input: &mut dyn Input,
    output: &mut dyn Output,
) -> Stop<Fault> {
    loop {
        let steps = if budget > u32::MAX as u64 { u32::MAX } else { budget as u32 };
        let (left, stop) = run_briefly(code, memory, state, steps, input, output);
        state.steps = state.steps.wrapping_add((steps - left) as u64);
        budget -= (steps - left) as u64;
        if budget == 0 || !matches!(stop, Stop::BudgetSpent) {
            return stop;
        }
    }
}

/// Counts in one register of a microcontroller, and tells how many steps are left.
fn run_briefly(
    code: &[Encoded],
    memory: &mut [u16],
    state: &mut State,
    mut steps: u32,
    input: &mut dyn Input,
    output: &mut dyn Output,
) -> (u32, Stop<Fault>) {
    let (mut h, mut r, mut p) = (state.h, state.r, state.p as usize);
    let mut unused = 0;
    let stop = loop {
        if p >= code.len() {
            break Stop::Halted;
        }
        if steps == 0 {
            break Stop::BudgetSpent;
        }
        let (encoded, address) = (&code[p], p as u16);
        let m = if (h as usize) < memory.len() {
            &mut memory[h as usize]
        } else if uses_memory(encoded) {
            break Stop::Fault(Fault::new(address, FaultKind::Memory(h)));
        } else {
            &mut unused
        };
        let mut registers = Registers { h, m, r, p: address };
        let operand = match field::operand(encoded) {
            0 => field::immediate(encoded),
            FROM_M => *registers.m,
            FROM_R => r,
            bits => registers.evaluate(Operand::decode(bits), field::immediate(encoded)),
        };
        // The commonest actions are spared their decoding, at the price of a few bytes each.
        macro_rules! act {
            ($($common:literal)*) => {
                match field::action(encoded) {
                    $($common => registers.act(const { Action::decode($common) }, false, operand),)*
                    byte => registers.act(Action::decode(byte), false, operand),
                }
            };
        }
        p = match act!(0x00 0x01 0x02 0x10 0x11 0x12 0x20 0x21 0x22 0x30 0x40 0x41 0x50 0x51) {
            Flow::Next => p + 1,
            Flow::Jump(target) if target as usize <= code.len() => target as usize,
            Flow::Jump(target) => break Stop::Fault(Fault::new(address, FaultKind::Jump(target))),
            Flow::Outside => {
                let mut outside = Outside { address, state, input, output };
                match outside.communicate(Action::decode(field::action(encoded)), operand) {
                    Ok(Some((Data::R, value))) => registers.r = value,
                    Ok(Some((Data::M, value))) => *registers.m = value,
                    Ok(None) => {}
                    Err(stop) => break stop,
                }
                p + 1
            }
        };
        (h, r, steps) = (registers.h, registers.r, steps - 1);
    };
    (state.h, state.r, state.p) = (h, r, p as u32);
    (steps, stop)
}

#[cold]
#[inline(never)]
fn uses_memory(encoded: &Encoded) -> bool {
    Instruction::decode(encoded).uses_memory()
}
