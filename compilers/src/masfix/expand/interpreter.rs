//! Runs compile-time calls. The runtime's interpreters count on the optimiser, which a macro never
//! has: a runaway loop would hold `cargo check` up three times as long.

use assemble_runtime::io::{Input, Output};
use assemble_runtime::masfix::instruction::{
    Action, Data, Encoded, Instruction, Operand, Register, field,
};
use assemble_runtime::masfix::{MEMORY_WORDS, Outside, State};

/// By the byte that encodes it, the action or the operand.
static DECODED: [Instruction; 256] = {
    let mut table = [Instruction::decode(&[0; 5]); 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = Instruction::decode(&[0, byte as u8, byte as u8, 0, 0]);
        byte += 1;
    }
    table
};

/// What a call may still do.
pub(super) struct Allowance {
    pub steps: u64,
    /// Instructions that read input, which are slow.
    pub reads: u64,
}

/// The limit that stopped a call.
pub(super) enum Spent {
    Steps,
    Reads,
    Output,
}

/// Runs from `state.p` until control leaves `code`.
pub(super) fn run(
    code: &[Encoded],
    memory: &mut [u16; MEMORY_WORDS],
    allowance: &mut Allowance,
    (state, input, output): (&mut State, &mut dyn Input, &mut dyn Output),
) -> Result<(), Spent> {
    let (mut h, mut r, mut p) = (state.h, state.r, state.p as usize);
    let mut steps = allowance.steps;
    macro_rules! get {
        ($register:expr) => {
            match $register {
                Register::H => h,
                Register::M => memory[h as usize],
                Register::R => r,
                Register::P => p as u16,
            }
        };
    }
    macro_rules! data {
        ($data:expr) => {
            *if let Data::R = $data { &mut r } else { &mut memory[h as usize] }
        };
    }
    while p < code.len() {
        if steps == 0 {
            return Err(Spent::Steps);
        }
        steps -= 1;
        let encoded = &code[p];
        let mut value = match DECODED[encoded[1] as usize].operand {
            Operand::Immediate => field::immediate(encoded),
            Operand::Register(source) => get!(source),
            Operand::Computed(source, operator) => {
                operator.apply(get!(source), field::immediate(encoded))
            }
        };
        match DECODED[encoded[2] as usize].action {
            Action::Set(register, modifier) => {
                if let Some(operator) = modifier {
                    value = operator.apply(get!(register), value);
                }
                match register {
                    Register::H => h = value,
                    Register::M => memory[h as usize] = value,
                    Register::R => r = value,
                    Register::P => {
                        p = value as usize;
                        continue;
                    }
                }
            }
            Action::Branch(tested, condition) => {
                if condition.holds(data!(tested), 0) {
                    p = value as usize;
                    continue;
                }
            }
            Action::Compare { into, tested, condition } => {
                data!(into) = condition.holds(data!(tested), value) as u16;
            }
            Action::Swap => (r, memory[h as usize]) = (memory[h as usize], r),
            action => {
                if !matches!(action, Action::Write(_)) {
                    allowance.reads = allowance.reads.checked_sub(1).ok_or(Spent::Reads)?;
                }
                let mut outside = Outside { address: p as u16, state, input, output };
                // The compiler's input neither fails nor waits.
                let taken = outside.communicate(action, value).map_err(|_| Spent::Output)?;
                if let Some((into, word)) = taken {
                    data!(into) = word;
                }
            }
        }
        p += 1;
    }
    (state.h, state.r, allowance.steps) = (h, r, steps);
    Ok(())
}
