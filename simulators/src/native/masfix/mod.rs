//! The native engine for Masfix.
//!
//! Any address can be the target of a computed jump, but a way in at every instruction would leave
//! nothing to optimise. So one function is made of the code that can be reached from a few roots,
//! and the interpreter takes the steps that it has no way in for. The places where that happens
//! become roots, once interpreting has cost as much as translating anew would.

mod code;
mod region;
mod translate;

use std::collections::BTreeMap;
use std::{fmt, ptr};

use assemble_runtime::Stop;
use assemble_runtime::io::{Input, Output};
use assemble_runtime::masfix::instruction::{Encoded, Instruction};
use assemble_runtime::masfix::{Fault, MEMORY_WORDS, Machine};

use super::Unavailable;
use super::payoff::{Account, Policy, Tariff};
use code::Code;
use region::{Exit, Region};

const TARIFF: Tariff = Tariff { function: 1_000_000, item: 8_000, eagerness: 0 };
const SINGLE_STEP_COST: u64 = 30;

/// Away from native code, a way in is sought for this many steps, and then not for so many.
const SEEKING_STEPS: u64 = 64;
const PLAIN_STEPS: u64 = 30_011;

/// The most instructions that the first region has. It doubles whenever that was not enough.
const FIRST_CAPACITY: usize = 1024;

/// Runs a Masfix [`Machine`] in the host's machine code.
///
/// Between two runs the machine can be changed or interpreted at will. The interpreter runs a
/// machine that has less than the whole memory, and the last few steps of each budget.
///
/// ```
/// use assemble_compilers::{Input, Language, MemoryFiles, Options, compile};
/// use assemble_runtime::Stop;
/// use assemble_runtime::masfix::{MEMORY_WORDS, Machine};
/// use assemble_simulators::native::masfix::Engine;
///
/// let source = Input::text(Language::Masfix, "count.mx", ":again lda 1 \n jmp again");
/// let program = compile(&source, &Options::new(), &MemoryFiles::new()).program.unwrap();
/// let mut machine = Machine::new(program.bytes(), vec![0; MEMORY_WORDS])?;
/// assert_eq!(Engine::auto().run(&mut machine, 20_000_001, &mut (), &mut ()), Stop::BudgetSpent);
/// assert_eq!(machine.state().r, 10_000_001_u32 as u16);
/// # Ok::<(), assemble_runtime::image::ImageError>(())
/// ```
pub struct Engine<'image> {
    policy: Policy,
    /// What everything below is of.
    program: &'image [Encoded],
    code: Option<Code>,
    /// The addresses where native code was missed since the last translation, and how often.
    misses: BTreeMap<u16, u64>,
    /// Those of earlier translations, the latest first.
    roots: Vec<u16>,
    capacity: usize,
    account: Account,
}

impl<'image> Engine<'image> {
    /// An engine that translates the program before the first step.
    ///
    /// # Errors
    ///
    /// If the host can have no native code.
    pub fn new() -> Result<Self, Unavailable> {
        Policy::eager().map(|policy| Self::with(policy, &[]))
    }

    /// An engine that interprets until translating pays, and for good if the host cannot.
    pub fn auto() -> Self {
        Self::with(Policy::AUTO, &[])
    }

    fn with(policy: Policy, program: &'image [Encoded]) -> Self {
        Self {
            policy,
            program,
            code: None,
            misses: BTreeMap::new(),
            roots: Vec::new(),
            capacity: FIRST_CAPACITY,
            account: policy.open(&TARIFF),
        }
    }

