//! Compile-time calls, which all run on one machine.

use assemble_runtime::Stop;
use assemble_runtime::io::{Incoming, Input, IoError, Output};
use assemble_runtime::masfix::instruction::Instruction;
use assemble_runtime::masfix::{self, MEMORY_WORDS, State};

use super::Expander;
use crate::diagnostic::Problem;
use crate::masfix::assemble::Unit;
use crate::masfix::errors::{Failure, Outcome};
use crate::masfix::token::Token;
use crate::support::Name;
use crate::{Files, Limit, Options};

const DEFAULT_MAX_STEPS: u64 = 100_000_000;

/// Assembling and starting a call costs as much as walking this many tokens, and this many more
/// for each of its own.
const CALL_WORK: usize = 12;
const WORK_PER_TOKEN: usize = 3;

/// How much output all calls together may turn into notes, and how much one note holds.
const MAX_PRINTED_BYTES: usize = 1 << 20;
const MAX_NOTE_BYTES: usize = 4000;

pub(super) struct CompileTime {
    state: State,
    /// Empty until the first call.
    memory: Vec<u16>,
    max_steps: u64,
    printed: Printed,
    /// The machine was shown the next byte of the input, which is still there.
    has_peeked: bool,
}

impl CompileTime {
    pub fn new(options: &Options) -> Self {
        Self {
            state: State::default(),
            memory: Vec::new(),
            max_steps: options.limit_or(Limit::CompileSteps, DEFAULT_MAX_STEPS),
            printed: Printed { bytes: Vec::new(), total: 0 },
            has_peeked: false,
        }
    }
}

impl Expander<'_, '_, '_> {
    /// Runs the block at `start` of the output, and gives the digits of `r`.
    pub(super) fn run_call(&mut self, start: usize, call: &Token) -> Outcome<Name> {
        self.charge(CALL_WORK + (self.output.len() - start) * WORK_PER_TOKEN, call)?;
        let entry = self.compiler.assembly.code.len();
        self.compiler.assemble(&self.output[start + 1..], Unit::Call)?;
        // After an error, neither the code nor the memory is what the program meant.
        let outcome = if self.compiler.session.has_errors() {
            Err(Failure::Item)
        } else {
            self.run_from(entry, call)
        };
        self.compiler.assembly.truncate(entry);
        outcome?;
        Ok(self.compiler.names.intern(&self.compile_time.state.r.to_string()))
    }

    /// Leaves the input as the calls left it: a byte that they only looked at stays in it.
    pub(super) fn release_input(&mut self) {
        if self.compile_time.has_peeked && self.compile_time.state.lookahead.is_none() {
            self.compiler.session.sources.files.input_byte();
        }
    }

    fn run_from(&mut self, entry: usize, call: &Token) -> Outcome {
        let assembly = &self.compiler.assembly;
        // Most calls never leave their body, and need not pay for each `end` of the finished files.
        let needs_end = assembly.end_use_count() > 0
            && (assembly.uses_end_from(entry)
                || assembly.code[entry..]
                    .iter()
                    .any(|it| Instruction::decode(*it).is_some_and(|it| it.action.jumps())));
        if needs_end {
            self.charge(assembly.end_use_count() / 8, call)?;
            self.compiler.resolve_end(false)?;
        }

        let CompileTime { state, memory, max_steps, printed, has_peeked } = &mut self.compile_time;
        if memory.is_empty() {
            *memory = vec![0; MEMORY_WORDS];
        }
        state.p = entry as u32;
        let (code, budget) = (&self.compiler.assembly.code, *max_steps - state.steps);
        let mut input = Borrowed { files: self.compiler.session.sources.files, has_peeked };
        let printed_before = printed.total;
        // The only fault that can happen is a jump out of range, which just ends the call.
        let stop = masfix::run(code, memory, state, budget, &mut input, printed);
        if printed.total > printed_before {
            self.report_printed(printed_before, call);
        }
        if !matches!(stop, Stop::BudgetSpent) {
            return Ok(());
        }
        let max = self.compile_time.max_steps;
        let message = format!(
            "compile-time calls are over their limit of {max} steps, and this one has not ended"
        );
        let problem = Problem::error(call.span, message).raised_by(Limit::CompileSteps);
        Err(self.compiler.give_up(problem, call.call))
    }

    fn report_printed(&mut self, printed_before: usize, call: &Token) {
        let bytes = std::mem::take(&mut self.compile_time.printed.bytes);
        let text = String::from_utf8_lossy(&bytes);
        let mut rest = &*text;
        while !rest.is_empty() {
            let mut end = rest.floor_char_boundary(MAX_NOTE_BYTES);
            if end < rest.len() {
                end = rest[..end].rfind('\n').map_or(end, |line_end| line_end + 1);
            }
            let note;
            (note, rest) = rest.split_at(end);
            self.compiler.report(Problem::remark(call.span, note.trim_matches('\n')), call.call);
        }
        if (printed_before..self.compile_time.printed.total).contains(&MAX_PRINTED_BYTES) {
            let message = format!(
                "only the first {MAX_PRINTED_BYTES} bytes of compile-time output are shown"
            );
            self.compiler.report(Problem::remark(call.span, message), call.call);
        }
    }
}

struct Printed {
    /// What the present call has written.
    bytes: Vec<u8>,
    total: usize,
}

impl Output for Printed {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        if self.total < MAX_PRINTED_BYTES {
            self.bytes.extend_from_slice(&bytes[..bytes.len().min(MAX_PRINTED_BYTES - self.total)]);
        }
        self.total = self.total.saturating_add(bytes.len());
        Ok(())
    }
}

/// The front end's input. The program reads on where the calls stop, so a byte is only taken out
/// when the machine asks for the one after it.
struct Borrowed<'a> {
    files: &'a dyn Files,
    has_peeked: &'a mut bool,
}

impl Input for Borrowed<'_> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        let next = self.files.input_byte();
        *self.has_peeked = false;
        Ok(next.map_or(Incoming::End, Incoming::Byte))
    }
}
