//! The hot loop: arithmetic, text, lists, jumps and calls. It never allocates or calls the host.

use core::cmp::Ordering;
use core::hint::cold_path;

use super::convert::WORK_PER_STEP;
use super::texts::Shortage;
use super::word::Word;
use super::{Engine, MAX_CALL_DEPTH, MAX_LIST_ITEMS};
use crate::fuse::code::Op;
use crate::fuse::program::Program;
use crate::fuse::rules::maths::{self, Function};
use crate::fuse::rules::number::BUFFER;
use crate::fuse::rules::text;

/// Why the loop ended. From `Block` on, the current instruction is still to be run and paid for.
pub(super) enum Exit {
    Spent,
    Yield,
    Finish,
    /// The instruction, or this case of it, is one for [`Blocks`](super::blocks::Blocks).
    Block,
    TooDeep,
    NeedsText(usize),
    NeedsItem(usize),
    NeedsStack(usize),
}

/// The index of an item. Any position that is not a number from 1 on is past the end.
#[inline(always)]
fn item_index(position: Word) -> usize {
    (position.float() as i32 as u32).wrapping_sub(1) as usize
}

impl Engine {
    #[inline(never)]
    pub(super) fn interpret(&mut self, program: &Program) -> Exit {
        let Self { registers, lists, texts, context, passes, redraw, .. } = self;
        let (code, registers) = (program.code.as_slice(), registers.as_mut_slice());
        let (mut address, mut fuel) = (context.address as usize, self.fuel);

        let exit = loop {
            if fuel <= 0 {
                cold_path();
                break Exit::Spent;
            }
            let instruction = &code[address];
            address += 1;
            fuel -= 1;

            macro_rules! operand {
                ($at:literal) => {
                    instruction.operands[$at] as usize
                };
            }
            macro_rules! register {
                ($at:literal) => {
                    registers[operand!($at)]
                };
            }
            macro_rules! hand_over {
                ($exit:expr) => {{
                    cold_path();
                    address -= 1;
                    fuel += 1;
                    break $exit;
                }};
            }
            macro_rules! number {
                ($at:literal) => {{
                    let word = register!($at);
                    if word.float().is_nan() {
                        cold_path();
                        fuel -= texts.cost(word);
                        texts.number(word)
                    } else {
                        word.float()
                    }
                }};
            }
            macro_rules! arithmetic {
                ($operator:tt) => {{
                    let result = register!(1).float() $operator register!(2).float();
                    register!(0) = if result.is_nan() {
                        cold_path();
                        Word::number(number!(1) $operator number!(2))
                    } else {
                        Word::real(result)
                    };
                }};
            }
            macro_rules! jump_if {
                ($operator:tt) => {{
                    let (left, right) = (register!(0), register!(1));
                    if left.float().is_nan() | right.float().is_nan() {
                        cold_path();
                        fuel -= texts.cost(left) + texts.cost(right);
                        if texts.compare(left, right) $operator Ordering::Equal {
                            address = operand!(2);
                        }
                    } else if left.float() $operator right.float() {
                        // This keeps it a branch, which the processor can predict.
                        cold_path();
                        address = operand!(2);
                    }
                }};
            }

            match instruction.op {
                Op::Move => register!(0) = register!(1),
                Op::Add => arithmetic!(+),
                Op::Subtract => arithmetic!(-),
                Op::Multiply => arithmetic!(*),
                Op::Divide => arithmetic!(/),
                Op::Modulo => register!(0) = Word::number(maths::modulo(number!(1), number!(2))),
                Op::Round => register!(0) = Word::real(maths::round(number!(1))),
                Op::Math => {
                    let (function, number) = (Function::ALL[operand!(1)].0, number!(2));
                    register!(0) = match function {
                        Function::Floor => Word::real(maths::floor(number)),
                        Function::Abs => Word::real(number.abs()),
                        _ => Word::number(function.apply(number)),
                    };
                }

                Op::Join => match texts.join(register!(1), register!(2)) {
                    Ok(joined) => {
                        fuel -= texts.cost(joined);
                        register!(0) = joined;
                    }
                    Err(Shortage(units)) => hand_over!(Exit::NeedsText(units)),
                },
                Op::Letter => {
                    let (word, position) = (register!(1), number!(2));
                    let letter = match word.handle() {
                        Some(handle) => text::letter(texts.stored(handle), position),
                        None => text::letter(word.short_text(&mut { BUFFER }), position),
                    };
                    register!(0) = letter.map_or(Word::EMPTY, Word::letter);
                }
                Op::Length => register!(0) = Word::count(texts.length(register!(1))),

                Op::Jump => address = operand!(0),
                Op::JumpIf | Op::JumpUnless => {
                    if texts.is_true(register!(0)) == (instruction.op == Op::JumpIf) {
                        address = operand!(1);
                    }
                }
                Op::JumpEqual => jump_if!(==),
                Op::JumpNotEqual => jump_if!(!=),
                Op::JumpLess => jump_if!(<),
                Op::JumpNotLess => jump_if!(>=),
                Op::CountDown => match register!(0).float() {
                    count if count >= 1.0 => register!(0) = Word::real(count - 1.0),
                    _ => address = operand!(1),
                },
                Op::Pass => {
                    address = operand!(0);
                    if context.warp == 0 {
                        break Exit::Yield;
                    }
                    *passes -= 1;
                    if *passes == 0 {
                        *redraw = true;
                        break Exit::Yield;
                    }
                }
                Op::Retry => {
                    let looks_again = context.warp > 0 && register!(0) != Word::bool(true);
                    register!(0) = Word::bool(looks_again);
                    address = operand!(1);
                    if !looks_again {
                        break Exit::Yield;
                    }
                }

                Op::Call => {
                    let call = &program.calls[operand!(1)];
                    let (stack, kept) = (&mut context.stack, call.kept as usize);
                    let base = stack.len();
                    if context.depth == MAX_CALL_DEPTH {
                        hand_over!(Exit::TooDeep);
                    }
                    if stack.capacity() - base <= kept {
                        hand_over!(Exit::NeedsStack(kept + 1));
                    }
                    if kept > 0 {
                        stack.extend_from_slice(&registers[..kept]);
                    }
                    // A parameter may overwrite a local that a later argument reads.
                    let locals = &stack[base..];
                    for (parameter, argument) in call.arguments.iter().enumerate() {
                        registers[parameter] = match locals.get(*argument as usize) {
                            Some(local) => *local,
                            None => registers[*argument as usize],
                        };
                    }
                    stack.push(Word::from_index(instruction.operands[1]));
                    fuel -= ((kept + call.arguments.len()) / WORK_PER_STEP) as i64;
                    address = call.entry as usize;
                    context.depth += 1;
                    if call.warps || context.warp > 0 {
                        context.warp += 1;
                    } else if call.is_self_call {
                        break Exit::Yield;
                    }
                }
                Op::Return => {
                    let (result, stack) = (register!(0), &mut context.stack);
                    let Some(index) = stack.pop() else { break Exit::Finish };
                    let call = &program.calls[index.index()];
                    if call.kept > 0 {
                        let base = stack.len() - call.kept as usize;
                        registers[..call.kept as usize].copy_from_slice(&stack[base..]);
                        stack.truncate(base);
                    }
                    registers[call.result as usize] = result;
                    address = call.resume as usize;
                    context.depth -= 1;
                    context.warp = context.warp.saturating_sub(1);
                }

                Op::Item => match lists[operand!(1)].get(item_index(register!(2))) {
                    Some(item) => register!(0) = *item,
                    None => hand_over!(Exit::Block),
                },
                Op::Replace => match lists[operand!(0)].get_mut(item_index(register!(1))) {
                    Some(item) => *item = register!(2),
                    None => hand_over!(Exit::Block),
                },
                Op::Push => {
                    let items = &mut lists[operand!(0)];
                    if items.len() < MAX_LIST_ITEMS {
                        if items.len() == items.capacity() {
                            hand_over!(Exit::NeedsItem(operand!(0)));
                        }
                        items.push(register!(1));
                    }
                }
                Op::Clear => lists[operand!(0)].clear(),
                Op::Count => register!(0) = Word::count(lists[operand!(1)].len()),
                Op::IndexOf | Op::Includes => {
                    let (position, cost) = texts.search(&lists[operand!(1)], register!(2));
                    fuel -= cost;
                    register!(0) = match instruction.op {
                        Op::IndexOf => Word::count(position),
                        _ => Word::bool(position > 0),
                    };
                }
                _ => hand_over!(Exit::Block),
            }
        };
        (context.address, self.fuel) = (address as u32, fuel);
        exit
    }
}
