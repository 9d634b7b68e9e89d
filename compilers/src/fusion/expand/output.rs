//! Writes items to the ROM, and fills the holes that pending values left in it.

use super::Machine;
use super::pending::Pending;
use super::value::Value;
use crate::diagnostic::{CallId, Problem, counted};
use crate::fusion::syntax::NodeId;
use crate::session::Failure;
use crate::support::sort;

/// A label is a number, so no address can be larger.
const MAX_ADDRESS: u64 = i32::MAX as u64;

/// More than could be shown, from expansion and from settling each.
const MAX_MISFITS: usize = 1_000;

pub(super) struct Output {
    pub bytes: Vec<u8>,
    cell_bytes: usize,
    max_cells: u64,
    /// The largest magnitude that a cell takes.
    max_number: u32,
    holes: Vec<(u64, u32)>,
    misfits: Vec<Misfit>,
    room_for_misfits: usize,
}

/// A number that is too large for a cell. That is an error only if nothing else is.
struct Misfit {
    address: u64,
    number: i32,
    maker: NodeId,
    trace: CallId,
}

impl Output {
    pub fn new(cell_bytes: usize, max_bytes: u64) -> Self {
        Self {
            bytes: Vec::new(),
            cell_bytes,
            max_cells: (max_bytes / cell_bytes as u64).min(MAX_ADDRESS),
            max_number: u32::MAX >> (32 - 8 * cell_bytes),
            holes: Vec::new(),
            misfits: Vec::new(),
            room_for_misfits: MAX_MISFITS,
        }
    }

    pub fn cells(&self) -> u64 {
        (self.bytes.len() / self.cell_bytes) as u64
    }

    fn set(&mut self, address: u64, mut cell: i32) {
        let bytes = self.bytes.as_mut_slice();
        let mut at = address as usize * self.cell_bytes;
        let end = at + self.cell_bytes;
        while at < end {
            bytes[at] = cell as u8;
            cell >>= 8;
            at += 1;
        }
    }
}

impl Machine<'_, '_> {
    pub(super) fn emit(&mut self, value: Value, node: NodeId) -> Result<(), Failure> {
        if let Value::Void = value {
            return Ok(());
        }
        let address = self.address;
        self.advance(self.size_of(value), node)?;
        if !self.marks.is_empty() {
            self.work.spent += 1;
            self.items.push(value);
            return Ok(());
        }
        if self.address > self.output.max_cells {
            let problem = self.session.output_too_large(self.tree[node].span);
            return Err(self.give_up(problem));
        }
        let output = &mut self.output;
        match value {
            // Nearly every item is this, and it must be cheap unoptimised too.
            Value::Number(number, _) if output.cell_bytes == 1 && matches!(number, -255..=255) => {
                output.bytes.push(number as u8);
                Ok(())
            }
            _ => {
                output.bytes.resize(self.address as usize * output.cell_bytes, 0);
                self.write(value, address, node, None)
            }
        }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self, cells: u64, node: NodeId) -> Result<(), Failure> {
        self.address += cells;
        if self.address <= MAX_ADDRESS { Ok(()) } else { Err(self.too_many_cells(node)) }
    }

    fn too_many_cells(&mut self, node: NodeId) -> Failure {
        let message = format!("this makes a value of more than {MAX_ADDRESS} cells");
        self.give_up(Problem::error(self.tree[node].span, message))
    }

    #[inline(always)]
    fn size_of(&self, value: Value) -> u64 {
        match value {
            Value::Void => 0,
            Value::Number(..) => 1,
            Value::Text(text) => self.heap.text(text).len() as u64 + 1,
            Value::List(list) => self.heap.lists[list as usize].size,
            Value::Pending(id) | Value::Wrapped(id) => self.pendings[id as usize].size.into(),
        }
    }

