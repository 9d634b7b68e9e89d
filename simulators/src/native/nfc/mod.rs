//! The native engine for NFC.
//!
//! Code can be anywhere and can change at any time, so the engine translates what it has seen run.
//! The interpreter takes every step that there is no native code for, and a sample of those steps
//! goes into a profile. When interpreting has cost as much as translating would, all that the
//! profile holds becomes one function.

mod code;
mod plan;
mod profile;
mod translate;

use std::borrow::BorrowMut;
use std::{fmt, ptr};

use assemble_runtime::Stop;
use assemble_runtime::nfc::{Fault, Machine, Ports, RAM_BYTES};

use code::Code;
use profile::Profile;

use super::Unavailable;
use super::payoff::{Account, Policy, Tariff};

const TARIFF: Tariff = Tariff { function: 200_000, item: 4_000, eagerness: 14 };
const SAMPLE_COST: u64 = 8;
const ENTRY_COST: u64 = 24;

/// Away from native code, this many steps are sampled, and then about so many are not.
const SAMPLED_STEPS: u64 = 48;
const PLAIN_STEPS: u64 = 4096;

/// Native code is left alone for a while when it has not paid for its entry this often in a row.
const MAX_SHORT_STINTS: u32 = 8;

/// Code has lived long when it has taken this many times the steps that it cost.
const LONG_LIFE: u64 = 32;

/// Runs an NFC [`Machine`] in the host's machine code.
///
/// Between two runs the machine can be changed or interpreted at will.
///
/// ```
/// use assemble_runtime::Stop;
/// use assemble_runtime::nfc::{Machine, RAM_BYTES};
/// use assemble_simulators::native::nfc::Engine;
///
/// // 8000 8000 0000 0008, 8000 8000 0000 0000: invert a byte for ever.
/// let rom = [0x80, 0, 0x80, 0, 0, 0, 0, 8, 0x80, 0, 0x80, 0, 0, 0, 0, 0];
/// let mut machine = Machine::new(&rom, [0; RAM_BYTES])?;
/// assert_eq!(Engine::auto().run(&mut machine, 1_000_001, &mut ()), Stop::BudgetSpent);
/// assert_eq!((machine.steps(), machine.peek(0x8000)), (1_000_001, 0xff));
/// # Ok::<(), assemble_runtime::nfc::RomTooLarge>(())
/// ```
pub struct Engine<'rom> {
    policy: Policy,
    /// What the profile and the code are of.
    rom: Option<&'rom [u8]>,
    profile: Profile,
    code: Option<Code>,
    account: Account,
    short_stints: u32,
    /// The count of native steps at the last translation.
    translated_at: u64,
}

