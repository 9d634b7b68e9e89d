//! Arithmetic that differs from Rust's. It uses `libm`, so every platform gives the same digits.

use core::f64::consts::{E, LN_10, PI};

/// From here on, every double is a whole number.
const ALL_WHOLE: f64 = 4_503_599_627_370_496.0;

/// The functions of the block `operator_mathop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Abs,
    Floor,
    Ceiling,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Ln,
    Log,
    Exp,
    TenTo,
}

impl Function {
    /// Each with its name in Scratch, in the order of the image format.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Abs, "abs"),
        (Self::Floor, "floor"),
        (Self::Ceiling, "ceiling"),
        (Self::Sqrt, "sqrt"),
        (Self::Sin, "sin"),
        (Self::Cos, "cos"),
        (Self::Tan, "tan"),
        (Self::Asin, "asin"),
        (Self::Acos, "acos"),
        (Self::Atan, "atan"),
        (Self::Ln, "ln"),
        (Self::Log, "log"),
        (Self::Exp, "e ^"),
        (Self::TenTo, "10 ^"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|row| row.1.eq_ignore_ascii_case(name)).map(|row| row.0)
    }

    pub fn apply(self, n: f64) -> f64 {
        let to_ten_places = |x: f64| round(x * 1e10) / 1e10;
        match self {
            Self::Abs => n.abs(),
            Self::Floor => floor(n),
            Self::Ceiling => -floor(-n),
            Self::Sqrt => libm::sqrt(n),
            Self::Sin => to_ten_places(libm::sin(PI * n / 180.0)),
            Self::Cos => to_ten_places(libm::cos(PI * n / 180.0)),
            Self::Tan => match libm::fmod(n, 360.0) {
                90.0 | -270.0 => f64::INFINITY,
                270.0 | -90.0 => f64::NEG_INFINITY,
                angle => to_ten_places(libm::tan(PI * angle / 180.0)),
            },
            Self::Asin => libm::asin(n) * 180.0 / PI,
            Self::Acos => libm::acos(n) * 180.0 / PI,
            Self::Atan => libm::atan(n) * 180.0 / PI,
            Self::Ln => libm::log(n),
            Self::Log => libm::log(n) / LN_10,
            // `libm` is one digit off here, and JavaScript is not.
            Self::Exp if n == 1.0 => E,
            Self::Exp => libm::exp(n),
            Self::TenTo => libm::pow(10.0, n),
        }
    }
}

#[inline]
pub fn floor(n: f64) -> f64 {
    if n.abs() < ALL_WHOLE {
        let whole = (n as i64 as f64).copysign(n);
        if whole > n { whole - 1.0 } else { whole }
    } else {
        n
    }
}

/// To the nearest whole number, with exact halves going up.
#[inline]
pub fn round(n: f64) -> f64 {
    let below = floor(n);
    if n - below >= 0.5 { (below + 1.0).copysign(n) } else { below }
}

/// The quick case of [`modulo`]: whole numbers above zero.
#[inline]
pub fn whole_modulo(n: f64, divisor: f64) -> Option<f64> {
    // In this range, adding `ALL_WHOLE` rounds a number and leaves it in the low bits.
    let whole = |n: f64| {
        let shifted = n + ALL_WHOLE;
        ((1.0..ALL_WHOLE).contains(&n) && shifted - ALL_WHOLE == n)
            .then(|| shifted.to_bits() - ALL_WHOLE.to_bits())
    };
    Some(whole(n)?.checked_rem(whole(divisor)?)? as i64 as f64)
}

/// The remainder, with the sign of the divisor.
pub fn modulo(n: f64, divisor: f64) -> f64 {
    let (whole_n, whole_divisor) = (n as i64, divisor as i64);
    let fits =
        |whole: i64, n: f64| whole != 0 && whole.unsigned_abs() < 1 << 62 && whole as f64 == n;
    let remainder = if fits(whole_n, n) && fits(whole_divisor, divisor) {
        ((whole_n % whole_divisor) as f64).copysign(n)
    } else {
        libm::fmod(n, divisor)
    };
    if remainder / divisor < 0.0 { remainder + divisor } else { remainder }
}

/// A direction as a sprite stores it. The caller leaves out the infinite ones.
pub fn wrap_direction(degrees: f64) -> f64 {
    degrees - 360.0 * floor((degrees + 179.0) / 360.0)
}
