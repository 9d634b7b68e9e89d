//! The values that a define can have.

use std::fmt;
use std::str::{Chars, FromStr};

use super::OptionError;

/// The value of a define: an integer, or in Fusion and FUSE also a string.
///
/// It converts from Rust's integers and strings, and parses from the text of a Rust literal.
///
/// ```
/// use assemble_compilers::DefineValue;
///
/// let port: DefineValue = "0xc000".parse()?;
/// assert_eq!(port.to_string(), "0xc000");
/// # Ok::<(), assemble_compilers::OptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DefineValue(Kind);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Integer(Integer),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Integer {
    pub negative: bool,
    pub magnitude: u128,
    /// The radix and the count of digits, if it came from the text of a literal.
    pub written: Option<(u32, usize)>,
    /// A bit for each hex digit, from the last, that was a capital. Fork tells `'FF` from `'ff`.
    capitals: u32,
}

impl Integer {
    /// The value, if `T` can hold it.
    pub fn to<T: TryFrom<i128>>(self) -> Option<T> {
        let magnitude = i128::try_from(self.magnitude).ok()?;
        T::try_from(if self.negative { -magnitude } else { magnitude }).ok()
    }
}

impl DefineValue {
    pub(crate) fn as_integer(&self) -> Option<Integer> {
        match self.0 {
            Kind::Integer(integer) => Some(integer),
            Kind::Text(_) => None,
        }
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        match &self.0 {
            Kind::Integer(_) => None,
            Kind::Text(text) => Some(text),
        }
    }

    fn integer(negative: bool, magnitude: u128, digits: Option<(u32, &str)>) -> Self {
        let written = digits.map(|(radix, digits)| (radix, digits.len()));
        let digits = digits.unwrap_or_default().1.bytes();
        let capitals =
            digits.fold(0, |bits, digit| bits << 1 | u32::from(digit.is_ascii_uppercase()));
        let negative = negative && magnitude != 0;
        Self(Kind::Integer(Integer { negative, magnitude, written, capitals }))
    }
}

macro_rules! from_integers {
    (signed $($signed:ty)*; unsigned $($unsigned:ty)*) => {
        $(impl From<$signed> for DefineValue {
            fn from(value: $signed) -> Self {
                Self::integer(value < 0, value.unsigned_abs() as u128, None)
            }
        })*
        $(impl From<$unsigned> for DefineValue {
            fn from(value: $unsigned) -> Self {
                Self::integer(false, value as u128, None)
            }
        })*
        const SUFFIXES: &[&str] = &[$(stringify!($signed),)* $(stringify!($unsigned),)*];
    };
}

from_integers!(signed i8 i16 i32 i64 i128 isize; unsigned u8 u16 u32 u64 u128 usize);

impl From<String> for DefineValue {
    fn from(text: String) -> Self {
        Self(Kind::Text(text))
    }
}

impl From<&str> for DefineValue {
    fn from(text: &str) -> Self {
        Self::from(text.to_owned())
    }
}

impl FromStr for DefineValue {
    type Err = OptionError;

    fn from_str(literal: &str) -> Result<Self, OptionError> {
        let literal = literal.trim();
        parse_integer(literal).or_else(|| parse_string(literal).map(Self::from)).ok_or_else(|| {
            OptionError(format!(
                "`{literal}` is neither an integer of at most 128 bits nor a string in double quotes"
            ))
        })
    }
}

/// Writes a Rust literal that parses to the same value.
impl fmt::Display for DefineValue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Integer { negative, magnitude, written, capitals } = match &self.0 {
            Kind::Text(text) => return write!(formatter, "{text:?}"),
            Kind::Integer(integer) => *integer,
        };
        let sign = if negative { "-" } else { "" };
        let (radix, digits) = written.unwrap_or((10, 0));
        let digits = digits.min(usize::from(u16::MAX));
        match radix {
            16 => {
                let mut hex = format!("{magnitude:0digits$x}").into_bytes();
                for (bit, digit) in (0..u32::BITS).zip(hex.iter_mut().rev()) {
                    if capitals >> bit & 1 == 1 {
                        digit.make_ascii_uppercase();
                    }
                }
                write!(formatter, "{sign}0x{}", hex.escape_ascii())
            }
            8 => write!(formatter, "{sign}0o{magnitude:0digits$o}"),
            2 => write!(formatter, "{sign}0b{magnitude:0digits$b}"),
            _ => write!(formatter, "{sign}{magnitude}"),
        }
    }
}

fn parse_integer(literal: &str) -> Option<DefineValue> {
    let unsigned = literal.strip_prefix('-').map_or(literal, str::trim_start);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    let bare = SUFFIXES.iter().find_map(|suffix| unsigned.strip_suffix(suffix)).unwrap_or(unsigned);
    let (radix, digits) = [(16, "0x"), (8, "0o"), (2, "0b")]
        .into_iter()
        .find_map(|(radix, prefix)| Some((radix, bare.strip_prefix(prefix)?)))
        .unwrap_or((10, bare));
    let digits = digits.replace('_', "");
    let magnitude =
        u128::from_str_radix(&digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    Some(DefineValue::integer(literal.starts_with('-'), magnitude, Some((radix, &digits))))
}

fn parse_string(literal: &str) -> Option<String> {
    if let Some(raw) = literal.strip_prefix('r') {
        let quoted = raw.trim_start_matches('#');
        let fence = &raw[..raw.len() - quoted.len()];
        return Some(quoted.strip_prefix('"')?.strip_suffix(fence)?.strip_suffix('"')?.to_owned());
    }
    let mut rest = literal.strip_prefix('"')?.chars();
    let mut text = String::new();
    loop {
        match rest.next()? {
            '"' => return rest.next().is_none().then_some(text),
            '\\' if rest.as_str().starts_with(['\n', '\r']) => {
                rest = rest.as_str().trim_start_matches([' ', '\t', '\n', '\r']).chars();
            }
            '\\' => text.push(parse_escape(&mut rest)?),
            plain => text.push(plain),
        }
    }
}

fn parse_escape(rest: &mut Chars<'_>) -> Option<char> {
    let letter = rest.next()?;
    let (digits, after) = match letter {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        '0' => return Some('\0'),
        '\\' | '"' | '\'' => return Some(letter),
        'x' => rest.as_str().split_at_checked(2)?,
        'u' => rest.as_str().strip_prefix('{')?.split_once('}')?,
        _ => return None,
    };
    *rest = after.chars();
    let code = u32::from_str_radix(&digits.replace('_', ""), 16).ok()?;
    char::from_u32(code).filter(|character| letter == 'u' || character.is_ascii())
}

#[cfg(test)]
mod tests {
    use super::DefineValue;

    #[test]
    fn literals_are_read_as_rust_reads_them() {
        let cases = [
            ("1_000u32", Some("1000")),
            ("- 0x00ff", Some("-0x00ff")),
            ("0x0Fa_B", Some("0x0FaB")),
            ("0b1_0", Some("0b10")),
            ("0o17", Some("0o17")),
            (r#""a\x41\u{e9}\n""#, Some(r#""aAé\n""#)),
            (r##"r#"a"b"#"##, Some(r#""a\"b""#)),
            ("BAUD", None),
            ("0x", None),
            ("0x+1", None),
            ("1.5", None),
            (r#""a"b""#, None),
            (r#""\xff""#, None),
        ];
        for (literal, expected) in cases {
            let parsed = literal.parse::<DefineValue>().ok().map(|value| value.to_string());
            assert_eq!(parsed.as_deref(), expected, "{literal}");
        }
    }
}
