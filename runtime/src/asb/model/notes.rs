//! The part of an image that only a trace and the statistics need. The machine never unpacks it.

use alloc::vec::Vec;

use super::write::Writer;

#[derive(Clone, Debug, Default)]
pub struct Notes<'a> {
    /// Of the commands that the user program invokes, in the order that the statistics list them.
    pub signatures: Vec<&'a str>,
    /// For each invocation, the index of its signature and its line of a trace.
    pub invocations: Vec<(u32, &'a str)>,
}

impl Notes<'_> {
    pub(super) fn write(&self, out: &mut Writer) {
        out.count(self.signatures.len());
        self.signatures.iter().for_each(|signature| out.text(signature));
        out.count(self.invocations.len());
        for (signature, text) in &self.invocations {
            out.number(*signature as u64);
            out.text(text);
        }
    }
}
