//! Which invocations of a region are translated, and where native code can be entered.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use assemble_runtime::asb::internal::{Code, Identity, Kind, Op, Position, Shape, View};

/// How many invocations one function covers. It bounds the time of one translation.
pub(super) const REGION: u32 = 1024;

/// The operations of one invocation.
#[derive(Clone, PartialEq)]
pub(super) struct Routine {
    pub invocation: u32,
    pub ops: Range<u32>,
    /// Whether the interpreter can take over in its middle, and so needs its variables in memory.
    pub can_pause: bool,
}

#[derive(PartialEq)]
pub(super) struct Plan {
    pub first: u32,
    /// Invocations that follow one another and are entered only at the first. Their steps are paid
    /// for at once.
    pub runs: Vec<Vec<Routine>>,
    /// By invocation from `first`, whether a run starts there. That index is its entry's number.
    pub is_start: Vec<bool>,
    /// The backward jumps, at which native code can be entered too. They are numbered from [`REGION`].
    pub loops: Vec<u32>,
}

impl Plan {
    pub fn new(first: u32, code: &Code, computed_targets: &BTreeSet<u32>) -> Self {
        let ops_of =
            |routine: &Routine| &code.ops()[routine.ops.start as usize..routine.ops.end as usize];
        let routines: Vec<Routine> = (first..first.saturating_add(REGION))
            .filter_map(|number| routine(code, number))
            .collect();
        let falls_through = |routine: &Routine| {
            let mut exits =
                ops_of(routine).iter().filter(|op| matches!(op.kind, Kind::Next | Kind::Leave));
            let is_next = |op: &Op| op.kind == Kind::Next && op.c == routine.invocation + 1;
            !routine.can_pause && exits.next().is_some_and(is_next) && exits.next().is_none()
        };
        let jumps = routines.iter().filter(|routine| !falls_through(routine)).flat_map(ops_of);
        let mut targets = computed_targets.clone();
        targets.extend(jumps.filter(|op| op.kind == Kind::Next).map(|op| op.c));

        let mut plan = Self {
            first,
            runs: Vec::new(),
            is_start: vec![false; REGION as usize],
            loops: Vec::new(),
        };
        for routine in &routines {
            plan.loops.extend(
                routine.ops.clone().filter(|at| code.ops()[*at as usize].kind == Kind::Loop),
            );
            let leads_here =
                |last: &Routine| last.invocation + 1 == routine.invocation && falls_through(last);
            match plan.runs.last_mut() {
                Some(run)
                    if run.last().is_some_and(leads_here)
                        && !targets.contains(&routine.invocation) =>
                {
                    run.push(routine.clone());
                }
                _ => {
                    plan.is_start[(routine.invocation - first) as usize] = true;
                    plan.runs.push(vec![routine.clone()]);
                }
            }
        }
        plan
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn op_count(&self) -> u64 {
        self.runs.iter().flatten().map(|routine| routine.ops.len() as u64).sum()
    }

    /// The number of the entry at which a machine can go on in native code.
    pub fn entry(&self, position: Position) -> Option<u32> {
        match position {
            Position::Inside { op, .. } => {
                Some(REGION + self.loops.iter().position(|at| *at == op)? as u32)
            }
            Position::Before(next) => {
                let index = u32::try_from(next).ok()?.checked_sub(self.first)?;
                self.is_start.get(index as usize)?.then_some(index)
            }
        }
    }
}

fn routine(code: &Code, invocation: u32) -> Option<Routine> {
    let start = code.entry(invocation.into())?;
    let (mut furthest, mut can_pause) = (start, false);
    for (at, op) in (start..).zip(&code.ops()[start as usize..]) {
        can_pause |= matches!(op.kind, Kind::Loop | Kind::Print | Kind::PrintText);
        if op.is_jump() {
            furthest = furthest.max(op.c);
        }
        if at >= furthest && matches!(op.kind, Kind::Next | Kind::Leave | Kind::Loop) {
            return Some(Routine { invocation, ops: start..at + 1, can_pause });
        }
    }
    None
}

/// All that translated code takes for granted about a machine.
#[derive(Default)]
pub(super) struct Basis {
    ops: Vec<Op>,
    entries: BTreeMap<u32, u32>,
    constants: Vec<(u32, u64)>,
    words: usize,
    machine: Option<(u32, Option<Shape>)>,
    /// The code that this was last found to be a part of.
    owner: Option<Identity>,
}

impl Basis {
    /// `self` must be a part of the machine.
    pub fn extend(&mut self, view: &View<'_>, plan: &Plan) {
        self.ops.extend_from_slice(&view.code().ops()[self.ops.len()..]);
        self.entries.extend(plan.runs.iter().flatten().map(|it| (it.invocation, it.ops.start)));
        self.constants = view.code().constants().collect();
        self.words = view.words().len();
        self.machine = Some((view.model().register_words, view.model().memory));
        self.owner = Some(view.identity());
    }

    /// Whether the code that was translated is right for this machine.
    ///
    /// Code and words are only ever added to a machine, so what is a part of it stays one. Many
    /// short runs of one machine therefore pay for one comparison.
    pub fn suits(&mut self, view: &View<'_>) -> bool {
        let identity = Some(view.identity());
        let suits = self.owner == identity || self.is_part_of(view);
        if suits {
            self.owner = identity;
        }
        suits
    }

    fn is_part_of(&self, view: &View<'_>) -> bool {
        let model = view.model();
        let code = view.code();
        self.machine.is_none_or(|machine| machine == (model.register_words, model.memory))
            && self.words <= view.words().len()
            && code.ops().starts_with(&self.ops)
            && self.entries.iter().all(|(number, op)| code.entry((*number).into()) == Some(*op))
            && self.constants.iter().all(|(word, value)| view.words()[*word as usize] == *value)
    }
}
