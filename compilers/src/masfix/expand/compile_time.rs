//! Compile-time calls, which all run on one machine.

use assemble_runtime::io::{Incoming, Input, IoError, Output};
use assemble_runtime::masfix::instruction::Instruction;
use assemble_runtime::masfix::{MEMORY_WORDS, State};

use super::Expander;
use super::interpreter::{self, Allowance, Spent};
use crate::diagnostic::Problem;
use crate::masfix::assemble::Unit;
use crate::masfix::token::Token;
use crate::session::{Failure, Outcome};
use crate::support::Name;
use crate::{Files, Limit, Options};

const DEFAULT_MAX_STEPS: u64 = 100_000_000;

/// Assembling and starting a call costs as much as walking this many tokens, and this many more
/// for each of its own.
const CALL_WORK: usize = 12;
const WORK_PER_TOKEN: usize = 3;

/// How much output all calls together may turn into notes, and how much one note holds.
const MAX_SHOWN_BYTES: usize = 1 << 20;
const MAX_NOTE_BYTES: usize = 4000;

/// Input and output are slow, so an endless loop with either is stopped sooner: at a read, or a
/// printed byte, for this many steps of the limit.
const STEPS_PER_TRANSFER: u64 = 20;

pub(super) struct CompileTime {
    state: State,
    /// Made by the first call.
    memory: Option<Box<[u16; MEMORY_WORDS]>>,
    max_steps: u64,
    allowance: Allowance,
    printed: Printed,
    cursor: Cursor,
}

/// What the machine has seen of the front end's input since the last byte that was taken from it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cursor {
    Nothing,
    NextByte,
    End,
}

impl CompileTime {
    pub fn new(options: &Options) -> Self {
        let max_steps = options.limit_or(Limit::CompileSteps, DEFAULT_MAX_STEPS);
        let transfers = (max_steps / STEPS_PER_TRANSFER).max(MAX_SHOWN_BYTES as u64);
        let max = usize::try_from(transfers).unwrap_or(usize::MAX);
        Self {
            state: State::default(),
            memory: None,
            max_steps,
            allowance: Allowance { steps: max_steps, reads: transfers },
            printed: Printed { bytes: Vec::new(), total: 0, max },
            cursor: Cursor::Nothing,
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
        if self.compile_time.cursor == Cursor::NextByte
            && self.compile_time.state.lookahead.is_none()
        {
            self.compiler.session.sources.files.input_byte();
        }
    }

    fn run_from(&mut self, entry: usize, call: &Token) -> Outcome {
        let assembly = &self.compiler.assembly;
        // Most calls never leave their body, and need not pay for each `end` of the finished files.
        let needs_end = assembly.end_use_count() > 0
            && (assembly.uses_end_from(entry)
                || assembly.code[entry..].iter().any(|it| Instruction::decode(it).action.jumps()));
        if needs_end {
            self.charge(assembly.end_use_count() / 8, call)?;
            self.compiler.resolve_end(false)?;
        }

        let CompileTime { state, memory, max_steps, allowance, printed, cursor } =
            &mut self.compile_time;
        let memory = memory.get_or_insert_with(|| Box::new([0; MEMORY_WORDS]));
        state.p = entry as u32;
        let code = &self.compiler.assembly.code;
        let mut input = Borrowed { files: self.compiler.session.sources.files, cursor };
        let (printed_before, max_steps, max_transfers) = (printed.total, *max_steps, printed.max);
        let outcome = interpreter::run(code, memory, allowance, (state, &mut input, printed));
        if printed.total > printed_before {
            self.report_printed(printed_before, call);
        }
        let limit = match outcome {
            Ok(()) => return Ok(()),
            Err(Spent::Steps) => format!("{max_steps} steps"),
            Err(Spent::Reads) => format!("{max_transfers} reads"),
            Err(Spent::Output) => format!("{max_transfers} printed bytes"),
        };
        let message = format!(
            "compile-time calls are over their limit of {limit}, and this one has not ended"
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
        if (printed_before..self.compile_time.printed.total).contains(&MAX_SHOWN_BYTES) {
            let message =
                format!("only the first {MAX_SHOWN_BYTES} bytes of compile-time output are shown");
            self.compiler.report(Problem::remark(call.span, message), call.call);
        }
    }
}

struct Printed {
    /// What the present call has written.
    bytes: Vec<u8>,
    total: usize,
    max: usize,
}

impl Output for Printed {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        if self.total < MAX_SHOWN_BYTES {
            self.bytes.extend_from_slice(&bytes[..bytes.len().min(MAX_SHOWN_BYTES - self.total)]);
        }
        self.total = self.total.saturating_add(bytes.len());
        if self.total <= self.max { Ok(()) } else { Err(IoError) }
    }
}

/// The front end's input. The program reads on where the calls stop, so a byte is only taken out
/// when the machine asks for the one after it.
struct Borrowed<'a> {
    files: &'a dyn Files,
    cursor: &'a mut Cursor,
}

impl Input for Borrowed<'_> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        match self.cursor {
            Cursor::Nothing => {}
            Cursor::NextByte => drop(self.files.input_byte()),
            Cursor::End => return Ok(Incoming::End),
        }
        let next = self.files.peek_input_byte();
        *self.cursor = if next.is_some() { Cursor::NextByte } else { Cursor::End };
        Ok(next.map_or(Incoming::End, Incoming::Byte))
    }
}
