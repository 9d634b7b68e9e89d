//! When to translate. Every engine follows one rule: interpret until that has cost as much as
//! translating would, so that no program takes much over twice the time of the better choice.

use std::fmt;

use super::{Jit, Unavailable};

/// What one engine's translations cost. Every cost is in steps of its interpreter.
pub(super) struct Tariff {
    pub function: u64,
    /// For each instruction or operation in the function.
    pub item: u64,
    /// An eager engine first waits only for the cost divided by 2 to this power.
    pub eagerness: u32,
}

impl Tariff {
    pub fn cost(&self, items: u64) -> u64 {
        self.function + self.item * items
    }
}

/// What an engine keeps whatever program it runs.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    pub is_eager: bool,
    /// False once a translation has failed. The interpreter then takes every step.
    pub is_available: bool,
    pub native_steps: u64,
}

impl Policy {
    pub const AUTO: Self = Self { is_eager: false, is_available: true, native_steps: 0 };

    /// Whoever asks for native code is told at once if there can be none.
    pub fn eager() -> Result<Self, Unavailable> {
        Jit::new().map(|_| Self { is_eager: true, ..Self::AUTO })
    }

    /// The account of a function that has never been translated.
    pub fn open(&self, tariff: &'static Tariff) -> Account {
        let eagerness = if self.is_eager { tariff.eagerness } else { 0 };
        Account { tariff, debt: 0, cost: tariff.cost(0), eagerness, wasted: 0 }
    }

    /// Takes the outcome of a translation.
    pub fn accept<Code>(&mut self, translation: Result<Code, Unavailable>) -> Option<Code> {
        self.is_available = translation.is_ok();
        translation.ok()
    }

    pub fn count_native(&mut self, steps: u64) {
        self.native_steps = self.native_steps.wrapping_add(steps);
    }

    /// The `Debug` form of an engine.
    pub fn describe(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Engine").field("is_eager", &self.is_eager).finish_non_exhaustive()
    }
}

/// What has been lost for want of one function, against what translating it would cost.
pub(super) struct Account {
    tariff: &'static Tariff,
    /// What has been spent outside native code since the last translation.
    debt: u64,
    cost: u64,
    /// It falls to 0 over the first translations.
    eagerness: u32,
    /// How many translations in a row were soon outdated. Each doubles the wait for the next.
    wasted: u32,
}

impl Account {
    const MAX_WASTED: u32 = 5;

    pub fn charge(&mut self, steps: u64) {
        self.debt = self.debt.saturating_add(steps);
    }

    /// Makes the next translation due, whatever it costs.
    pub fn hasten(&mut self) {
        self.debt = u64::MAX;
    }

    /// Notes how many items the next translation is thought to have.
    pub fn estimate(&mut self, items: u64) {
        self.cost = self.tariff.cost(items);
    }

    /// How much more to spend before translating.
    pub fn wait(&self) -> u64 {
        (self.cost << self.wasted >> self.eagerness).saturating_sub(self.debt)
    }

    pub fn is_due(&self) -> bool {
        self.wait() == 0
    }

    /// Notes that the translation that was due has been seen to.
    pub fn settle(&mut self) {
        (self.debt, self.eagerness) = (0, self.eagerness.saturating_sub(2));
    }

    /// Notes that the last translation is outdated, and whether it had paid for itself.
    pub fn write_off(&mut self, has_paid: bool) {
        self.wasted = if has_paid { 0 } else { Self::MAX_WASTED.min(self.wasted + 1) };
    }
}

#[cfg(test)]
mod tests {
    use super::{Policy, Tariff};

    const TARIFF: Tariff = Tariff { function: 1000, item: 10, eagerness: 3 };

    #[test]
    fn a_translation_is_due_when_as_much_has_been_lost_as_it_costs() {
        let mut account = Policy::AUTO.open(&TARIFF);
        account.charge(1000);
        assert!(account.is_due());
        account.estimate(60);
        assert_eq!(account.wait(), 600);
        account.settle();
        let waits = [false, false, true].map(|has_paid| {
            account.write_off(has_paid);
            account.wait()
        });
        assert_eq!(waits, [3200, 6400, 1600]);
    }

    #[test]
    fn eagerness_wears_off() {
        let mut account = Policy { is_eager: true, ..Policy::AUTO }.open(&TARIFF);
        for wait in [125, 500, 1000, 1000] {
            assert_eq!(account.wait(), wait);
            account.settle();
        }
    }
}
