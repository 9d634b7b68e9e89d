//! The native engine for ASB.
//!
//! It translates the flat operations that the machine has made of the invocations that run often, one
//! function for each region of the user program. Whatever is rare stays with the interpreter: native
//! code stops at the operation that prints or fails, and the machine goes on from there.

mod frame;
mod plan;
mod translate;

use std::collections::BTreeSet;
use std::fmt;

use assemble_runtime::Stop;
use assemble_runtime::asb::internal::{Position, View};
use assemble_runtime::asb::{Fault, Machine};
use assemble_runtime::io::Output;

use frame::Function;
use plan::{Basis, Plan, REGION};

use super::Unavailable;
use super::payoff::{Account, Policy, Tariff};

const TARIFF: Tariff = Tariff { function: 100_000, item: 2_000, eagerness: 16 };
const SINGLE_STEP_COST: u64 = 4;

/// Away from native code, the interpreter takes this many steps at a time.
const PLAIN_STEPS: u64 = 2048;
const EAGER_PLAIN_STEPS: u64 = 4;

/// Runs an ASB [`Machine`] in the host's machine code.
///
/// Between two runs the machine can be changed or interpreted at will.
///
/// ```
/// use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
/// use assemble_runtime::{Stop, asb::Machine};
/// use assemble_simulators::native::asb::Engine;
///
/// let source = ".include \"risc-v/risc-v.asb\"\n top: addi a0, a0, 3; j top";
/// let input = Input::text(Language::Asb, "count", source);
/// let program = compile(&input, &Options::new(), &MemoryFiles::new()).program.unwrap();
/// let mut machine = Machine::new(program.bytes(), 16 << 20)?;
/// assert_eq!(Engine::auto().run(&mut machine, 1_000_000, &mut ()), Stop::BudgetSpent);
/// assert_eq!(machine.register("a0")?, 1_500_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Engine {
    policy: Policy,
    /// What the functions were translated from.
    basis: Basis,
    regions: Vec<Region>,
}

struct Region {
    function: Option<Function>,
    account: Account,
    /// The invocations that computed jumps have been seen to reach.
    targets: BTreeSet<u32>,
}

impl Engine {
    /// An engine that translates code soon after it first runs.
    ///
    /// # Errors
    ///
    /// If the host can have no native code.
    pub fn new() -> Result<Self, Unavailable> {
        Policy::eager().map(Self::with)
    }

    /// An engine that interprets until translating pays, and for good if the host cannot.
    pub fn auto() -> Self {
        Self::with(Policy::AUTO)
    }

    fn with(policy: Policy) -> Self {
        Self { policy, basis: Basis::default(), regions: Vec::new() }
    }

    /// Does what [`Machine::run`] does. A machine with another program is translated anew.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        budget: u64,
        output: &mut dyn Output,
    ) -> Stop<Fault> {
        let (mut left, mut is_checked, mut has_jumped) = (budget, false, false);
        let plain_steps = if self.policy.is_eager { EAGER_PLAIN_STEPS } else { PLAIN_STEPS };
        while self.policy.is_available && left > 0 && machine.pc() < machine.invocations() {
            let (index, mut slice) = ((machine.pc() / u64::from(REGION)) as usize, plain_steps);
            if let Some(mut view) = machine.view() {
                if !std::mem::replace(&mut is_checked, true) {
                    self.adopt(&mut view);
                }
                self.translate_if_due(index, &view);
                let region = &mut self.regions[index];
                if let Some(function) = &mut region.function {
                    let stint = function.run(&mut view, left);
                    slice = 1;
                    if let Some(stint) = stint.filter(|stint| stint.steps > 0) {
                        (left, has_jumped) = (left - stint.steps, stint.has_jumped);
                        self.policy.count_native(stint.steps);
                        if !machine.is_inside_invocation() {
                            continue;
                        }
                        slice = 0;
                    } else if std::mem::take(&mut has_jumped)
                        && let Position::Before(next) = view.position()
                    {
                        region.targets.insert(next as u32);
                    }
                }
            }
            let before = machine.steps();
            let stop = machine.run(slice.min(left), output);
            let steps = machine.steps() - before;
            left -= steps;
            if let Some(region) = self.regions.get_mut(index) {
                region.account.charge(steps + SINGLE_STEP_COST);
            }
            if stop != Stop::BudgetSpent {
                return stop;
            }
        }
        machine.run(left, output)
    }

    /// How many steps have been taken in native code.
    #[doc(hidden)]
    pub fn native_steps(&self) -> u64 {
        self.policy.native_steps
    }

    fn adopt(&mut self, view: &mut View<'_>) {
        if self.policy.is_eager {
            view.set_patience(Some(0));
        }
        if !self.basis.suits(view) {
            (self.basis, self.regions) = (Basis::default(), Vec::new());
        }
        let count = self.regions.len().max(view.model().invocations.div_ceil(REGION) as usize);
        self.regions.resize_with(count, || Region {
            function: None,
            account: self.policy.open(&TARIFF),
            targets: BTreeSet::new(),
        });
    }

    fn translate_if_due(&mut self, index: usize, view: &View<'_>) {
        let region = &mut self.regions[index];
        if !region.account.is_due() {
            return;
        }
        let plan = Plan::new(index as u32 * REGION, view.code(), &region.targets);
        region.account.estimate(plan.op_count());
        if !region.account.is_due() {
            return;
        }
        region.account.settle();
        if plan.is_empty() || region.function.as_ref().is_some_and(|it| *it.plan() == plan) {
            return;
        }
        self.basis.extend(view, &plan);
        region.function = self.policy.accept(Function::new(plan, view));
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.policy.describe(formatter)
    }
}
