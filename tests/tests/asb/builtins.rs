//! Every arithmetic, logic, slice and print function against `num-bigint`, on both paths.

use assemble_runtime::Stop;
use assemble_runtime::asb::Value;
use num_bigint::{BigInt, BigUint};

use crate::{Random, load, on_both_paths, run};

const LENGTHS: [usize; 20] =
    [1, 2, 7, 8, 9, 31, 32, 33, 63, 64, 65, 127, 128, 129, 256, 4095, 4096, 8190, 8191, 8192];

fn power(bits: usize) -> BigUint {
    BigUint::from(1u8) << bits
}

fn number(random: &mut Random, bits: usize) -> BigUint {
    let any = 1 + random.below(bits);
    let bits = random.pick(&[bits, bits, any]);
    let bytes: Vec<u8> = (0..bits.div_ceil(64)).flat_map(|_| random.word().to_le_bytes()).collect();
    BigUint::from_bytes_le(&bytes) % power(bits)
}

fn signed(value: &BigUint, bits: usize) -> BigInt {
    BigInt::from(value.clone()) - BigInt::from((value >> (bits - 1)) << bits)
}

/// Runs `body` for some values of the registers `a` and `b`, and gives what `expected` says it prints.
fn check(
    bits: usize,
    result_bits: usize,
    body: &str,
    expected: impl Fn(&BigUint, &BigUint) -> Option<String>,
) {
    if result_bits > 8192 {
        return;
    }
    let source = format!(
        ".register a ''{bits}; .register b ''{bits}; .register d ''{result_bits}\n.define t {{ {body}; }}\nt"
    );
    let mut machines = on_both_paths(&load(&source));
    let mut random = Random(bits as u64);
    for _ in 0..if bits > 256 { 3 } else { 40 } {
        let (a, b) = (number(&mut random, bits), number(&mut random, bits));
        for machine in &mut machines {
            machine.set_register("a", Value::from_le_bytes(&a.to_bytes_le())).unwrap();
            machine.set_register("b", Value::from_le_bytes(&b.to_bytes_le())).unwrap();
            machine.set_pc(0);
            let (stop, output) = run(machine, 1);
            assert_eq!(
                (stop == Stop::Halted).then_some(output),
                expected(&a, &b),
                "{source}\n{a:x} {b:x}"
            );
        }
    }
}

fn check_result(
    bits: usize,
    result_bits: usize,
    body: &str,
    expected: impl Fn(&BigUint, &BigUint) -> Option<BigUint>,
) {
    let digits = result_bits.div_ceil(4);
    check(bits, result_bits, &format!("{body}; &print_x d"), |a, b| {
        expected(a, b).map(|value| format!("0x{:0digits$x}", value % power(result_bits)))
    });
}

#[test]
fn arithmetic_and_logic() {
    let is_divisor = |b: &BigUint| *b != BigUint::ZERO;
    for n in LENGTHS {
        check_result(n, n, "&add d, a, b", |a, b| Some(a + b));
        check_result(n, n + 1, "&addc d, a, b", |a, b| Some(a + b));
        check_result(n, n + 1, "&addc d, a, -1", |a, _| Some(a + power(n) - 1u8));
        check_result(n, n, "&sub d, a, b", |a, b| Some(power(n) + a - b));
        check_result(n, n, "&sub d, 1, b", |_, b| Some(power(n) + 1u8 - b));
        check_result(n, n + 1, "&subc d, a, b", |a, b| Some(power(n + 1) + a - b));
        check_result(n, 2 * n, "&mul d, a, b", |a, b| Some(a * b));
        check_result(n, n, "&div d, a, b", |a, b| is_divisor(b).then(|| a / b));
        check_result(n, n, "&rem d, a, b", |a, b| is_divisor(b).then(|| a % b));
        check_result(n, n, "&and d, a, b", |a, b| Some(a & b));
        check_result(n, n, "&or d, a, b", |a, b| Some(a | b));
        check_result(n, n, "&xor d, a, b", |a, b| Some(a ^ b));
        check_result(n, n, "&not d, a", |a, _| Some(power(n) - 1u8 - a));
        for wider in [n, n + 1, n + 70] {
            check_result(n, wider, "&zero_extend d, a", |a, _| Some(a.clone()));
            check_result(n, wider, "&sign_extend d, a", |a, _| {
                (signed(a, n) + BigInt::from(power(wider))).to_biguint()
            });
        }
        let tests = ["==", "!=", "<", "<=", ">", ">="].iter().enumerate();
        let tests: String =
            tests.map(|(bit, test)| format!("&movif a {test} b, d'{bit}, 1; ")).collect();
        check_result(n, 6, &format!("&mov d, 0; {tests}"), |a, b| {
            let holds = [a == b, a != b, a < b, a <= b, a > b, a >= b];
            Some(holds.iter().rfold(0u8, |bits, bit| bits << 1 | u8::from(*bit)).into())
        });
    }
}

/// Long division corrects its guess of a digit only for rare operands, which edge words bring out.
#[test]
fn long_division() {
    let source = ".register a ''384; .register b ''384; .register q ''384
        .define t { &div q, a, b; &rem a, a, b; }\nt";
    let (mut random, [_, mut machine]) = (Random(7), on_both_paths(&load(source)));
    for _ in 0..4000 {
        let (a, b) = (number(&mut random, 384), number(&mut random, 256) + 1u8);
        machine.set_register("a", Value::from_le_bytes(&a.to_bytes_le())).unwrap();
        machine.set_register("b", Value::from_le_bytes(&b.to_bytes_le())).unwrap();
        machine.set_pc(0);
        assert_eq!(machine.run(1, &mut ()), Stop::Halted);
        let read = |name| BigUint::from_bytes_le(&machine.register(name).unwrap().to_le_bytes());
        assert_eq!((read("q"), read("a")), (&a / &b, &a % &b), "{a:x} {b:x}");
    }
}

#[test]
fn slices() {
    let mut random = Random(2);
    for n in LENGTHS.into_iter().flat_map(|n| [n; 3]) {
        let (p, q) = (random.below(n), random.below(n));
        let length = p.abs_diff(q) + 1;
        let position = |bit: usize| if p >= q { q + bit } else { q - bit } as u64;
        let by_variables = format!(".variable p ''13; .variable q ''13; &mov p, {p}; &mov q, {q}");
        for (start, at) in [("", format!("{p}:{q}")), (by_variables.as_str(), "p:q".to_owned())] {
            check_result(n, length, &format!("{start}; &mov d, a'{at}"), |a, _| {
                let mut d = BigUint::ZERO;
                (0..length).for_each(|bit| d.set_bit(bit as u64, a.bit(position(bit))));
                Some(d)
            });
            let body = format!("{start}; &mov d, a; &mov d'{at}, b'{}:0", length - 1);
            check_result(n, n, &body, |a, b| {
                let mut d = a.clone();
                (0..length).for_each(|bit| d.set_bit(position(bit), b.bit(bit as u64)));
                Some(d)
            });
        }
    }
}

#[test]
fn printing() {
    for n in LENGTHS {
        check(n, 1, "&println a; &println_s a; &println_x a; &println_o a; &print_b a", |a, _| {
            Some(format!(
                "{a}\n{}\n0x{a:0digits$x}\n0{a:o}\n0b{a:0n$b}",
                signed(a, n),
                digits = n.div_ceil(4)
            ))
        });
    }
}
