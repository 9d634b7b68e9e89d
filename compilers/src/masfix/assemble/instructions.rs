//! The second pass: checks a statement's mnemonic against its immediate, and finds its value.

use assemble_runtime::masfix::instruction::{Action, Instruction, Operand};

use super::Unit;
use super::statements::Statement;
use crate::diagnostic::Problem;
use crate::masfix::identifier::is_name;
use crate::masfix::mnemonic::{self, Flaw};
use crate::masfix::token::{self, Kind, Token};
use crate::masfix::{Compiler, habits, lexer};
use crate::session::{Failure, Outcome};
use crate::support::Name;

impl Compiler<'_, '_> {
    /// The next instruction of the program, and the label that it uses.
    pub(super) fn instruction(
        &mut self,
        statement: &Statement<'_>,
        unit: Unit,
    ) -> Outcome<(Instruction, Option<Name>)> {
        let mut instruction = self.mnemonic(statement)?;
        let flaw = match (statement.immediate, statement.excess) {
            (_, Some(excess)) => {
                format!(
                    "is followed by `{}`, but a line holds one instruction with at most one immediate",
                    &self.names[excess]
                )
            }
            (Some((run, text)), _) if instruction.takes_immediate() => {
                let label;
                (instruction.immediate, label) = self.immediate(statement, run, text, unit)?;
                return Ok((instruction, label));
            }
            (None, _) if !instruction.takes_immediate() => {
                self.warn_if_idle(statement, instruction);
                return Ok((instruction, None));
            }
            (Some(_), _) if instruction.action.takes_operand() => {
                "takes no immediate: its operand is the register that it names".to_owned()
            }
            (Some(_), _) => "takes no immediate".to_owned(),
            (None, _) if instruction.operand == Operand::Immediate => {
                "needs an operand: an immediate, or a register as a suffix".to_owned()
            }
            (None, _) => "needs an immediate for the operation that it ends in".to_owned(),
        };
        Err(self.reject(statement, format!("`{}` {flaw}", &self.names[statement.mnemonic])))
    }

    /// Reports an error in an instruction. It starts at the mnemonic, wherever the cause is.
    pub(super) fn reject(&mut self, statement: &Statement<'_>, message: String) -> Failure {
        self.reject_with(statement, Problem::error(self.extent(statement.tokens), message))
    }

    fn reject_with(&mut self, statement: &Statement<'_>, mut problem: Problem) -> Failure {
        let extent = self.extent(statement.tokens);
        if let Some((run, _)) = statement.immediate
            && !(extent.start..extent.end).contains(&run[0].span.start)
        {
            problem = problem.related(self.extent(run), "the immediate");
        }
        let problem = problem.suggesting(self.mnemonic_meant(statement).as_deref());
        self.fail_with(statement.tokens, problem, statement.tokens[0].call)
    }

    /// There is none for an instruction of the library, which the user cannot respell.
    fn mnemonic_meant(&self, statement: &Statement<'_>) -> Option<String> {
        let mut words = Vec::new();
        let mut rest = statement.tokens;
        while !rest.is_empty() {
            let run = token::take_run(&mut rest);
            let is_last = rest.is_empty();
            words.push(match run {
                _ if words.len() == habits::MAX_INSTRUCTION_WORDS => return None,
                [word] if word.is_plain() => &self.names[word.text],
                // Any immediate, as this can be no part of a mnemonic.
                _ if is_last => "0",
                _ => return None,
            });
        }
        habits::mnemonic_meant(&words).filter(|_| !self.is_built_in(statement.tokens[0].span))
    }

    fn mnemonic(&mut self, statement: &Statement<'_>) -> Outcome<Instruction> {
        let slot = statement.mnemonic.0 as usize;
        let known = self.assembly.mnemonics.as_slice();
        if slot < known.len()
            && let Some(instruction) = known[slot]
        {
            return Ok(instruction);
        }
        match mnemonic::parse(&self.names[statement.mnemonic]) {
            Ok(instruction) => {
                if known.len() <= slot {
                    self.assembly.mnemonics.resize(slot * 2 + 1, None);
                }
                self.assembly.mnemonics[slot] = Some(instruction);
                Ok(instruction)
            }
            Err(flaw) => Err(self.bad_mnemonic(statement, flaw)),
        }
    }

