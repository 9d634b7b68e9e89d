//! Each RV32IM instruction against Rust's own arithmetic, and random code for other tests.

use assemble_runtime::Stop;
use assemble_runtime::asb::Machine;

use crate::{Random, load, on_both_paths};

type Meaning = fn(i32, i32) -> Option<i32>;
type Unary = fn(i32) -> i32;
type Condition = fn(i32, i32) -> bool;

const fn unsigned(value: i32) -> u64 {
    value as u32 as u64
}

const OPERATIONS: [(&str, &str, Meaning); 18] = [
    ("add", "addi", |a, b| Some(a.wrapping_add(b))),
    ("sub", "", |a, b| Some(a.wrapping_sub(b))),
    ("slt", "slti", |a, b| Some((a < b).into())),
    ("sltu", "sltiu", |a, b| Some((unsigned(a) < unsigned(b)).into())),
    ("and", "andi", |a, b| Some(a & b)),
    ("or", "ori", |a, b| Some(a | b)),
    ("xor", "xori", |a, b| Some(a ^ b)),
    ("sll", "slli", |a, b| Some(a.wrapping_shl(b as u32))),
    ("srl", "srli", |a, b| Some((a as u32).wrapping_shr(b as u32) as i32)),
    ("sra", "srai", |a, b| Some(a.wrapping_shr(b as u32))),
    ("mul", "", |a, b| Some(a.wrapping_mul(b))),
    ("mulh", "", |a, b| Some(((a as i64 * b as i64) >> 32) as i32)),
    ("mulhsu", "", |a, b| Some(((a as i64 * unsigned(b) as i64) >> 32) as i32)),
    ("mulhu", "", |a, b| Some(((unsigned(a) * unsigned(b)) >> 32) as i32)),
    ("div", "", |a, b| (b != 0).then(|| a.wrapping_div(b))),
    ("divu", "", |a, b| unsigned(a).checked_div(unsigned(b)).map(|it| it as i32)),
    ("rem", "", |a, b| (b != 0).then(|| a.wrapping_rem(b))),
    ("remu", "", |a, b| unsigned(a).checked_rem(unsigned(b)).map(|it| it as i32)),
];

const UNARY: [(&str, Unary); 7] = [
    ("mv", |a| a),
    ("not", |a| !a),
    ("neg", i32::wrapping_neg),
    ("seqz", |a| (a == 0).into()),
    ("snez", |a| (a != 0).into()),
    ("sltz", |a| (a < 0).into()),
    ("sgtz", |a| (a > 0).into()),
];

const BRANCHES: [(&str, Condition); 10] = [
    ("beq", |a, b| a == b),
    ("bne", |a, b| a != b),
    ("blt", |a, b| a < b),
    ("bge", |a, b| a >= b),
    ("ble", |a, b| a <= b),
    ("bgt", |a, b| a > b),
    ("bltu", |a, b| unsigned(a) < unsigned(b)),
    ("bgeu", |a, b| unsigned(a) >= unsigned(b)),
    ("bleu", |a, b| unsigned(a) <= unsigned(b)),
    ("bgtu", |a, b| unsigned(a) > unsigned(b)),
];

/// Code that computes `a0` from `a0` and `a1`, and what it is to give.
type Case = (String, Box<dyn Fn(i32, i32) -> Option<i32>>);

fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for (name, with_immediate, meaning) in OPERATIONS {
        cases.push((format!("{name} a0, a0, a1"), Box::new(meaning)));
        cases.push((format!("{name} a1, a0, a1; mv a0, a1"), Box::new(meaning)));
        let is_shift = ["sll", "srl", "sra"].contains(&name);
        let immediates = if is_shift { [0, 1, 13, 31, 16] } else { [0, -1, 2047, -2048, 4095] };
        for n in immediates.into_iter().filter(|_| !with_immediate.is_empty()) {
            cases.push((
                format!("{with_immediate} a0, a0, {n}"),
                Box::new(move |a, _| meaning(a, n << 20 >> 20)),
            ));
        }
    }
    for (name, meaning) in UNARY {
        cases.push((format!("{name} a0, a0"), Box::new(move |a, _| Some(meaning(a)))));
    }
    for (index, (name, holds)) in BRANCHES.into_iter().enumerate() {
        let code = |branch: String, label: String| {
            format!("li t0, 1; {branch}, {label}; li t0, 0; {label}: mv a0, t0")
        };
        cases.push((
            code(format!("{name} a0, a1"), format!("{name}.")),
            Box::new(move |a, b| Some(holds(a, b).into())),
        ));
        if index < 6 {
            cases.push((
                code(format!("{name}z a0"), format!("{name}z.")),
                Box::new(move |a, _| Some(holds(a, 0).into())),
            ));
        }
    }
    let accesses: [(&str, Meaning); 7] = [
        ("lw a0, -3(a1)", |a, _| Some(a)),
        ("lh a0, -2(a1)", |a, _| Some((a >> 8) as i16 as i32)),
        ("lhu a0, -1(a1)", |a, _| Some((a >> 16) as u16 as i32)),
        ("lb a0, 0(a1)", |a, _| Some(a >> 24)),
        ("lbu a0, -3(a1)", |a, _| Some(a & 0xff)),
        ("sb a1, -2(a1); lw a0, -3(a1)", |a, b| Some(a & !0xff00 | (b & 0xff) << 8)),
        ("sh a1, -1(a1); lw a0, -3(a1)", |a, b| Some(a & 0xffff | b << 16)),
    ];
    for (code, meaning) in accesses {
        cases.push((format!("sw a0, -3(a1); {code}"), Box::new(meaning)));
    }
    for n in [0, -1, 2047, 2048, 4095, 4096, -2048, -2049, i32::MIN, 0x7fff_f800] {
        cases.push((format!("li a0, {n}"), Box::new(move |_, _| Some(n))));
    }
    cases.push(("lui a0, 0xfedcb".to_owned(), Box::new(|_, _| Some(0xfedcb << 12))));
    cases.push((
        "auipc t0, 0; auipc a0, -1; sub a0, a0, t0".to_owned(),
        Box::new(|_, _| Some(4 - 4096)),
    ));
    let linking = "jal t0, on; on: jalr t1, t0, 9; nop; sub a0, t1, t0";
    cases.push((linking.to_owned(), Box::new(|_, _| Some(4))));
    cases
}

