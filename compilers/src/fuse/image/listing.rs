//! The code as text, with the source that it came from.

use std::fmt::Write;

use assemble_runtime::fuse::code::{Op, Operand, bank};
use assemble_runtime::fuse::rules::maths::Function;

use super::code::{Code, Register};
use crate::diagnostic::{CallId, printable};
use crate::fuse::checked::Project;
use crate::fuse::project::Setup;
use crate::fuse::scalar::Scalar;
use crate::program::LineTable;
use crate::source::SourceMap;

/// Source, names and constants are cut to this many characters.
const MAX_SHOWN: usize = 80;

pub(super) fn listing(
    sources: &SourceMap,
    setup: &Setup,
    project: &Project,
    code: &Code,
) -> String {
    let functions =
        project.functions.iter().map(|it| (it.target, format!("fn {}", shown(&it.name))));
    let scripts = project.scripts.iter().map(|it| (it.target, shown(sources.text(it.hat.span))));
    let mut text = String::new();
    for (routine, (target, title)) in code.routines.iter().zip(functions.chain(scripts)) {
        let gap = if text.is_empty() { "" } else { "\n" };
        let _ = writeln!(text, "{gap}{}: {title}", shown(&setup.targets[target].name));
        let mut last_span = None;
        for address in routine.addresses.clone() {
            let instruction = &code.instructions[address as usize];
            let mut operands: Vec<String> = Vec::new();
            for (operand, kind) in instruction.operands.iter().zip(instruction.op.operands()) {
                operands.push(match kind {
                    Operand::Out | Operand::In => register(project, code, *operand),
                    Operand::List => shown(&project.lists[code.lists[*operand as usize]].name),
                    Operand::Routine => shown(&project.functions[*operand as usize].name),
                    Operand::Function => Function::ALL[*operand as usize].1.to_owned(),
                    Operand::Address | Operand::Count => operand.to_string(),
                });
            }
            if instruction.op == Op::Call {
                operands
                    .extend(instruction.arguments.iter().map(|it| register(project, code, *it)));
            }
            let mut line = format!("{address:6}  {:?} {}", instruction.op, operands.join(", "));
            if last_span.replace(instruction.span) != Some(instruction.span) {
                let number = sources.locate(instruction.span).line();
                line = format!("{line:47} ; {number}: {}", shown(sources.text(instruction.span)));
            }
            let _ = writeln!(text, "{}", printable(line.trim_end()));
        }
    }
    text
}

fn register(project: &Project, code: &Code, register: Register) -> String {
    let index = (register >> 2) as usize;
    match register & 3 {
        bank::LOCAL => format!("r{index}"),
        bank::VARIABLE => shown(&project.variables[code.variables[index]].name),
        _ => match &code.constants[index].0 {
            plain @ (Scalar::Number(_) | Scalar::Bool(_)) => plain.string(),
            text => {
                let units = text.text();
                format!("{:?}", String::from_utf16_lossy(&units[..units.len().min(MAX_SHOWN)]))
            }
        },
    }
}

fn shown(text: &str) -> String {
    text.chars().take_while(|character| !matches!(character, '\n' | '\r')).take(MAX_SHOWN).collect()
}

pub(super) fn line_table(code: &Code) -> LineTable {
    let (mut lines, mut address) = (LineTable::default(), 0);
    for run in code.instructions.chunk_by(|a, b| a.span == b.span) {
        lines.add(address..address + run.len() as u64, run[0].span, CallId::NONE);
        address += run.len() as u64;
    }
    lines
}