    /// Does what [`Machine::run`] does. A machine with another image is translated anew.
    pub fn run<M: AsRef<[u16]> + AsMut<[u16]>>(
        &mut self,
        machine: &mut Machine<'image, M>,
        budget: u64,
        input: &mut dyn Input,
        output: &mut dyn Output,
    ) -> Stop<Fault> {
        if !ptr::eq(self.program, machine.code()) {
            *self = Self::with(self.policy, machine.code());
        }
        let start = machine.steps();
        let left = |machine: &Machine<'image, M>| budget - machine.steps().wrapping_sub(start);
        let mut seeking = SEEKING_STEPS;
        while self.policy.is_available
            && machine.memory().len() >= MEMORY_WORDS
            && let Some(instruction) = machine.instruction(machine.state().p)
            && left(machine) > self.code.as_ref().map_or(0, Code::margin)
        {
            let address = machine.state().p as u16;
            let is_due = self.account.is_due() && !self.misses.is_empty();
            if is_due || self.policy.is_eager && self.code.is_none() {
                self.consider_translating(address);
                continue;
            }
            let before = left(machine);
            let stop = match &self.code {
                Some(code) if code.has_entry(address) => {
                    let (state, memory) = machine.parts_mut();
                    let stop = code.run(self.program, state, memory, before, input, output);
                    self.policy.count_native(before - left(machine));
                    if stop.is_none() && left(machine) > code.margin() {
                        self.miss(machine.state().p);
                    }
                    seeking = SEEKING_STEPS;
                    // It may have left at once, for the interpreter to report a fault.
                    stop.unwrap_or_else(|| machine.run(left(machine).min(1), input, output))
                }
                _ if seeking > 0 => {
                    let stop = machine.run(1, input, output);
                    self.account.charge(SINGLE_STEP_COST);
                    self.watch(instruction, address, machine.state().p);
                    seeking -= 1;
                    stop
                }
                _ => {
                    let stop = machine.run(before.min(PLAIN_STEPS), input, output);
                    self.account.charge(before - left(machine));
                    seeking = SEEKING_STEPS;
                    // A long stretch may hold no jump, and is worth translating all the same.
                    if self.misses.is_empty()
                        && self.account.is_due()
                        && !self.covers(machine.state().p)
                    {
                        self.miss(machine.state().p);
                    }
                    stop
                }
            };
            if stop != Stop::BudgetSpent {
                return stop;
            }
        }
        machine.run(left(machine), input, output)
    }

    /// How many steps have been taken in native code.
    #[doc(hidden)]
    pub fn native_steps(&self) -> u64 {
        self.policy.native_steps
    }

    /// Notes where an interpreted instruction led, if a translation would need a way in there.
    fn watch(&mut self, instruction: Instruction, address: u16, next: u32) {
        let is_computed = matches!(Exit::of(instruction, address), Exit::Computed { .. });
        if next <= address.into() || is_computed && next != u32::from(address) + 1 {
            self.miss(next);
        }
    }

    fn miss(&mut self, address: u32) {
        if (address as usize) < self.program.len()
            && !self.code.as_ref().is_some_and(|code| code.has_entry(address as u16))
        {
            *self.misses.entry(address as u16).or_default() += 1;
            self.account.charge(SINGLE_STEP_COST);
        }
    }

    fn covers(&self, address: u32) -> bool {
        self.code.as_ref().is_some_and(|code| code.covers(address))
    }

    /// Translates, unless that turns out to cost more than has been lost so far.
    fn consider_translating(&mut self, address: u16) {
        let mut roots: Vec<u16> = self.misses.keys().copied().collect();
        roots.sort_by_key(|root| std::cmp::Reverse(self.misses[root]));
        let is_first_of_eager = self.policy.is_eager && self.code.is_none();
        roots.extend(is_first_of_eager.then_some(address).iter().chain(&self.roots));
        let region = Region::plan(self.program, &roots, self.capacity);
        self.account.estimate(translate::most_instructions(&region) as u64);
        if !self.account.is_due() && !is_first_of_eager {
            return;
        }
        if region.size == self.capacity {
            self.capacity *= 2;
        }
        self.code = self.policy.accept(Code::new(self.program, region));
        (self.roots, self.misses) = (roots, BTreeMap::new());
        self.account.settle();
    }
}

impl fmt::Debug for Engine<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.policy.describe(formatter)
    }
}
