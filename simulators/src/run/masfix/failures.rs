//! Notices when the library gives up, as on a failed assertion.
//!
//! It then prints an error code and ends the program normally, so the machine's last state tells
//! nothing. The program is therefore run with a trap in each jump that starts such an end: it aims
//! beyond the program, which costs nothing until it is taken. The fault gives the place for a note,
//! and the jump is then made as it was written.

use std::borrow::Cow;

use assemble_compilers::Severity;
use assemble_runtime::Stop;
use assemble_runtime::image::{self, HEADER_BYTES, Kind};
use assemble_runtime::masfix::Fault;
use assemble_runtime::masfix::instruction::{Action, Encoded, field};

use super::Run;
use crate::run::Job;

const TRAP_TARGET: u16 = u16::MAX;

pub(super) fn image_with_traps<'a>(job: &'a Job<'_>) -> Cow<'a, [u8]> {
    let traps = traps(job);
    if traps.is_empty() {
        return Cow::Borrowed(&job.bytes);
    }
    let mut code: Vec<Encoded> = job.bytes[HEADER_BYTES..].as_chunks().0.to_vec();
    for address in traps {
        field::set_immediate(&mut code[*address as usize], TRAP_TARGET);
    }
    let code = code.as_flattened();
    Cow::Owned([&image::header(Kind::Masfix, code)[..], code].concat())
}

/// None for a program that is so long that no jump can pass its end.
fn traps<'a>(job: &'a Job<'_>) -> &'a [u64] {
    let length = job.bytes.len().saturating_sub(HEADER_BYTES) / size_of::<Encoded>();
    match &job.program {
        Some(program) if length < usize::from(TRAP_TARGET) => program.failure_jumps(),
        _ => &[],
    }
}

impl Run<'_> {
    pub(super) fn is_at_trap(&self) -> bool {
        traps(self.job).contains(&self.machine.pc().into())
    }

    /// Notes the failure, and takes the step that the trap stopped.
    pub(super) fn pass_trap(&mut self) -> Stop<Fault> {
        let Some(jump) = self.instruction(self.machine.pc()) else { return Stop::Halted };
        // A failed assertion goes on to an error, which is no news.
        if self.note.is_none() {
            let message = match jump.action {
                Action::Branch(..) => "an assertion failed, which ends the program",
                _ => "the library ends the program with an error",
            };
            let mut note = self.diagnostic(Severity::Note, message);
            // The use of `assert` or `error` says more than the jump in its body.
            if !note.calls.is_empty() {
                note.location = Some(note.calls.remove(0).location);
            }
            self.note = Some(note);
        }
        let state = self.machine.state_mut();
        state.p = jump.immediate.into();
        state.steps += 1;
        self.machine.run(0, &mut (), &mut ())
    }
}