    /// Writes `value` over zeros. `trace` is given while settling, when no call is under way.
    fn write(
        &mut self,
        mut value: Value,
        mut address: u64,
        node: NodeId,
        mut trace: Option<CallId>,
    ) -> Result<(), Failure> {
        let mut open_lists = Vec::new();
        loop {
            match value {
                Value::Void => {}
                Value::Number(number, maker) => {
                    if number.unsigned_abs() > self.output.max_number
                        && self.output.room_for_misfits > 0
                    {
                        let trace = trace.unwrap_or_else(|| self.trace());
                        self.output.misfits.push(Misfit { address, number, maker, trace });
                        self.output.room_for_misfits -= 1;
                    }
                    self.output.set(address, number);
                    address += 1;
                }
                Value::Text(text) => address = self.write_text(text, address, node)?,
                Value::List(list) => {
                    open_lists.push((self.heap.lists[list as usize].members.clone(), trace))
                }
                Value::Pending(id) | Value::Wrapped(id) if self.settling => {
                    value = self.settled(id)?;
                    trace = Some(self.pendings[id as usize].trace);
                    continue;
                }
                Value::Pending(id) | Value::Wrapped(id) => {
                    self.work.spent += 2;
                    self.output.holes.push((address, id));
                    address += self.size_of(value);
                }
            }
            value = loop {
                let Some((members, list_trace)) = open_lists.last_mut() else { return Ok(()) };
                if let Some(member) = members.next() {
                    trace = *list_trace;
                    break self.heap.values[member];
                }
                open_lists.pop();
            };
            self.charge(2, node)?;
        }
    }

    /// Returns the address after the string's closing zero.
    fn write_text(&mut self, text: u32, mut address: u64, node: NodeId) -> Result<u64, Failure> {
        self.charge(self.heap.text(text).len() as u64, node)?;
        let units = self.heap.text(text);
        let mut all_bits = 0;
        for unit in units {
            self.output.set(address, (*unit & 0xff) as i32);
            all_bits |= *unit;
            address += 1;
        }
        if all_bits > 0xff {
            self.work.spent += 100;
            let wide =
                char::decode_utf16(units.iter().copied()).flatten().find(|wide| *wide > '\u{ff}');
            let wide = wide.unwrap_or(char::REPLACEMENT_CHARACTER);
            let message =
                format!("only the low 8 bits of `{wide}` (U+{:04X}) are written", u32::from(wide));
            let maker = self.heap.texts[text as usize].maker;
            self.session.report(Problem::warning(self.tree[maker].span, message));
        }
        Ok(address + 1)
    }

    /// Fills the holes in output order. An error in one leaves the others as they were.
    pub(super) fn settle(&mut self) {
        self.settling = true;
        self.output.room_for_misfits = MAX_MISFITS;
        for (address, id) in std::mem::take(&mut self.output.holes) {
            let Pending { node, trace, .. } = self.pendings[id as usize];
            if let Err(failure) = self.write(Value::Pending(id), address, node, Some(trace)) {
                if self.session.survive(failure).is_err() {
                    return;
                }
                self.unwind_to(0);
            }
        }
    }

    fn settled(&mut self, id: u32) -> Result<Value, Failure> {
        let Pending { size: reserved, node, trace, .. } = self.pendings[id as usize];
        self.charge(2, node)?;
        match self.compute(id)? {
            Ok(value) if self.size_of(value) == u64::from(reserved) => return Ok(value),
            Ok(value) => {
                let (size, reserved) =
                    (counted(self.size_of(value), "cell"), counted(reserved, "cell"));
                let what = self.written(node);
                let message = format!(
                    "this `{what}` reserved {reserved} while it waited for a label, but gives {size}"
                );
                self.report(Problem::error(self.tree[node].span, message), trace);
            }
            // What would have placed the label may be what failed.
            Err(_) if self.lost_address => {}
            Err(read) => {
                let Pending { node, trace, .. } = self.pendings[read as usize];
                let message = format!("the label `{}` is never placed", self.written(node));
                let note = "a label is placed only if the block that defines it is chosen";
                self.report(Problem::error(self.tree[node].span, message).note(note), trace);
            }
        }
        Err(Failure::Item)
    }

    pub(super) fn report_misfits(&mut self) {
        let mut misfits = std::mem::take(&mut self.output.misfits);
        sort(&mut misfits, &|a, b| a.address < b.address);
        let (bits, max) = (self.output.cell_bytes * 8, self.output.max_number);
        for Misfit { number, maker, trace, .. } in misfits {
            let written = self.written(maker);
            let is_literal = written.starts_with(|first: char| first.is_ascii_digit());
            let what = match number.to_string() {
                decimal if decimal == written => decimal,
                decimal if is_literal => format!("{written} ({decimal})"),
                decimal => format!("{decimal}, the value of `{written}`,"),
            };
            let message = format!("{what} does not fit in a cell of {bits} bits");
            let note = format!("such a cell holds -{max} to {max}");
            self.report(Problem::error(self.tree[maker].span, message).note(note), trace);
        }
    }
}
