//! How fast a machine runs while someone watches.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

/// How long a machine may run before the keys are read and the screen is drawn.
pub(crate) const FRAME: Duration = Duration::from_millis(30);

/// Time that a slow computer, or a pause, has lost is made up for no further back than this.
const MAX_LAG: Duration = Duration::from_millis(200);

const MAX_HERTZ: u64 = 1_000_000_000;
const UNITS: [(u64, &str); 3] = [(1_000_000, "MHz"), (1000, "kHz"), (1, "Hz")];

/// Steps a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rate {
    Hertz(u64),
    Unlimited,
}

impl Rate {
    /// The next power of ten.
    pub fn faster(self) -> Self {
        match self {
            Self::Hertz(hertz) if hertz < MAX_HERTZ / 10 => {
                Self::Hertz(10_u64.pow(hertz.ilog10() + 1))
            }
            _ => Self::Unlimited,
        }
    }

    pub fn slower(self) -> Self {
        Self::Hertz(match self {
            Self::Hertz(hertz) => 10_u64.pow((hertz - 1).checked_ilog10().unwrap_or(0)),
            Self::Unlimited => MAX_HERTZ / 10,
        })
    }
}

impl FromStr for Rate {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("max") {
            return Ok(Self::Unlimited);
        }
        let text = text.to_ascii_lowercase();
        let text = text.strip_suffix("hz").unwrap_or(&text);
        let (number, unit) = match (text.strip_suffix('k'), text.strip_suffix('m')) {
            (Some(number), _) => (number, 1e3),
            (_, Some(number)) => (number, 1e6),
            _ => (text, 1.0),
        };
        let hertz = number.trim().parse().map_or(0.0, |number: f64| number * unit);
        if (1.0..=MAX_HERTZ as f64).contains(&hertz) {
            Ok(Self::Hertz(hertz.round() as u64))
        } else {
            Err("expected steps a second from 1 to 1000M, such as 50, 2.5k or 1MHz, or `max`")
        }
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Hertz(hertz) = *self else { return formatter.write_str("full speed") };
        let (size, unit) = UNITS.into_iter().find(|(size, _)| hertz >= *size).unwrap_or(UNITS[2]);
        write!(formatter, "{} {unit}", hertz as f64 / size as f64)
    }
}

/// Hands out steps as they fall due.
pub(crate) struct Clock {
    pub rate: Rate,
    /// The steps up to this time have been handed out.
    paid_until: Instant,
}

impl Clock {
    pub fn new(rate: Rate) -> Self {
        Self { rate, paid_until: Instant::now() }
    }

    /// Forgets the time that has passed, as after a pause.
    pub fn restart(&mut self) {
        self.paid_until = Instant::now();
    }

    pub fn take_steps(&mut self, now: Instant) -> u64 {
        let Rate::Hertz(hertz) = self.rate else { return u64::MAX };
        let period = Duration::from_secs(1).div_f64(hertz as f64);
        let earliest = now.checked_sub(MAX_LAG + period).unwrap_or(self.paid_until);
        self.paid_until = self.paid_until.max(earliest);
        let steps = (now.duration_since(self.paid_until).as_secs_f64() * hertz as f64) as u64;
        self.paid_until += Duration::from_secs_f64(steps as f64 / hertz as f64);
        steps
    }
}

/// Gives `steps` to `run` in growing slices, for at most a [`FRAME`] and while it returns true.
pub(crate) fn run_for_a_frame(mut steps: u64, mut run: impl FnMut(u64) -> bool) {
    let (start, mut slice) = (Instant::now(), 16);
    while steps > 0 && run(slice.min(steps)) && start.elapsed() < FRAME {
        steps = steps.saturating_sub(slice);
        slice = (slice * 2).min(1 << 12);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_read_and_shown() {
        let good = [("1", "1 Hz"), ("2.5k", "2.5 kHz"), ("4 MHz", "4 MHz"), ("max", "full speed")];
        for (text, shown) in good {
            assert_eq!(text.parse::<Rate>().unwrap().to_string(), shown);
        }
        for text in ["", "0", "-1", "0.5", "nan", "inf", "1001M", "k", "fast"] {
            assert!(text.parse::<Rate>().is_err(), "{text}");
        }
    }

    #[test]
    fn rates_change_by_powers_of_ten() {
        assert_eq!(Rate::Hertz(250).faster(), Rate::Hertz(1000));
        assert_eq!(Rate::Hertz(250).slower(), Rate::Hertz(100));
        assert_eq!(Rate::Hertz(100).slower(), Rate::Hertz(10));
        assert_eq!(Rate::Hertz(1).slower(), Rate::Hertz(1));
        assert_eq!(Rate::Unlimited.slower().faster(), Rate::Unlimited);
    }

    #[test]
    fn a_clock_keeps_its_rate_and_makes_up_little_lost_time() {
        for hertz in [1, 7, 1000, 3_000_000] {
            let mut clock = Clock::new(Rate::Hertz(hertz));
            let start = clock.paid_until;
            let steps: u64 = (1..=1000).map(|frame| clock.take_steps(start + FRAME * frame)).sum();
            assert!(steps.abs_diff(30 * hertz) <= 2, "{steps} steps at {hertz} Hz");
            assert!(clock.take_steps(start + Duration::from_secs(3600)) <= hertz / 5 + 2);
        }
    }
}
