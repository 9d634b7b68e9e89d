//! Chains of calls that outlive their frames, for pending values, errors and the line table.

use super::Machine;
use crate::diagnostic::{INNER_CALLS, OUTER_CALLS};
use crate::fusion::syntax::NodeId;

const TRACE_WORK: u64 = 3;

/// A call, with all the calls around it. They are numbered in order of creation, callers first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TraceId(pub u32);

impl TraceId {
    /// The body of `main`, which no call led to.
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) struct Trace {
    pub call: NodeId,
    pub caller: TraceId,
    depth: u32,
    /// The innermost of the outer calls that a shortened chain shows, to spare the walk there.
    anchor: TraceId,
}

pub(super) struct Traces(Vec<Trace>);

impl Default for Traces {
    fn default() -> Self {
        Self(vec![Trace {
            call: NodeId(0),
            caller: TraceId::MAIN,
            depth: 0,
            anchor: TraceId::MAIN,
        }])
    }
}

impl Traces {
    /// Every trace but [`TraceId::MAIN`].
    pub fn calls(&self) -> &[Trace] {
        &self.0[1..]
    }

    pub fn depth(&self, trace: TraceId) -> u32 {
        self.0[trace.0 as usize].depth
    }

    /// The calls to show, innermost first, and how many are left out between them.
    pub fn shortened(&self, mut trace: TraceId) -> (Vec<NodeId>, usize) {
        let depth = self.depth(trace) as usize;
        let mut calls = Vec::new();
        while trace != TraceId::MAIN {
            let Trace { call, caller, .. } = self.0[trace.0 as usize];
            calls.push(call);
            trace =
                if calls.len() == INNER_CALLS { self.0[caller.0 as usize].anchor } else { caller };
        }
        let omitted = depth - calls.len();
        (calls, omitted)
    }

    fn add(&mut self, call: NodeId, caller: TraceId) -> TraceId {
        let (id, outer) = (TraceId(self.0.len() as u32), self.0[caller.0 as usize]);
        let anchor = if (outer.depth as usize) < OUTER_CALLS { id } else { outer.anchor };
        self.0.push(Trace { call, caller, depth: outer.depth + 1, anchor });
        id
    }
}

impl Machine<'_, '_> {
    /// The trace of the current call.
    pub(super) fn trace(&mut self) -> TraceId {
        let frames = self.frames.as_mut_slice();
        let mut traced = frames.len();
        let mut trace = loop {
            match &frames[..traced] {
                [] => break TraceId::MAIN,
                [.., frame] => match frame.trace {
                    Some(trace) => break trace,
                    None => traced -= 1,
                },
            }
        };
        for frame in &mut frames[traced..] {
            if let Some(call) = frame.call {
                self.work += TRACE_WORK;
                trace = self.traces.add(call, trace);
            }
            frame.trace = Some(trace);
        }
        trace
    }
}
