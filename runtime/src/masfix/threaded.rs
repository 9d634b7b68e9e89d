//! The threaded interpreter, which spends size on speed.
//!
//! Each [idiom](super::idioms) has a function of its own, which ends by calling the function for
//! the next hint. An optimised build turns those calls into jumps. Whatever is rare (input and
//! output, faults, the last steps of a budget) is left to the plain interpreter.

use core::hint::cold_path;

use super::execute::{Flow, Registers};
use super::idioms::{IDIOMS, MAX_LENGTH, SLOTS};
use super::instruction::{Encoded, Instruction, field};
use super::{Fault, MEMORY_WORDS, State, plain};
use crate::Stop;
use crate::io::{Input, Output};

/// Nothing promises that a call becomes a jump, so a chain of calls ends after this many steps.
const CHAIN_STEPS: u64 = if cfg!(debug_assertions) { 128 } else { 1024 };

type Memory = [u16; MEMORY_WORDS];

/// Takes the instructions that may run before a jump: to the end of the program, or of the steps.
type Handler = fn(&[Encoded], &mut Memory, u16, u16, &mut Chain<'_>);

struct Chain<'a> {
    code: &'a [Encoded],
    /// The steps that will be left after the instructions that the handlers hold.
    spare: usize,
    /// What the last handler was given.
    h: u16,
    r: u16,
    p: usize,
    unrun: usize,
}

impl Chain<'_> {
    /// The address of the first of `held`. Few instructions need it, so it is not kept up to date.
    #[inline(always)]
    fn address_of(&self, held: &[Encoded]) -> usize {
        (held.as_ptr().addr() - self.code.as_ptr().addr()) / size_of::<Encoded>()
    }
}

/// The hints of `code` must be true.
pub(super) fn run(
    code: &[Encoded],
    memory: &mut Memory,
    state: &mut State,
    mut budget: u64,
    input: &mut dyn Input,
    output: &mut dyn Output,
) -> Stop<Fault> {
    loop {
        let Some(rest) = code.get(state.p as usize..) else { return Stop::Halted };
        let steps = budget.min(CHAIN_STEPS) as usize;
        let mut chain = Chain { code, spare: 0, h: 0, r: 0, p: 0, unrun: 0 };
        enter(rest, steps, memory, state.h, state.r, &mut chain);
        let (left, taken) = (chain.spare + chain.unrun, steps - chain.spare - chain.unrun);
        (state.h, state.r, state.p) = (chain.h, chain.r, chain.p as u32);
        state.steps = state.steps.wrapping_add(taken as u64);
        budget -= taken as u64;
        if taken > 0 && left <= MAX_LENGTH {
            continue;
        }
        match plain::run(code, memory, state, budget.min(1), input, output) {
            Stop::BudgetSpent if budget > 1 => budget -= 1,
            stop => return stop,
        }
    }
}

/// Goes on at `rest`, which runs to the end of the program, for at most `steps`.
#[inline(always)]
fn enter(
    rest: &[Encoded],
    steps: usize,
    memory: &mut Memory,
    h: u16,
    r: u16,
    chain: &mut Chain<'_>,
) {
    let held = &rest[..rest.len().min(steps)];
    chain.spare = steps - held.len();
    match held {
        [first, ..] => HANDLERS[field::hint(first) % SLOTS](held, memory, h, r, chain),
        [] => leave(held, h, r, chain),
    }
}

#[inline(always)]
fn leave(held: &[Encoded], h: u16, r: u16, chain: &mut Chain<'_>) {
    cold_path();
    (chain.h, chain.r, chain.p, chain.unrun) = (h, r, chain.address_of(held), held.len());
}

/// Runs the idiom in a slot of the table. For a vacant slot, it decodes one instruction.
fn handler<const ROW: usize, const COLUMN: usize>(
    held: &[Encoded],
    memory: &mut Memory,
    mut h: u16,
    mut r: u16,
    chain: &mut Chain<'_>,
) {
    let length = const { length_of(ROW * COLUMNS + COLUMN) };
    // One check covers the next hint too.
    if held.len() <= length {
        return leave(held, h, r, chain);
    }
    macro_rules! step {
        ($($index:literal)*) => {$(
            if const { $index < length_of(ROW * COLUMNS + COLUMN) } {
                let encoded = &held[$index];
                let (instruction, opposite) = match const { known(ROW * COLUMNS + COLUMN, $index) } {
                    Some(known) => (
                        Instruction { immediate: field::immediate(encoded), ..known },
                        field::is_opposite(encoded),
                    ),
                    None => (Instruction::decode(encoded), false),
                };
                let p = (chain.address_of(held) + $index) as u16;
                let mut registers = Registers { h, m: &mut memory[h as usize], r, p };
                let operand = registers.evaluate(instruction.operand, instruction.immediate);
                let flow = registers.act(instruction.action, opposite, operand);
                (h, r) = (registers.h, registers.r);
                match flow {
                    Flow::Next => {}
                    Flow::Jump(target) if target as usize <= chain.code.len() => {
                        let steps = chain.spare + held.len() - ($index + 1);
                        return enter(&chain.code[target as usize..], steps, memory, h, r, chain);
                    }
                    _ => return leave(&held[$index..], h, r, chain),
                }
            }
        )*};
    }
    const { assert!(MAX_LENGTH == 4) };
    step!(0 1 2 3);
    HANDLERS[field::hint(&held[length]) % SLOTS](&held[length..], memory, h, r, chain);
}

const fn length_of(slot: usize) -> usize {
    match IDIOMS[slot].instructions().len() {
        0 => 1,
        length => length,
    }
}

const fn known(slot: usize, index: usize) -> Option<Instruction> {
    let instructions = IDIOMS[slot].instructions();
    if index < instructions.len() { Some(Instruction::decode(&instructions[index])) } else { None }
}

const COLUMNS: usize = 16;

macro_rules! handlers {
    ($($row:literal)*) => { [$(handlers!($row: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)),*] };
    ($row:literal: $($column:literal)*) => { [$(handler::<$row, $column>),*] };
}

static HANDLERS: [Handler; SLOTS] = {
    let rows: [[Handler; COLUMNS]; SLOTS / COLUMNS] = handlers!(
        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
    );
    // The vacant slots all do the same, so one copy serves.
    let mut table = [rows[0][0]; SLOTS];
    let mut slot = 0;
    while slot < SLOTS {
        if !IDIOMS[slot].instructions().is_empty() {
            table[slot] = rows[slot / COLUMNS][slot % COLUMNS];
        }
        slot += 1;
    }
    table
};