    fn bad_mnemonic(&mut self, statement: &Statement<'_>, flaw: Flaw) -> Failure {
        let text = &self.names[statement.mnemonic];
        let tokens = token::take_run(&mut { statement.tokens });
        let mut problem =
            Problem::error(self.extent(tokens), format!("unknown instruction `{text}`"));
        if let Some(label) = text.strip_suffix(':').filter(|label| is_name(label)) {
            problem = problem
                .suggesting(Some(&format!(":{label}")))
                .note("the colon of a label comes before its name");
            let label = label.to_owned();
            let label = self.names.intern(&label);
            self.assembly.labels.excuse(label);
            return self.fail_with(tokens, problem, tokens[0].call);
        }
        problem = problem
            .suggest(text, mnemonic::common().iter().map(String::as_str))
            .suggesting(self.mnemonic_meant(statement).as_deref());
        let advice = match flaw {
            Flaw::UnknownBase => {
                "an instruction starts with mov, str, ld, jmp, b, l, s, swap, outu, outc, inc, ipc, \
                 inu or inl"
            }
            Flaw::Condition => {
                "after b, l or s come r, m or neither, and then eq, ne, lt, le, gt, ge, ab, ae, bl \
                 or be"
            }
            Flaw::Modifier => "only mov, str, ld and jmp take an operation before their operand",
            Flaw::Suffix => "a mnemonic can end in h, m, r or p, and then one of a s t & | ^ < > .",
            Flaw::Destination => "input goes to r or m, with no operation",
            Flaw::Operand => "inl and swap take no suffix",
        };
        self.fail_with(tokens, problem.note(advice), tokens[0].call)
    }

    fn immediate(
        &mut self,
        statement: &Statement<'_>,
        run: &[Token],
        name: Name,
        unit: Unit,
    ) -> Outcome<(u16, Option<Name>)> {
        let text = &self.names[name];
        let message = match run[0].kind {
            Kind::Char => return Ok((lexer::char_code(text).unwrap_or(0).into(), None)),
            Kind::Number | Kind::NumberAndMore => match decimal(text) {
                Ok(value) => return Ok((value, None)),
                Err(flaw) => format!("the immediate `{text}` {flaw}"),
            },
            Kind::String => format!("the string `\"{text}\"` cannot be an immediate"),
            _ => match self.assembly.labels.address(name).map(u16::try_from) {
                Some(Ok(address)) => {
                    if name == self.assembly.labels.end {
                        self.assembly.end_uses.push(self.assembly.code.len());
                    }
                    return Ok((address, Some(name)));
                }
                Some(Err(_)) => {
                    format!("the label `{text}` is at 65536, which does not fit in a word")
                }
                None if is_name(text) => {
                    let problem = self.unknown_label(name, self.extent(statement.tokens), unit);
                    return Err(problem.map_or(Failure::Item, |it| self.reject_with(statement, it)));
                }
                None => match text.strip_prefix('-').map(decimal) {
                    Some(Ok(magnitude)) => {
                        format!(
                            "the immediate `{text}` is negative: write {}",
                            magnitude.wrapping_neg()
                        )
                    }
                    _ if decimal(text).is_ok() => {
                        format!(
                            "`{text}` starts in brackets, so it is read as a label and not a number"
                        )
                    }
                    _ => format!("the immediate `{text}` is neither a number, a char nor a label"),
                },
            },
        };
        let meant = habits::immediate_meant(run[0].kind, text);
        let problem = Problem::error(self.extent(statement.tokens), message);
        Err(self.reject_with(statement, problem.suggesting(meant.as_deref())))
    }

    fn warn_if_idle(&mut self, statement: &Statement<'_>, instruction: Instruction) {
        if let (Action::Set(to, None), Operand::Register(from)) =
            (instruction.action, instruction.operand)
            && to == from
            && !instruction.action.jumps()
        {
            let problem = Problem::warning(
                self.extent(statement.tokens),
                format!("`{instruction}` does nothing"),
            );
            self.report(problem, statement.tokens[0].call);
        }
    }
}

fn decimal(text: &str) -> Result<u16, &'static str> {
    let (mut digits, mut value) = (text.as_bytes(), 0);
    while let [digit @ b'0'..=b'9', others @ ..] = digits {
        if value <= u16::MAX as u32 {
            value = value * 10 + (*digit - b'0') as u32;
        }
        digits = others;
    }
    match text.as_bytes() {
        _ if !digits.is_empty() => Err("is not a decimal number"),
        [] => Err("is empty"),
        [b'0', _, ..] => Err("has a leading zero"),
        _ if value > u16::MAX as u32 => Err("is above 65535"),
        _ => Ok(value as u16),
    }
}
