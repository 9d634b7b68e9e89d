//! The hot loop: the common case of each common instruction.
//!
//! It calls next to nothing, so its state stays in the processor's registers. Whatever it meets
//! that is not plain, such as text where a number is usual, it leaves to [`Engine::interpret`].

use core::hint::cold_path;

use super::convert::WORK_PER_STEP;
use super::word::Word;
use super::{Engine, MAX_CALL_DEPTH, MAX_LIST_ITEMS};
use crate::fuse::code::Op;
use crate::fuse::program::Program;
use crate::fuse::rules::maths::{self, Function};

#[derive(Clone, Copy)]
pub(super) enum Pause {
    Spent,
    Yield,
    /// The current instruction is still to be run and paid for.
    Unusual,
}

/// The index of an item or a letter. Any position that is not a number from 1 on is past the end.
#[inline(always)]
fn index_at(position: Word) -> usize {
    (position.float() as i32 as u32).wrapping_sub(1) as usize
}

impl Engine {
    #[inline(never)]
    pub(super) fn run_hot(&mut self, program: &Program) -> Pause {
        let Self { registers, lists, texts, context, passes, redraw, .. } = self;
        let (code, registers) = (program.code.as_slice(), registers.as_mut_slice());
        let (mut address, mut fuel) = (context.address as usize, self.fuel);

        let pause = loop {
            if fuel <= 0 {
                cold_path();
                break Pause::Spent;
            }
            let instruction = &code[address];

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
            macro_rules! or_leave {
                ($option:expr) => {
                    match $option {
                        Some(usual) => usual,
                        None => {
                            cold_path();
                            break Pause::Unusual;
                        }
                    }
                };
            }
            /// Stores a result. NaN may have come from an operand that is no number.
            macro_rules! give {
                ($number:expr) => {
                    register!(0) = or_leave!(Word::real($number))
                };
            }
            macro_rules! jump {
                ($address:expr) => {{
                    address = $address;
                    fuel -= 1;
                    continue;
                }};
            }
            macro_rules! jump_and_yield {
                ($address:expr) => {{
                    address = $address;
                    fuel -= 1;
                    break Pause::Yield;
                }};
            }
            macro_rules! jump_if {
                ($operator:tt) => {{
                    let (left, right) = (register!(0).float(), register!(1).float());
                    if left.is_nan() | right.is_nan() {
                        let order = or_leave!(register!(0).compare_letters(register!(1)));
                        if (order as i8) $operator 0 {
                            jump!(operand!(2));
                        }
                    } else if left $operator right {
                        // This keeps it a branch, which the processor can predict.
                        cold_path();
                        jump!(operand!(2));
                    }
                }};
            }

            match instruction.op {
                Op::Move => register!(0) = register!(1),
                Op::Add => give!(register!(1).float() + register!(2).float()),
                Op::Subtract => give!(register!(1).float() - register!(2).float()),
                Op::Multiply => give!(register!(1).float() * register!(2).float()),
                Op::Divide => give!(register!(1).float() / register!(2).float()),
                Op::Modulo => {
                    give!(or_leave!(maths::whole_modulo(
                        register!(1).float(),
                        register!(2).float()
                    )));
                }
                Op::Round => give!(maths::round(register!(1).float())),
                Op::Math if operand!(1) == Function::Floor as usize => {
                    give!(maths::floor(register!(2).float()))
                }
                Op::Math if operand!(1) == Function::Abs as usize => {
                    give!(register!(2).float().abs())
                }

                Op::Letter => {
                    let units = texts.stored(or_leave!(register!(1).handle()));
                    register!(0) = Word::letter(*or_leave!(units.get(index_at(register!(2)))));
                }
                Op::Length => {
                    register!(0) = Word::count(or_leave!(texts.length_of_text(register!(1))))
                }

                Op::Jump => jump!(operand!(0)),
                Op::JumpIf | Op::JumpUnless => {
                    if or_leave!(register!(0).truth()) == (instruction.op == Op::JumpIf) {
                        jump!(operand!(1));
                    }
                }
                Op::JumpEqual => jump_if!(==),
                Op::JumpNotEqual => jump_if!(!=),
                Op::JumpLess => jump_if!(<),
                Op::JumpNotLess => jump_if!(>=),
                Op::CountDown => match register!(0).float() {
                    count if count >= 1.0 => give!(count - 1.0),
                    _ => jump!(operand!(1)),
                },
                Op::Pass => {
                    if context.warp > 0 {
                        *passes -= 1;
                        if *passes > 0 {
                            jump!(operand!(0));
                        }
                        *redraw = true;
                    }
                    jump_and_yield!(operand!(0));
                }

                Op::Call => {
                    let call = &program.calls[operand!(1)];
                    let (stack, kept) = (&mut context.stack, call.kept as usize);
                    let base = stack.len();
                    or_leave!(
                        (context.depth < MAX_CALL_DEPTH && stack.capacity() - base > kept)
                            .then_some(())
                    );
                    for local in &registers[..kept] {
                        stack.push(*local);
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
                    context.depth += 1;
                    if call.warps || context.warp > 0 {
                        context.warp += 1;
                    } else if call.is_self_call {
                        jump_and_yield!(call.entry as usize);
                    }
                    jump!(call.entry as usize);
                }
                Op::Return => {
                    let result = register!(0);
                    let call = &program.calls[or_leave!(context.stack.pop()).index()];
                    context.pop_into(&mut registers[..call.kept as usize]);
                    registers[call.result as usize] = result;
                    context.depth -= 1;
                    context.warp = context.warp.saturating_sub(1);
                    jump!(call.resume as usize);
                }

                Op::Item => {
                    register!(0) = *or_leave!(lists[operand!(1)].get(index_at(register!(2))))
                }
                Op::Replace => {
                    *or_leave!(lists[operand!(0)].get_mut(index_at(register!(1)))) = register!(2)
                }
                Op::Push => {
                    let items = &mut lists[operand!(0)];
                    or_leave!((items.len() < items.capacity().min(MAX_LIST_ITEMS)).then_some(()));
                    items.push(register!(1));
                }
                Op::Count => register!(0) = Word::count(lists[operand!(1)].len()),
                _ => break Pause::Unusual,
            }
            address += 1;
            fuel -= 1;
        };
        (context.address, self.fuel) = (address as u32, fuel);
        pause
    }
}
