//! Runs an invocation with what is known beforehand, and writes operations for the rest.
//!
//! Calls are inlined. Every write goes to the variable's home, and what the home then holds is
//! remembered: a constant, or a temporary that is assigned once. Where paths join, only what they
//! agree on is kept. A loop is first assumed to change no constant, and tried again if it does.

mod arithmetic;
mod builtins;
mod places;
mod values;

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem;

use places::{Place, Variable};
use values::{Facts, Value};

use super::{Kind, Op, Site};
use crate::asb::fault::Cause;
use crate::asb::model::{Action, Body, Comparison, Model, Run, Statement};
use crate::asb::state::CALLS_PER_STEP;

/// Specialising recurses this deep, on a stack that may be a microcontroller's.
pub(in crate::asb) const MAX_INLINED_DEPTH: usize = 12;

const MAX_ATTEMPTS: usize = 12;

/// A unit of work is an operation, a statement, or a few facts that are copied.
const MAX_WORK: usize = 8192;
const BYTES_PER_WORK: usize = 384;

/// The top two bits of a slot, until the code is linked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Register,
    /// A word of a parameter or a local.
    Home,
    Temporary,
    Constant,
}

impl Space {
    pub fn of(slot: u32) -> (Self, u32) {
        let spaces = [Self::Register, Self::Home, Self::Temporary, Self::Constant];
        (spaces[slot as usize >> 30], slot & (u32::MAX >> 2))
    }

    fn slot(self, index: usize) -> u32 {
        (self as u32) << 30 | index as u32
    }
}

/// The code of one invocation.
#[derive(Default)]
pub(super) struct Routine {
    pub ops: Vec<Op>,
    pub sites: Vec<Site>,
    pub constants: Vec<u64>,
    pub homes: u32,
    pub temporaries: u32,
    /// By temporary, whether it stands alone, and not in a row of words.
    pub is_single: Vec<bool>,
    pub labels: u32,
}

/// Why a statement has no end.
enum Stuck {
    /// It always fails.
    Failed,
    /// The invocation is left to the general path.
    Unsupported,
}

type Built<T = ()> = Result<T, Stuck>;

/// What each home is known to hold.
type Known = BTreeMap<u32, Value>;

/// The home of the number of the next invocation.
const NEXT: u32 = (Space::Home as u32) << 30;

/// A forward jump that has not reached its target.
struct Edge {
    target: u32,
    label: u32,
    known: Known,
}

/// A body while it is inlined.
struct Frame {
    body: Body,
    variables: Vec<Variable>,
    edges: Vec<Edge>,
    /// The targets of backward jumps, with what was assumed there.
    heads: Vec<Edge>,
    /// Whether its end is the end of the invocation.
    is_last: bool,
}

struct Builder<'a> {
    model: &'a Model,
    routine: Routine,
    /// By temporary.
    facts: Vec<Facts>,
    places: Vec<Place>,
    known: Known,
    is_reachable: bool,
    /// The addresses of the statements that are open, outermost first.
    chain: Vec<u32>,
    /// The homes that the loop with its head at an address has been seen to change.
    changing: &'a mut BTreeSet<(u32, u32)>,
    /// The homes of the long variables that were read lately.
    rows: Vec<u32>,
    stores: u32,
    calls: u32,
    work: usize,
    max_work: usize,
}

/// The code of an invocation, unless it recurses, is too large for `bytes`, or has lengths that can
/// be neither known nor kept within a word.
pub(super) fn specialise(model: &Model, invocation: u32, bytes: usize) -> Option<Routine> {
    let mut changing = BTreeSet::new();
    for _ in 0..MAX_ATTEMPTS {
        let before = changing.len();
        let mut builder = Builder {
            model,
            routine: Routine { homes: 1, ..Routine::default() },
            facts: Vec::new(),
            places: Vec::new(),
            known: Known::new(),
            is_reachable: true,
            chain: Vec::new(),
            changing: &mut changing,
            rows: Vec::new(),
            stores: 0,
            calls: 0,
            work: 0,
            max_work: MAX_WORK.min(bytes / BYTES_PER_WORK),
        };
        builder.assign(NEXT, Value::Known(u64::from(invocation) + 1));
        let statements = Run { start: invocation, end: invocation + 1 };
        let outcome = builder.inline(Body { statements, ..Body::default() }, Vec::new(), true);
        let mut routine = builder.routine;
        if matches!(outcome, Err(Stuck::Unsupported)) {
            return None;
        }
        if changing.len() == before {
            routine.temporaries = routine.is_single.len() as u32;
            if routine.ops.iter().any(|op| op.kind == Kind::Loop) {
                routine.ops.insert(0, Op::new(Kind::ResetTurns));
            }
            return Some(routine);
        }
    }
    None
}

