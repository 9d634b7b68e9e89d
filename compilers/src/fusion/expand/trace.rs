//! Chains of calls that outlive their frames, for pending values, errors and the line table.

use super::Machine;
use crate::diagnostic::CallId;

const TRACE_WORK: u64 = 4;

impl Machine<'_, '_> {
    /// The current call, which is entered in the tree only now.
    pub(super) fn trace(&mut self) -> CallId {
        let frames = self.frames.as_mut_slice();
        let mut traced = frames.len();
        let mut trace = loop {
            match &frames[..traced] {
                [] => break CallId::NONE,
                [.., frame] => match frame.trace {
                    Some(trace) => break trace,
                    None => traced -= 1,
                },
            }
        };
        for frame in &mut frames[traced..] {
            if let Some(call) = frame.call {
                self.work.spent += TRACE_WORK;
                trace = self.calls.add(self.tree[call].span, trace);
            }
            frame.trace = Some(trace);
        }
        trace
    }
}
