//! Valid Masfix images, rich in what the fast engines treat specially: idioms, loops and calls.

use std::fmt;

use assemble_runtime::image::{Kind, header};
use assemble_runtime::masfix::idioms::{self, IDIOMS};
use assemble_runtime::masfix::instruction::{
    Action, Condition, Data, Encoded, Instruction, MAX_INSTRUCTIONS, Operand, Operator, Reading,
    Register, Writing, field,
};

use crate::engines::Choices;

const MAX_LENGTH: usize = 80;

/// Programs mostly keep to these words, so that their loads meet their stores.
const BUSY_WORDS: usize = 6;

/// No idiom has this number, so a machine that finds it keeps to the plain interpreter.
const UNTRUE_HINT: u16 = idioms::SLOTS as u16;

pub(super) struct Program {
    pub image: Vec<u8>,
    /// The same instructions, for the plain interpreter.
    pub plain_image: Vec<u8>,
    /// What was chosen. Before it, from address 0 to `start`, is only filling.
    code: Vec<Encoded>,
    start: usize,
    length: usize,
}

impl Program {
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let length = 1 + choices.below(MAX_LENGTH);
        // A few end at the last address that there is, or just before it.
        let is_high = choices.one_in(64);
        let start = if is_high { MAX_INSTRUCTIONS - length - choices.below(2) } else { 0 };
        let mut program =
            Self { image: Vec::new(), plain_image: Vec::new(), code: Vec::new(), start, length };
        while program.code.len() < length {
            let piece = program.piece(choices);
            program.code.extend(piece);
        }
        program.code.truncate(length);
        if !choices.one_in(4) {
            program.code[length - 1] = set(Register::P, start as u16);
        }
        let mut code = vec![set(Register::P, start as u16); start];
        code.extend(&program.code);
        drop_untrue_hints(&mut code[start..]);
        assert!(idioms::hints_are_true(&code));
        program.image = image(&code);
        field::set_hint(&mut code[0], UNTRUE_HINT);
        assert!(!idioms::hints_are_true(&code));
        program.plain_image = image(&code);
        program
    }

    /// The address of one of its instructions.
    pub fn address(&self, choices: &mut Choices<'_>) -> u16 {
        (self.start + choices.below(self.length)) as u16
    }

    fn address_ahead(&self, choices: &mut Choices<'_>) -> u16 {
        let offset = self.code.len() + idioms::MAX_LENGTH + choices.below(8);
        (self.start + offset.min(self.length - 1)) as u16
    }

    fn piece(&self, choices: &mut Choices<'_>) -> Vec<Encoded> {
        match choices.below(16) {
            0..4 => self.idiom(choices),
            4..7 => self.accesses(choices),
            7 => {
                let back = (self.start + self.code.len() + 2) as u16;
                let link = choices.pick(&[Register::M, Register::R]);
                let routine = self.address(choices);
                vec![set(link, back), set(Register::P, routine)]
            }
            _ => {
                let action = action(choices);
                let operand =
                    if action.takes_operand() { operand(choices) } else { Operand::Immediate };
                vec![self.instruction(action, operand, choices)]
            }
        }
    }

    /// Uses of the busy words, by constants and by pointers that may or may not be the same.
    fn accesses(&self, choices: &mut Choices<'_>) -> Vec<Encoded> {
        let mut code = Vec::new();
        for _ in 0..2 + choices.below(4) {
            let pointer =
                Operand::Computed(choices.pick(&[Register::R, Register::M]), Operator::And);
            let operand = choices.pick(&[Operand::Immediate, pointer]);
            let immediate = choices.below(4) as u16;
            code.push(
                Instruction { action: Action::Set(Register::H, None), operand, immediate }.encode(),
            );
            let (action, source) = choices.pick(&[
                (Action::Set(Register::M, Some(Operator::Add)), Register::P),
                (Action::Set(Register::M, None), Register::R),
                (Action::Set(Register::R, Some(Operator::Add)), Register::M),
                (Action::Write(Writing::Number), Register::M),
            ]);
            code.push(self.instruction(action, Operand::Register(source), choices));
        }
        code
    }

    /// It is empty for a vacant slot of the table.
    fn idiom(&self, choices: &mut Choices<'_>) -> Vec<Encoded> {
        let hint = choices.below(idioms::SLOTS);
        let mut code = Vec::new();
        for form in IDIOMS[hint].instructions() {
            let Instruction { mut action, operand, .. } = Instruction::decode(form);
            if let Action::Branch(_, condition) | Action::Compare { condition, .. } = &mut action {
                // An idiom also stands for the opposite, which is the next condition.
                *condition = Condition::ALL[*condition as usize + choices.below(2)];
            }
            code.push(self.instruction(action, operand, choices));
        }
        if let Some(first) = code.first_mut() {
            field::set_hint(first, hint as u16);
        }
        code
    }

    fn instruction(&self, action: Action, operand: Operand, choices: &mut Choices<'_>) -> Encoded {
        let is_target = operand == Operand::Immediate
            && matches!(action, Action::Set(Register::P, None) | Action::Branch(..));
        let mut instruction = Instruction { action, operand, immediate: 0 };
        if instruction.takes_immediate() {
            instruction.immediate = match choices.below(16) {
                0 => choices.word() as u16,
                1 => (self.start + self.length + choices.below(2)) as u16,
                2 => self.address(choices),
                // Most lead forwards, or the program would soon be caught in one small loop.
                3..12 if is_target => self.address_ahead(choices),
                _ if is_target => self.address(choices),
                3..7 => choices.word() as u16,
                _ => choices.below(BUSY_WORDS) as u16,
            };
        }
        instruction.encode()
    }
}