fn supported(condition: bool) -> Built {
    if condition { Ok(()) } else { Err(Stuck::Unsupported) }
}

impl Builder<'_> {
    fn spend(&mut self, work: usize) -> Built {
        self.work += work;
        supported(self.work + self.routine.ops.len() <= self.max_work)
    }

    fn inline(&mut self, body: Body, parameters: Vec<Variable>, is_last: bool) -> Built {
        self.calls += 1;
        supported(self.calls < CALLS_PER_STEP && self.chain.len() < MAX_INLINED_DEPTH)?;
        let statements = &self.model.statements[body.statements.range()];
        self.spend(statements.len())?;
        let variables = self.add_locals(body, parameters)?;
        let mut frame = Frame { body, variables, edges: Vec::new(), heads: Vec::new(), is_last };
        let backward_target = |(index, statement): (u32, &Statement)| match statement.action {
            Action::Jump { target, .. } if target <= index => Some(target),
            _ => None,
        };
        let heads: BTreeSet<u32> = (0..).zip(statements).filter_map(backward_target).collect();
        for (index, statement) in (0..).zip(statements) {
            self.join(&mut frame, index);
            if heads.contains(&index) {
                self.begin_loop(&mut frame, index)?;
            }
            if self.is_reachable {
                self.chain.push(body.statements.start + index);
                let outcome = self.statement(&mut frame, index, *statement);
                self.chain.pop();
                supported(!matches!(outcome, Err(Stuck::Unsupported)))?;
                self.spend(0)?;
            }
        }
        if is_last {
            // Each path has its own exit, where the next invocation is mostly known.
            self.exit();
            for Edge { label, known, .. } in frame.edges {
                self.push(Op { c: label, ..Op::new(Kind::Label) });
                (self.known, self.is_reachable) = (known, true);
                self.exit();
            }
        } else {
            self.join(&mut frame, statements.len() as u32);
        }
        if self.is_reachable { Ok(()) } else { Err(Stuck::Failed) }
    }

    fn statement(&mut self, frame: &mut Frame, index: u32, statement: Statement) -> Built {
        let (operands, end) =
            (self.model.operands_of(statement), frame.body.statements.range().len() as u32);
        match statement.action {
            Action::Call(body) => {
                let body = self.model.bodies[body as usize];
                let parameters = self.bind_parameters(frame, body, operands)?;
                self.inline(body, parameters, frame.is_last && index + 1 == end)
            }
            Action::Declare(local) => self.declare(frame, local, operands),
            Action::Return => self.jump(frame, index, end, None),
            action => {
                let bound = operands.iter().map(|operand| self.bind(frame, *operand));
                let bound: Vec<Place> = bound.collect::<Built<_>>()?;
                match action {
                    Action::Jump { condition: None, target } => {
                        self.jump(frame, index, target, None)
                    }
                    Action::Jump { condition: Some(comparison), target } => {
                        let (a, b) = self.sides(bound[0], bound[1])?;
                        match self.decide(comparison, a, b) {
                            Some(false) => Ok(()),
                            Some(true) => self.jump(frame, index, target, None),
                            None => self.jump(frame, index, target, Some((comparison, a, b))),
                        }
                    }
                    _ => self.builtin(action, &bound),
                }
            }
        }
    }

    fn jump(
        &mut self,
        frame: &mut Frame,
        from: u32,
        target: u32,
        test: Option<(Comparison, Value, Value)>,
    ) -> Built {
        if target > from {
            let edge = self.branch(target, test)?;
            frame.edges.push(edge);
            return Ok(());
        }
        let past =
            test.map(|(comparison, a, b)| self.branch(0, Some((comparison.negated(), a, b))));
        let head =
            frame.heads.iter().find(|head| head.target == target).ok_or(Stuck::Unsupported)?;
        let changed = head.known.iter().filter(|(home, value)| self.known.get(home) != Some(value));
        self.changing
            .extend(changed.map(|(home, _)| (frame.body.statements.start + target, *home)));
        self.push(Op { c: head.label, ..Op::new(Kind::Loop) });
        self.is_reachable = false;
        past.transpose()?.into_iter().for_each(|edge| self.arrive(edge));
        Ok(())
    }

    /// Jumps forwards, always or if a comparison holds.
    fn branch(&mut self, target: u32, test: Option<(Comparison, Value, Value)>) -> Built<Edge> {
        let edge = self.edge(target)?;
        match test {
            Some((comparison, a, b)) => {
                let (a, b) = (self.slot(a), self.slot(b));
                self.push(Op { x: comparison as u8, a, b, c: edge.label, ..Op::new(Kind::Branch) });
            }
            None => {
                self.push(Op { c: edge.label, ..Op::new(Kind::Jump) });
                self.is_reachable = false;
            }
        }
        Ok(edge)
    }

    fn edge(&mut self, target: u32) -> Built<Edge> {
        self.spend(4 + self.known.len() / 4)?;
        self.routine.labels += 1;
        Ok(Edge { target, label: self.routine.labels - 1, known: self.known.clone() })
    }

    fn join(&mut self, frame: &mut Frame, index: u32) {
        frame.edges.extract_if(.., |edge| edge.target == index).for_each(|edge| self.arrive(edge));
    }

    fn arrive(&mut self, Edge { label, known, .. }: Edge) {
        if self.routine.ops.pop_if(|op| op.kind == Kind::Jump && op.c == label).is_none() {
            self.push(Op { c: label, ..Op::new(Kind::Label) });
        }
        if mem::replace(&mut self.is_reachable, true) {
            self.known.retain(|home, value| known.get(home) == Some(value));
        } else {
            self.known = known;
        }
    }

    fn begin_loop(&mut self, frame: &mut Frame, index: u32) -> Built {
        // A loop that is entered in its middle is first reached by its own backward jump.
        if let Some(entry) = frame.edges.last().filter(|_| !self.is_reachable) {
            (self.known, self.is_reachable) = (entry.known.clone(), true);
        }
        if self.is_reachable {
            let address = frame.body.statements.start + index;
            self.known.retain(|home, value| {
                matches!(value, Value::Known(_)) && !self.changing.contains(&(address, *home))
            });
            let head = self.edge(index)?;
            self.push(Op { c: head.label, ..Op::new(Kind::Label) });
            frame.heads.push(head);
        }
        Ok(())
    }

    fn exit(&mut self) {
        if mem::take(&mut self.is_reachable) {
            let op = match self.fetch(NEXT, u64::MAX) {
                Value::Known(next @ ..=0xffff_ffff) => Op { c: next as u32, ..Op::new(Kind::Next) },
                next => Op { a: self.slot(next), ..Op::new(Kind::Leave) },
            };
            self.push(op);
        }
    }

    fn push(&mut self, op: Op) {
        self.routine.ops.push(op);
    }

    fn site(&mut self, cause: Cause) -> u32 {
        self.routine.sites.push(Site { cause, places: self.chain.iter().rev().copied().collect() });
        self.routine.sites.len() as u32 - 1
    }

    /// Fails with `cause` and the two values, unless the comparison of them holds.
    fn check(&mut self, a: Value, comparison: Comparison, b: Value, cause: Cause) -> Built {
        let outcome = self.decide(comparison, a, b);
        if outcome != Some(true) {
            let (a, b, c) = (self.slot(a), self.slot(b), self.site(cause));
            self.push(Op { x: comparison as u8, a, b, c, ..Op::new(Kind::Check) });
        }
        if outcome == Some(false) {
            self.exit();
            return Err(Stuck::Failed);
        }
        Ok(())
    }

    fn fail<T>(&mut self, cause: Cause) -> Built<T> {
        self.check(Value::Known(0), Comparison::NotEqual, Value::Known(0), cause)?;
        Err(Stuck::Failed)
    }
}
