//! What each instruction does to the registers, for both interpreters.

use super::instruction::{Action, Data, Operand, Register};

pub(super) struct Registers<'a> {
    pub h: u16,
    pub m: &'a mut u16,
    pub r: u16,
    pub p: u16,
}

/// What is left to do after an instruction. For any but `Next`, no register has changed.
pub(super) enum Flow {
    Next,
    Jump(u16),
    /// It is one of input or output.
    Outside,
}

// Optimised, these are inlined where most arguments are constants, and little is left of them.
impl Registers<'_> {
    #[inline(always)]
    fn get(&self, register: Register) -> u16 {
        match register {
            Register::H => self.h,
            Register::M => *self.m,
            Register::R => self.r,
            Register::P => self.p,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn evaluate(&self, operand: Operand, immediate: u16) -> u16 {
        match operand {
            Operand::Immediate => immediate,
            Operand::Register(source) => self.get(source),
            Operand::Computed(source, operator) => operator.apply(self.get(source), immediate),
        }
    }

    /// With `opposite`, the action's condition is turned round.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn act(&mut self, action: Action, opposite: bool, operand: u16) -> Flow {
        match action {
            Action::Set(register, modifier) => {
                let value = match modifier {
                    Some(operator) => operator.apply(self.get(register), operand),
                    None => operand,
                };
                match register {
                    Register::H => self.h = value,
                    Register::M => *self.m = value,
                    Register::R => self.r = value,
                    Register::P => return Flow::Jump(value),
                }
            }
            Action::Branch(tested, condition) => {
                let tested = if let Data::R = tested { self.r } else { *self.m };
                if condition.holds(tested, 0) != opposite {
                    return Flow::Jump(operand);
                }
            }
            Action::Compare { into, tested, condition } => {
                let tested = if let Data::R = tested { self.r } else { *self.m };
                let answer = (condition.holds(tested, operand) != opposite) as u16;
                if let Data::R = into { self.r = answer } else { *self.m = answer }
            }
            Action::Swap => (self.r, *self.m) = (*self.m, self.r),
            Action::Write(_) | Action::Read(..) | Action::SkipLine => return Flow::Outside,
        }
        Flow::Next
    }
}
