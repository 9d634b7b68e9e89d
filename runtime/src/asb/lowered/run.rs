//! The interpreter of flat operations.

use alloc::vec::Vec;

use super::op::{evaluate, holds};
use super::{Code, Kind, Op};
use crate::asb::bits::{self, field, words_for};
use crate::asb::fault::Fault;
use crate::asb::model::{Model, STYLES};
use crate::asb::state::{State, TURNS_PER_STEP};
use crate::io::{IoError, Output};

impl Code {
    /// Runs from the operation `start`, and on through the invocations that have code. `false` says
    /// that the budget ended inside one.
    pub(in crate::asb) fn run(
        &self,
        model: &Model,
        state: &mut State,
        output: &mut dyn Output,
        start: u32,
    ) -> Result<bool, Fault> {
        let mut at = start as usize;
        loop {
            at = self.run_plain(state, at);
            let op = &self.ops[at];
            match op.kind {
                Kind::Next | Kind::Leave => return Ok(true),
                Kind::Loop => {
                    state.paused_at = Some(at as u32);
                    return Ok(false);
                }
                Kind::Print | Kind::PrintText if print(op, model, state, output).is_ok() => at += 1,
                _ => return Err(self.fault(op, model, state)),
            }
        }
    }

    /// Runs until an operation needs more than the state, or fails, and gives its index.
    #[inline(never)]
    fn run_plain(&self, state: &mut State, mut at: usize) -> usize {
        let (ops, words, memory) = (&self.ops[..], &mut state.words[..], &mut state.memory);
        let (mut budget, mut current) = (state.budget, state.current);
        loop {
            let op = &ops[at];
            at += 1;
            macro_rules! word {
                ($field:ident) => {
                    words[op.$field as usize]
                };
            }
            macro_rules! compute {
                ($kind:ident, $b:expr) => {
                    word!(d) = evaluate(Kind::$kind, op.x, op.y, word!(a), $b)
                };
            }
            macro_rules! go_on_with {
                ($next:expr) => {
                    match ($next, self.entry($next)) {
                        (next, Some(entry)) if budget > 0 => {
                            (budget, current, at) = (budget - 1, next as u32, entry as usize);
                        }
                        (next, _) => {
                            state.next = next;
                            break;
                        }
                    }
                };
            }
            match op.kind {
                Kind::Move => word!(d) = word!(a),
                Kind::Add => compute!(Add, word!(b)),
                Kind::Subtract => compute!(Subtract, word!(b)),
                Kind::Multiply => compute!(Multiply, word!(b)),
                Kind::MultiplyHigh => compute!(MultiplyHigh, word!(b)),
                Kind::Divide => compute!(Divide, word!(b)),
                Kind::Remainder => compute!(Remainder, word!(b)),
                Kind::And => compute!(And, word!(b)),
                Kind::Or => compute!(Or, word!(b)),
                Kind::Xor => compute!(Xor, word!(b)),
                Kind::ShiftLeft => compute!(ShiftLeft, word!(b)),
                Kind::ShiftRight => compute!(ShiftRight, word!(b)),
                Kind::Mirror => compute!(Mirror, 0),
                Kind::Extract => compute!(Extract, 0),
                Kind::Insert => compute!(Insert, word!(b)),
                Kind::SignExtend => compute!(SignExtend, 0),
                Kind::Test => compute!(Test, word!(b)),
                Kind::Select => {
                    word!(d) = core::hint::select_unpredictable(word!(c) != 0, word!(a), word!(b))
                }
                Kind::Load => word!(d) = memory.load(word!(a), op.c as usize, op.x.into()),
                Kind::Peek | Kind::Products | Kind::Quotients | Kind::Remainders => {
                    compute_wide(op, words, &mut state.work);
                }
                Kind::Store => {
                    if memory.store(word!(a), op.d as usize, op.x.into(), word!(b)).is_err() {
                        break;
                    }
                }
                Kind::Check if holds(op.x, word!(a), word!(b)) => {}
                Kind::Check | Kind::Print | Kind::PrintText | Kind::Label => break,
                Kind::Branch => {
                    if holds(op.x, word!(a), word!(b)) {
                        // A real branch lets the processor run ahead, where a conditional move would not.
                        core::hint::cold_path();
                        at = op.c as usize;
                    }
                }
                Kind::Jump => at = op.c as usize,
                Kind::Loop => {
                    if state.turns + 1 == TURNS_PER_STEP {
                        let Some(left) = budget.checked_sub(1) else { break };
                        budget = left;
                    }
                    (state.turns, at) = ((state.turns + 1) % TURNS_PER_STEP, op.c as usize);
                }
                Kind::ResetTurns => state.turns = 0,
                Kind::Next => go_on_with!(u64::from(op.c)),
                Kind::Leave => go_on_with!(word!(a)),
            }
        }
        (state.budget, state.current) = (budget, current);
        at - 1
    }

    #[cold]
    fn fault(&self, op: &Op, model: &Model, state: &mut State) -> Fault {
        let word = |slot: u32| state.words.get(slot as usize).copied().unwrap_or(0);
        let (a, b, mut site) = (word(op.a), word(op.b), op.c);
        if op.kind == Kind::Store {
            // Storing again changes nothing, and tells which cell it was.
            site += state.memory.store(a, op.d as usize, op.x.into(), b).err().unwrap_or(0);
        }
        let site = &self.sites[site as usize];
        Fault::new(model, &site.cause.with(a, b), state.current, site.places.iter().copied())
    }
}

fn print(
    op: &Op,
    model: &Model,
    state: &mut State,
    output: &mut dyn Output,
) -> Result<(), IoError> {
    let line = op.y & 1 == 1;
    if op.kind == Kind::PrintText {
        let text = if (op.d as usize) < model.texts.len() { model.text_of(op.d) } else { "" };
        output.write_bytes(text.as_bytes())?;
        return output.write_bytes(if line { b"\n" } else { b"" });
    }
    let bits = state.words[op.b as usize] as u16;
    let pattern = &state.words[op.a as usize..][..words_for(bits)];
    output.write_bytes(state.digits.of(pattern, bits, STYLES[usize::from(op.y >> 1)], line))
}

/// Runs one of the operations on several words. `work` keeps its room from one to the next.
#[inline(never)]
pub fn compute_wide(op: &Op, words: &mut [u64], work: &mut Vec<u64>) {
    let (x, y, d) = (usize::from(op.x), usize::from(op.y), op.d as usize);
    let a = &words[op.a as usize..][..x];
    if op.kind == Kind::Peek {
        words[d] = field(a, words[op.b as usize] as usize, 64);
        return;
    }
    if work.len() <= x + y {
        work.resize(x + y + 1, 0);
    }
    let b = &words[op.b as usize..][..y];
    let (result, count) = match op.kind {
        Kind::Products => {
            bits::multiply(work, a, b);
            (&work[..x + y], x + y)
        }
        Kind::Quotients => (bits::divide(work, a, b, true), x),
        _ => (bits::divide(work, a, b, false), y),
    };
    let (low, high) = words[d..d + count].split_at_mut(result.len());
    low.copy_from_slice(result);
    if !high.is_empty() {
        high.fill(0);
    }
}
