//! The line table: from an address back to the source, and the macro calls that led there.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::{CallId, CallTree};
use crate::source::{SourceMap, Span};
use crate::support::sort;
use crate::{Call, Location};

/// Where the code at an address came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The source that produced it.
    pub location: Location,
    /// The macro calls that led there, innermost first.
    pub calls: Vec<Call>,
    /// All the addresses that this piece of source produced in this call.
    pub addresses: Range<u64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LineTable {
    rows: Vec<Row>,
    calls: CallTree,
    sources: Arc<SourceMap>,
    /// See [`Program::failure_jumps`](crate::Program::failure_jumps).
    pub failure_jumps: Vec<u64>,
}

#[derive(Clone, Debug)]
struct Row {
    addresses: Range<u64>,
    span: Span,
    call: CallId,
}

#[cfg(feature = "outputs")]
impl crate::Program {
    /// The jumps by which a built-in library gives up and ends the program as if all were well, if
    /// there is a line table. They are in order of address.
    #[doc(hidden)]
    pub fn failure_jumps(&self) -> &[u64] {
        &self.lines.failure_jumps
    }
}

impl LineTable {
    /// For code that macros produced.
    pub fn with_calls(calls: CallTree) -> Self {
        Self { calls, ..Self::default() }
    }

    /// Records that `span`, inside `call`, produced `addresses`. Rows must not overlap.
    pub fn add(&mut self, addresses: Range<u64>, span: Span, call: CallId) {
        if !addresses.is_empty() {
            self.rows.push(Row { addresses, span, call });
        }
    }

    pub fn finish(&mut self, sources: SourceMap) {
        if !self.rows.is_empty() {
            sort(&mut self.rows, &|a, b| a.addresses.start < b.addresses.start);
            self.sources = Arc::new(sources);
        }
    }

    pub(super) fn origin_of(&self, address: u64) -> Option<Origin> {
        let after = self.rows.partition_point(|row| row.addresses.start <= address);
        let row = self.rows[..after].last().filter(|row| row.addresses.contains(&address))?;
        Some(Origin {
            location: self.sources.locate(row.span),
            calls: self.calls.chain(row.call, &self.sources).locate(&self.sources),
            addresses: row.addresses.clone(),
        })
    }
}