impl fmt::Display for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (address, encoded) in (self.start..).zip(&self.code) {
            writeln!(formatter, "{address:5}  {}", Instruction::decode(encoded))?;
        }
        Ok(())
    }
}

fn action(choices: &mut Choices<'_>) -> Action {
    let data = choices.pick(Data::ALL);
    let register = choices.pick(&[Register::H, Register::M, Register::R]);
    match choices.below(32) {
        0 => Action::Set(Register::P, None),
        1 => Action::Set(Register::P, Some(choices.pick(Operator::ALL))),
        2 | 3 => Action::Branch(data, choices.pick(Condition::ALL)),
        4..8 => {
            let tested = choices.pick(Data::ALL);
            Action::Compare { into: data, tested, condition: choices.pick(Condition::ALL) }
        }
        8 | 9 => Action::Write(choices.pick(Writing::ALL)),
        10 => Action::Read(choices.pick(Reading::ALL), data),
        11 => choices.pick(&[Action::SkipLine, Action::Swap, Action::Swap]),
        12..20 => Action::Set(register, None),
        _ => Action::Set(register, Some(choices.pick(Operator::ALL))),
    }
}

fn operand(choices: &mut Choices<'_>) -> Operand {
    match choices.below(3) {
        0 => Operand::Immediate,
        1 => Operand::Register(choices.pick(Register::ALL)),
        _ => Operand::Computed(choices.pick(Register::ALL), choices.pick(Operator::ALL)),
    }
}

fn set(register: Register, immediate: u16) -> Encoded {
    Instruction { action: Action::Set(register, None), operand: Operand::Immediate, immediate }
        .encode()
}

/// The last idiom may have lost its end.
fn drop_untrue_hints(code: &mut [Encoded]) {
    for address in (0..code.len()).rev().take(idioms::MAX_LENGTH) {
        if !idioms::hints_are_true(&code[address..]) {
            field::set_hint(&mut code[address], 0);
        }
    }
}

fn image(code: &[Encoded]) -> Vec<u8> {
    [&header(Kind::Masfix, code.as_flattened())[..], code.as_flattened()].concat()
}