impl<'rom> Engine<'rom> {
    /// An engine that translates the ROM before the first step.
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
        Self {
            policy,
            rom: None,
            profile: Profile::new(),
            code: None,
            account: policy.open(&TARIFF),
            short_stints: 0,
            translated_at: 0,
        }
    }

    /// Does what [`Machine::run`] does. A machine with another ROM is translated anew.
    pub fn run<R: BorrowMut<[u8; RAM_BYTES]>, P: Ports + ?Sized>(
        &mut self,
        machine: &mut Machine<'rom, R>,
        budget: u64,
        ports: &mut P,
    ) -> Stop<Fault> {
        if !self.rom.is_some_and(|rom| ptr::eq(rom, machine.rom())) {
            self.adopt(machine.rom(), machine.pc());
        }
        let start = machine.steps();
        let left = |machine: &Machine<'rom, R>| budget - machine.steps().wrapping_sub(start);
        while self.policy.is_available && left(machine) > 0 && !machine.state().halted {
            if self.wait() == Some(0) {
                self.translate(machine.rom(), machine.ram());
            }
            let stop = match self.run_natively(machine, left(machine), ports) {
                Stop::BudgetSpent => self.interpret(machine, left(machine), ports),
                stop => stop,
            };
            if stop != Stop::BudgetSpent {
                return stop;
            }
        }
        machine.run(left(machine), ports)
    }

    /// How many steps have been taken in native code.
    #[doc(hidden)]
    pub fn native_steps(&self) -> u64 {
        self.policy.native_steps
    }

    fn adopt(&mut self, rom: &'rom [u8], pc: u16) {
        *self = Self { rom: Some(rom), ..Self::with(self.policy) };
        if self.policy.is_eager {
            self.profile.explore(rom, pc);
            self.account.hasten();
        }
    }

    /// How much more to interpret before translating, if there is anything new to translate.
    fn wait(&mut self) -> Option<u64> {
        self.account.estimate(self.profile.instructions() as u64);
        self.profile.has_news.then_some(self.account.wait())
    }

    fn translate(&mut self, rom: &[u8], ram: &[u8; RAM_BYTES]) {
        self.code = self.policy.accept(Code::new(&self.profile, rom, ram));
        self.profile.has_news = false;
        (self.short_stints, self.translated_at) = (0, self.policy.native_steps);
        self.account.settle();
    }

    /// Drops code whose frozen bytes have changed.
    fn discard_code(&mut self, ram: &[u8; RAM_BYTES]) {
        let Some(code) = self.code.take() else { return };
        let life = self.policy.native_steps.wrapping_sub(self.translated_at);
        let has_lived_long = life > LONG_LIFE * TARIFF.cost(self.profile.instructions() as u64);
        if has_lived_long {
            // Most likely another program has been loaded, which will stay as long.
            self.profile.forget_ram();
        } else {
            self.profile.record_patches(code.changed_bytes(ram));
        }
        self.account.write_off(has_lived_long);
    }

    fn can_enter(&self, pc: u16) -> bool {
        self.short_stints < MAX_SHORT_STINTS
            && self.code.as_ref().is_some_and(|code| code.has_entry(pc))
    }

    /// Goes as far as the native code does, which may be nowhere.
    fn run_natively<R: BorrowMut<[u8; RAM_BYTES]>, P: Ports + ?Sized>(
        &mut self,
        machine: &mut Machine<'rom, R>,
        budget: u64,
        ports: &mut P,
    ) -> Stop<Fault> {
        let Some(code) = self.code.as_ref().filter(|_| self.can_enter(machine.pc())) else {
            return Stop::BudgetSpent;
        };
        if !code.is_current(machine.ram()) {
            self.discard_code(machine.ram());
            return Stop::BudgetSpent;
        }
        let before = machine.steps();
        let stop = code.run(machine, budget, ports);
        let (steps, cost) = (machine.steps().wrapping_sub(before), ENTRY_COST + code.check_cost());
        self.short_stints = if steps < cost { self.short_stints + 1 } else { 0 };
        self.account.charge(cost);
        self.policy.count_native(steps);
        stop
    }

    /// Takes one step at least, and stops early where native code can take over.
    fn interpret<R: BorrowMut<[u8; RAM_BYTES]>, P: Ports + ?Sized>(
        &mut self,
        machine: &mut Machine<'rom, R>,
        budget: u64,
        ports: &mut P,
    ) -> Stop<Fault> {
        let sampled = budget.min(SAMPLED_STEPS);
        for _ in 0..sampled {
            let (pc, written) = (machine.pc(), machine.instruction().a);
            let stop = machine.run(1, ports);
            self.profile.record(pc, written, machine.pc());
            self.account.charge(SAMPLE_COST);
            if stop != Stop::BudgetSpent || self.can_enter(machine.pc()) {
                return stop;
            }
        }
        // With a fixed stride, the samples could fall on the same part of a loop every time.
        let stride = PLAIN_STEPS + (machine.steps().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 54);
        let plain = (budget - sampled).min(stride).min(self.wait().unwrap_or(stride));
        self.account.charge(plain);
        self.short_stints = 0;
        machine.run(plain, ports)
    }
}

impl fmt::Debug for Engine<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.policy.describe(formatter)
    }
}
