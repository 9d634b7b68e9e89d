//! A loaded instruction as text, for traces and debuggers.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Value;
use super::code::{Instruction, Op, Operand};
use super::engine::Engine;
use super::program::Program;
use super::rules::maths::Function;

/// A constant is cut to this many characters.
const MAX_SHOWN: usize = 80;

pub(super) fn disassemble(program: &Program, engine: &Engine, instruction: Instruction) -> String {
    let register = |index: &u32| {
        let index = *index as usize;
        let owner = program.targets.iter().find(|target| target.registers().contains(&index));
        match owner {
            Some(target) => target.variables[index - target.first_register].declared.clone(),
            None if index < program.first_constant => format!("r{index}"),
            None => match engine.texts.value(engine.registers[index]) {
                Value::Text(text) => {
                    format!("{:?}", text.chars().take(MAX_SHOWN).collect::<String>())
                }
                plain => plain.to_string(),
            },
        }
    };
    let Instruction { op, operands } = instruction;
    let operand = |(operand, kind): (&u32, &Operand)| match kind {
        Operand::Out | Operand::In => register(operand),
        Operand::List => {
            let mut lists = program.targets.iter().flat_map(|target| &target.lists);
            lists.nth(*operand as usize).map(|names| names.declared.clone()).unwrap_or_default()
        }
        Operand::Routine => program.calls[*operand as usize].entry.to_string(),
        Operand::Function => Function::ALL[*operand as usize].1.into(),
        Operand::Address | Operand::Count => operand.to_string(),
    };
    let mut shown: Vec<String> = operands.iter().zip(op.operands()).map(operand).collect();
    if op == Op::Call {
        shown.extend(program.calls[operands[1] as usize].arguments.iter().map(register));
    }
    format!("{op:?} {}", shown.join(", ")).trim_end().into()
}