#[test]
fn each_instruction_computes_what_rust_does() {
    let cases = cases();
    let lines: String = cases.iter().map(|(code, _)| format!("{code}; &halt\n")).collect();
    let mut machines: [Machine; 2] =
        on_both_paths(&load(&format!(".include \"risc-v/risc-v.asb\"\n{lines}")));
    let (mut random, mut start) = (Random(3), 0);
    for (code, meaning) in &cases {
        for round in 0..40 {
            let (a, b) = (random.word() as i32, random.word() as i32);
            let (a, b) = [(i32::MIN, -1), (a, a)].get(round).copied().unwrap_or((a, b));
            for machine in &mut machines {
                machine.set_register("a0", a).and_then(|()| machine.set_register("a1", b)).unwrap();
                machine.set_pc(start);
                let has_ended = machine.run(100, &mut ()) == Stop::Halted;
                let result = machine.register("a0").unwrap().to_u64().unwrap() as i32;
                assert_eq!(has_ended.then_some(result), meaning(a, b), "{code} with {a}, {b}");
            }
        }
        start += code.split(';').count() as u64 + 1;
    }
}

/// A register that a computation may change: not `ra` or `gp`.
fn register(random: &mut Random) -> String {
    match random.below(32) {
        1 | 3 => random.one_of("zero fp s1 a0 a7 t0 t6 s11").to_owned(),
        number => format!("x{number}"),
    }
}

/// Code that ends, jumps only forwards, never divides by 0 and keeps within 64 bytes of `gp`.
/// GNU `as` reads it too.
pub fn computation(random: &mut Random, count: usize) -> String {
    let mut text = String::new();
    for index in 0..count {
        let (d, a, b) = (register(random), register(random), register(random));
        let (name, with_immediate, _) = random.pick(&OPERATIONS);
        let (offset, ahead) =
            (random.below(120) as i32 - 60, count.min(index + 1 + random.below(4)));
        let line = match random.below(14) {
            0..4 if name.starts_with("div") || name.starts_with("rem") => {
                format!("beqz {b}, l{ahead}; {name} {d}, {a}, {b}")
            }
            0..4 => format!("{name} {d}, {a}, {b}"),
            4 | 5 if with_immediate.is_empty() => format!("lui {d}, {}", random.below(1 << 20)),
            4 | 5 if ["sll", "srl", "sra"].contains(&name) => {
                format!("{with_immediate} {d}, {a}, {}", random.below(32))
            }
            4 | 5 => format!("{with_immediate} {d}, {a}, {}", random.below(4096) as i32 - 2048),
            6 => format!("li {d}, {}", random.word() as i32 >> random.pick(&[0, 0, 19, 20])),
            7 => format!(
                "li {d}, {:#x}",
                random.next() as u32 & random.pick(&[!0, !0xfff, 0xfff, !0x7ff])
            ),
            8 => format!("{} {d}, {a}", random.pick(&UNARY).0),
            9 => format!("{} {d}, {offset}(gp)", random.one_of("lb lbu lh lhu lw")),
            10 => format!("{} {d}, {offset}(gp)", random.one_of("sb sh sw")),
            11 => format!("{} {a}, {b}, l{ahead}", random.pick(&BRANCHES).0),
            12 => format!("{}z {a}, l{ahead}", random.pick(&BRANCHES[..6]).0),
            _ => random.pick(&["nop", &format!("j l{ahead}")]).to_owned(),
        };
        text += &format!("l{index}: {line}\n");
    }
    text + &format!("l{count}:\n")
}
