//! Number to text and text to number, against Rust's own formatting and parsing.

use std::cell::RefCell;

use assemble_runtime::fuse::{Machine, Value};
use assemble_tests::seeded;
use proptest::prelude::*;

use crate::{machine, speech};

thread_local! {
    static CONVERTER: RefCell<Machine> = RefCell::new(machine(
        r#"global given = 0  global text = 0  global number = 0  global back = 0
        event.onBroadcast("convert") { text = given .. ""; number = given * 1; back = text * 1 }"#,
    ));
}

/// The value as text, as a number, and as the number of that text.
fn convert(value: impl Into<Value>) -> (String, f64, f64) {
    CONVERTER.with_borrow_mut(|machine| {
        machine.set_variable("given", value).unwrap();
        machine.broadcast("convert").unwrap();
        speech(machine);
        let read = |name| machine.variable(name).unwrap();
        (read("text").to_string(), read("number").to_number(), read("back").to_number())
    })
}

/// Lays out the digits of `text` again by JavaScript's rule, and counts them.
fn laid_out(text: &str) -> (String, usize) {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (sign, mantissa) = mantissa.split_at(usize::from(mantissa.starts_with('-')));
    let all = mantissa.replace('.', "");
    let zeros = all.len() - all.trim_start_matches('0').len();
    let point = mantissa.find('.').unwrap_or(mantissa.len()) as i32 - zeros as i32
        + exponent.parse::<i32>().unwrap();
    let digits = all.trim_matches('0');
    let count = digits.len() as i32;
    let unsigned = match point {
        1..=21 if point >= count => format!("{digits}{}", "0".repeat((point - count) as usize)),
        1..=21 => format!("{}.{}", &digits[..point as usize], &digits[point as usize..]),
        -5..=0 => format!("0.{}{digits}", "0".repeat(-point as usize)),
        _ if count == 1 => format!("{digits}e{:+}", point - 1),
        _ => format!("{}.{}e{:+}", &digits[..1], &digits[1..], point - 1),
    };
    (format!("{sign}{unsigned}"), digits.len())
}

fn numbers() -> impl Strategy<Value = f64> {
    let scaled = (-99_999..99_999, -30..30)
        .prop_map(|(m, e): (i32, i32)| format!("{m}e{e}").parse().unwrap());
    let any_bits = any::<u64>().prop_map(f64::from_bits);
    prop_oneof![
        any_bits,
        any::<i32>().prop_map(f64::from),
        any::<i64>().prop_map(|n| n as f64),
        scaled
    ]
    .prop_filter("finite, not 0", |number: &f64| number.is_finite() && *number != 0.0)
}

const BLANKS: &str = "[ \t\n\r\u{b}\u{c}\u{a0}\u{2003}\u{2028}\u{feff}]{0,2}";

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_number_is_its_shortest_text_and_reads_back(number in numbers()) {
        let (text, _, back) = convert(number);
        prop_assert_eq!(text.parse::<f64>().unwrap(), number);
        prop_assert_eq!(back, number);
        prop_assert_eq!(laid_out(&text), (text.clone(), laid_out(&format!("{number:e}")).1));
    }

    #[test]
    fn decimal_text_is_its_number(
        decimal in r"[+-]?([0-9]{1,25}\.?[0-9]{0,25}|\.[0-9]{1,25})([eE][+-]?[0-9]{1,3})?",
        before in BLANKS,
        after in BLANKS,
    ) {
        let number = convert(format!("{before}{decimal}{after}")).1;
        prop_assert_eq!(number.to_bits(), decimal.parse::<f64>().unwrap().to_bits());
    }

    #[test]
    fn text_in_other_bases_is_rounded_once(whole: u128, shift in 0..128_u32) {
        let whole = whole >> shift;
        for text in [format!("0x{whole:x}"), format!("0X{whole:X}"), format!("0o{whole:o}"), format!("0B{whole:b}")] {
            prop_assert_eq!(convert(format!("-{text}")).1, 0.0);
            prop_assert_eq!(convert(text).1, whole as f64);
        }
    }

    #[test]
    fn other_text_is_zero(text in r"[1-9]{1,3}([_,a-df-z\u{85}\u{200b} +-][1-9]|e|e\+|\.\.|\.1\.)|inf|infinity|nan|\+-1|0x|0b2"){
        prop_assert_eq!(convert(text).1, 0.0);
    }
}
