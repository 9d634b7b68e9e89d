//! The reports that follow a normal end.

use assemble_runtime::asb::{AccessError, Machine, Register, Value};

use crate::run::streams::Stdout;

pub(super) fn statistics(stdout: &mut Stdout, signatures: &[&str], counts: &[u64]) {
    title(stdout, "STATISTICS");
    let rows = || signatures.iter().zip(counts).filter(|(_, count)| **count > 0);
    let width = rows().map(|(signature, _)| signature.len()).fold(8, usize::max);
    stdout.line(format_args!("{}\tExecuted", padded("Command", width)));
    for (signature, count) in rows() {
        stdout.line(format_args!("{}\t{count}", padded(signature, width)));
    }
}

/// A register without its borrow of the machine, which a getter may change.
struct Row {
    index: usize,
    names: String,
    bits: u16,
}

impl Row {
    fn of(register: Register<'_>) -> Self {
        Self { index: register.index(), names: names(register), bits: register.bits() }
    }
}

/// `budget` is for each getter.
pub(super) fn registers(
    stdout: &mut Stdout,
    machine: &mut Machine,
    budget: u64,
) -> Result<(), AccessError> {
    title(stdout, "REGISTER VALUES");
    let mut registers: Vec<Register<'_>> = machine.registers().collect();
    registers.sort_by_key(Register::name);
    let rows: Vec<Row> = registers.into_iter().map(Row::of).collect();
    let width = rows.iter().map(|row| row.names.len()).max().unwrap_or(0);
    for Row { index, names, bits } in rows {
        let value = machine.read_register_aloud(index, budget, stdout)?;
        stdout.line(format_args!("{}\t{value}\t({})", padded(&names, width), hex(&value, bits)));
    }
    Ok(())
}

pub(super) fn memory(stdout: &mut Stdout, machine: &Machine) {
    title(stdout, "MEMORY VALUES");
    let Some((address_bits, bits)) = machine.address_bits().zip(machine.cell_bits()) else {
        return stdout.line(format_args!("(no memory configured)"));
    };
    for (address, value) in machine.cells() {
        stdout.line(format_args!(
            "{}\t{value}\t({})",
            hex(&address, address_bits),
            hex(&value, bits)
        ));
    }
}

fn title(stdout: &mut Stdout, title: &str) {
    stdout.line(format_args!("\n=== {title} ==="));
}

fn names(register: Register<'_>) -> String {
    let mut aliases: Vec<&str> = register.aliases().collect();
    aliases.sort_unstable();
    match aliases[..] {
        [] => register.name().to_owned(),
        _ => format!("{} ({})", register.name(), aliases.join(", ")),
    }
}

/// A width in a format string panics above 65,535, and a name can be longer.
fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &" ".repeat(width - text.len())
}

fn hex(value: &Value, bits: u16) -> String {
    format!("0x{value:0digits$x}", digits = usize::from(bits).div_ceil(4))
}
