//! NFC has two boards: on one the debug output reads back, and on the other it reads as 0.
//! This chooses between them, and tells when the program seems to be for the other one.

use assemble_compilers::{Diagnostic, Severity};
use assemble_runtime::nfc::{Instruction, Port, ROM_BYTES};

use crate::run::Job;

/// A driver that reads the port by mistake does so in a macro, all over the program.
const MAX_WARNINGS: usize = 20;

/// Whether `c000` is to read as 0. The panel has the board with the LCD, where it does, unless
/// the program has an instruction that is there to read it.
pub(super) fn choose_write_only(job: &Job<'_>) -> bool {
    let args = &job.args.nfc;
    if args.write_only_debug || args.lcd {
        warn_of_reading_back(job, if args.lcd { "--lcd" } else { "--write-only-debug" });
        return true;
    }
    if instructions(&job.bytes).any(|it| it.b == Port::DebugOut.address()) {
        return false;
    }
    if !args.panel.has_panel {
        note_other_board(job);
    }
    args.panel.has_panel
}

/// A ROM read as instructions, data and all.
pub(crate) fn instructions(rom: &[u8]) -> impl Iterator<Item = Instruction> {
    rom.as_chunks().0.iter().map(|bytes| Instruction::from_bytes(*bytes))
}

fn note_other_board(job: &Job<'_>) {
    let Some(index) = write_without_clearing(&job.bytes) else { return };
    let message = "this program writes c000 without clearing it first, so each byte is mixed with \
                   the one before; if it is for the board with the LCD, give `--write-only-debug`";
    let mut note = Diagnostic::new(Severity::Note, message);
    let address = (index * Instruction::BYTES) as u64;
    if let Some(origin) = job.program.as_ref().and_then(|program| program.origin_of(address)) {
        note.location = Some(origin.location);
        note.calls = origin.calls;
    }
    job.context.reporter.show(&note);
}

/// The index of an instruction that may write the debug output while it holds an earlier byte.
/// Only then can the two boards differ.
fn write_without_clearing(rom: &[u8]) -> Option<usize> {
    let code: Vec<Instruction> = instructions(rom).collect();
    let is_write = |index: &usize| code[*index].a == Port::DebugOut.address();
    let is_clear = |index: &usize| rom.get(usize::from(code[*index].b)) == Some(&0xff);
    let (clears, writes): (Vec<usize>, Vec<usize>) =
        (0..code.len()).filter(is_write).partition(is_clear);

    let mut pending: Vec<usize> = writes.iter().flat_map(|index| forks(&code, *index)).collect();
    let mut is_seen = vec![false; code.len()];
    while let Some(index) = pending.pop() {
        if index >= ROM_BYTES / Instruction::BYTES {
            // Code in RAM is how a routine returns, and may go anywhere.
            if clears.is_empty() {
                return writes.first().copied();
            }
        } else if index >= code.len() {
            // Empty memory jumps to the start.
            pending.push(0);
        } else if !is_write(&index) {
            if !std::mem::replace(&mut is_seen[index], true) {
                pending.extend(forks(&code, index));
            }
        } else if !is_clear(&index) {
            return Some(index);
        }
    }
    None
}

/// The indices of the instructions that may follow the one at `index`: none, if it halts.
fn forks(code: &[Instruction], index: usize) -> impl Iterator<Item = usize> + use<> {
    let Instruction { c, d, .. } = code[index];
    let targets = [c, d].map(|target| usize::from(target) / Instruction::BYTES);
    targets.into_iter().filter(move |_| targets != [index; 2])
}

/// Warns of each instruction whose B field is the debug output.
fn warn_of_reading_back(job: &Job<'_>, flag: &str) {
    let addresses = (0..).step_by(Instruction::BYTES).zip(instructions(&job.bytes));
    let reachable = reachable(&job.bytes);
    let mut shown: Vec<Diagnostic> = Vec::new();
    for (address, _) in addresses.filter(|(_, it)| Port::at(it.b) == Some(Port::DebugOut)) {
        let message =
            format!("the instruction at {address:04x} reads c000, which is 00 with `{flag}`");
        let mut warning = Diagnostic::new(Severity::Warning, message);
        if let Some(program) = &job.program {
            let Some(origin) = program.origin_of(address) else { continue };
            let source = &origin.location.file_text()[origin.location.range()];
            let is_data = origin.addresses != (address..address + Instruction::BYTES as u64)
                || source.split([' ', '\t', ',', '&']).next() == Some("dat");
            if is_data || shown.iter().any(|it| it.location.as_ref() == Some(&origin.location)) {
                continue;
            }
            (warning.location, warning.calls) = (Some(origin.location), origin.calls);
        } else if !reachable[address as usize / Instruction::BYTES] {
            continue;
        }
        job.context.reporter.show(&warning);
        shown.push(warning);
        if shown.len() == MAX_WARNINGS {
            break;
        }
    }
}

/// By instruction: whether forks lead there from the start. Without source, that tells it from data.
fn reachable(rom: &[u8]) -> Vec<bool> {
    let code: Vec<Instruction> = instructions(rom).collect();
    let mut is_reached = vec![false; code.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if let Some(flag @ false) = is_reached.get_mut(index) {
            *flag = true;
            pending.extend(forks(&code, index));
        }
    }
    is_reached
}
