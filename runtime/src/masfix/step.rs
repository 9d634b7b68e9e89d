//! Carries out any one instruction, with every check.

use super::instruction::{Action, Instruction, Operand, Reading, Register, Writing};
use super::{Fault, State};
use crate::Stop;
use crate::io::{Incoming, Input, IoError, Output};

/// What `inc` and `ipc` give at the end of the input.
const END_OF_INPUT: u16 = u16::MAX;

/// After an error the registers and the memory are as they were. `length` is the program's.
pub(super) fn step(
    instruction: Instruction,
    length: usize,
    memory: &mut [u16],
    state: &mut State,
    input: &mut dyn Input,
    output: &mut dyn Output,
) -> Result<(), Stop<Fault>> {
    let address = state.p as u16;
    let mut unused = 0;
    let m = match memory.get_mut(usize::from(state.h)) {
        Some(m) => m,
        None if !instruction.uses_memory() => &mut unused,
        None => return Err(Stop::Fault(Fault::Memory { address, head: state.h })),
    };
    let registers = [state.h, *m, state.r, address];
    let operand = match instruction.operand {
        Operand::Immediate => instruction.immediate,
        Operand::Register(source) => registers[source as usize],
        Operand::Computed(source, operator) => {
            operator.apply(registers[source as usize], instruction.immediate)
        }
    };
    let unchanged = (Register::R, state.r);
    let (destination, value) = match instruction.action {
        Action::Set(register, None) => (register, operand),
        Action::Set(register, Some(operator)) => {
            (register, operator.apply(registers[register as usize], operand))
        }
        Action::Branch(tested, condition) => {
            let is_taken = condition.holds(registers[tested.register() as usize], 0);
            if is_taken { (Register::P, operand) } else { unchanged }
        }
        Action::Compare { into, tested, condition } => {
            let holds = condition.holds(registers[tested.register() as usize], operand);
            (into.register(), u16::from(holds))
        }
        Action::Write(writing) => {
            write(writing, operand, output).map_err(|_| Stop::Fault(Fault::Output { address }))?;
            unchanged
        }
        Action::Read(reading, into) => (into.register(), read(reading, state, input)?),
        Action::SkipLine => {
            while !matches!(read(Reading::Byte, state, input)?, 10 | END_OF_INPUT) {}
            unchanged
        }
        Action::Swap => (Register::R, core::mem::replace(m, state.r)),
    };
    let mut next = u32::from(address) + 1;
    match destination {
        Register::H => state.h = value,
        Register::M => *m = value,
        Register::R => state.r = value,
        Register::P if usize::from(value) <= length => next = u32::from(value),
        Register::P => return Err(Stop::Fault(Fault::Jump { address, target: value })),
    }
    state.p = next;
    Ok(())
}

fn write(writing: Writing, mut value: u16, output: &mut dyn Output) -> Result<(), IoError> {
    if writing == Writing::Byte {
        return output.write_bytes(&[value as u8]);
    }
    let mut digits = [0; 5];
    let mut start = 0;
    for (index, digit) in digits.iter_mut().enumerate().rev() {
        (*digit, value, start) = (b'0' + (value % 10) as u8, value / 10, index);
        if value == 0 {
            break;
        }
    }
    output.write_bytes(digits.get(start..).unwrap_or_default())
}

fn read(reading: Reading, state: &mut State, input: &mut dyn Input) -> Result<u16, Stop<Fault>> {
    loop {
        if state.lookahead.is_none() {
            match input.read_byte() {
                Ok(Incoming::Byte(byte)) => state.lookahead = Some(byte),
                Ok(Incoming::End) => {}
                Ok(Incoming::Pending) => return Err(Stop::NeedsInput),
                Err(_) => return Err(Stop::Fault(Fault::Input { address: state.p as u16 })),
            }
        }
        match (reading, state.lookahead) {
            (Reading::Byte, _) => {
                return Ok(state.lookahead.take().map_or(END_OF_INPUT, u16::from));
            }
            (Reading::Peek, next) => return Ok(next.map_or(END_OF_INPUT, u16::from)),
            (Reading::Number, Some(digit @ b'0'..=b'9')) => {
                let number = u32::from(state.partial_number) * 10 + u32::from(digit - b'0');
                state.partial_number = u16::try_from(number).unwrap_or(u16::MAX);
                state.lookahead = None;
            }
            (Reading::Number, _) => return Ok(core::mem::take(&mut state.partial_number)),
        }
    }
}
