//! The listing and the line table: which item produced which cells.

use std::fmt::Write;
use std::ops::Range;

use super::Machine;
use crate::Program;
use crate::diagnostic::CallId;
use crate::fusion::syntax::{Kind, Node, NodeId};
use crate::program::LineTable;

/// An entry is kept, and later shown with its text.
const ENTRY_WORK: u64 = 4;

#[derive(Default)]
pub(super) struct Listing {
    entries: Vec<Entry>,
    /// How many items are open inside the last entry, itself included, if it is shown whole.
    hidden: u32,
}

struct Entry {
    item: NodeId,
    trace: CallId,
    /// Empty for a call whose body is listed.
    cells: Range<u32>,
}

impl Machine<'_, '_> {
    pub(super) fn begin_listed(&mut self, item: NodeId) {
        if !self.marks.is_empty() {
            return;
        }
        if self.listing.hidden > 0 {
            self.listing.hidden += 1;
            return;
        }
        let Node { kind, extent, .. } = self.tree[item];
        self.work.spent += ENTRY_WORK + u64::from(extent.end - extent.start) / 6;
        let trace = if self.session.options.line_table { self.trace() } else { CallId::NONE };
        let address = self.address as u32;
        self.listing.entries.push(Entry { item, trace, cells: address..address });
        let shows_body = matches!(kind, Kind::Call { callee, .. } if !self.tree[callee].atomic);
        self.listing.hidden = u32::from(!shows_body);
    }

    pub(super) fn end_listed(&mut self) {
        if self.marks.is_empty()
            && self.listing.hidden > 0
            && let Some(entry) = self.listing.entries.last_mut()
        {
            self.listing.hidden -= 1;
            entry.cells.end = self.address as u32;
        }
    }

    pub(super) fn listing_text(&self, program: &Program) -> String {
        let digits = program.cell_bytes() * 2;
        // The entries cover the ROM in order.
        let mut rom = program.cells();
        let mut text = String::new();
        for Entry { item, cells, .. } in &self.listing.entries {
            let Node { kind, span, extent } = self.tree[*item];
            if let Kind::Place(_) = kind {
                let _ = writeln!(text, "{}:", self.session.sources.text(span));
                continue;
            }
            for line in self.session.sources.text(extent).lines() {
                let _ = writeln!(text, "    {}", line.trim());
            }
            if !cells.is_empty() {
                let _ = write!(text, "        >>>>>{:08X}:", cells.start);
                for cell in rom.by_ref().take(cells.len()) {
                    let _ = write!(text, " {cell:0digits$X}");
                }
                text.push('\n');
            }
        }
        text
    }

    pub(super) fn line_table(&self) -> LineTable {
        let mut table = LineTable::with_calls(self.calls.clone());
        for Entry { item, trace, cells } in &self.listing.entries {
            let addresses = u64::from(cells.start)..u64::from(cells.end);
            table.add(addresses, self.tree[*item].extent, *trace);
        }
        table
    }
}
