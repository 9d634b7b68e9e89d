//! Breakpoints and watchpoints.

use super::moment::Moment;
use crate::debug::machines::{Probe, Value};
use crate::debug::sources::Place;

/// Where in the code the user means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::debug) struct Site {
    pub place: Option<Place>,
    /// Sorted.
    pub addresses: Vec<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::debug) enum Trigger {
    Break(Site),
    Watch(Probe),
}

pub(in crate::debug) struct Point {
    pub number: usize,
    pub name: String,
    pub trigger: Trigger,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::debug) enum Hit {
    Break {
        number: usize,
        place: Option<Place>,
    },
    /// `old` is the earlier in the run, whichever way that is gone through.
    Watch {
        number: usize,
        old: Option<Value>,
        new: Option<Value>,
    },
}

#[derive(Default)]
pub(in crate::debug) struct Points {
    all: Vec<Point>,
    last_number: usize,
}

impl Points {
    pub fn all(&self) -> &[Point] {
        &self.all
    }

    pub fn add(&mut self, name: String, trigger: Trigger) -> usize {
        self.last_number += 1;
        self.all.push(Point { number: self.last_number, name, trigger });
        self.last_number
    }

    pub fn remove(&mut self, number: usize) -> Option<Point> {
        let index = self.all.iter().position(|point| point.number == number)?;
        Some(self.all.remove(index))
    }

    pub fn clear(&mut self) {
        self.all.clear();
    }

    pub fn sites(&self) -> impl Iterator<Item = (usize, &Site)> {
        self.all.iter().filter_map(|point| match &point.trigger {
            Trigger::Break(site) => Some((point.number, site)),
            Trigger::Watch(_) => None,
        })
    }

    pub fn probes(&self) -> impl Iterator<Item = (usize, &Probe)> {
        self.all.iter().filter_map(|point| match &point.trigger {
            Trigger::Watch(probe) => Some((point.number, probe)),
            Trigger::Break(_) => None,
        })
    }

    pub(super) fn breakpoint_at(&self, moment: &Moment<'_>) -> Option<Hit> {
        if self.all.is_empty() {
            return None;
        }
        let (number, site) = self.sites().find(|(_, site)| site.holds(moment))?;
        Some(Hit::Break { number, place: site.place })
    }
}

impl Site {
    pub(super) fn holds(&self, moment: &Moment<'_>) -> bool {
        moment.is_exact
            && moment.position.is_some_and(|it| self.addresses.binary_search(&it.address).is_ok())
    }
}

/// The values of the watchpoints when they were last looked at.
#[derive(Default)]
pub(super) struct Watcher(Vec<(usize, Probe, Option<Value>)>);

impl Watcher {
    pub fn new(points: &Points, moment: &Moment<'_>) -> Self {
        let watch =
            |(number, probe): (usize, &Probe)| (number, probe.clone(), moment.machine.read(probe));
        Self(points.probes().map(watch).collect())
    }

    /// The first watchpoint whose value has changed.
    pub fn look(&mut self, moment: &Moment<'_>) -> Option<Hit> {
        let mut hit = None;
        for (number, probe, value) in &mut self.0 {
            let new = moment.machine.read(probe);
            // A local that is out of scope has not changed.
            if new != *value && (new.is_some() || matches!(probe, Probe::Cell(_))) {
                let old = std::mem::replace(value, new.clone());
                hit.get_or_insert(Hit::Watch { number: *number, old, new });
            }
        }
        hit
    }
}
