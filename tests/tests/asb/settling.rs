//! Sizes that depend on labels: which ROM a program gets, and that every branch reaches its label.

use assemble_compilers::{Compilation, Format, Language, Limit, Options, Program};
use assemble_tests::{accepted, compile_text};

use crate::Random;

const CPU: &str = include_str!("../../../examples/crates/asb-cpu/cpu/cpu.asb");

/// Padding, a size that depends on the difference of two labels, and a command that never ends if its
/// label is behind it.
const EXTRAS: &str = "
.define align /imm unit ''64 { .encode {
    .variable at ''64; .variable zero ''8
    again: .get_address at; &rem at, at, unit; &jumpif at == 0, done
    .emit zero; &jump again; done:
} }
.define org /imm to ''64 { .encode {
    .variable at ''64; .variable zero ''8
    again: .get_address at; &jumpif at == to, done
    .emit zero; &jump again; done:
} }
.define length /label from, /label to { .encode {
    .variable by ''64; &sub by, to, from
    &jumpif by > 255, long; .emit by'7:0; &return; long: .emit by'15:0
} }
.define ahead /label to { .encode {
    .variable at ''64; .get_address at; again: &jumpif to < at, again
} }";

const SHORT_JNZ: u8 = 0x80;
const LONG_JNZ: u8 = 0x90;

fn compile_with(program: &str, options: &mut Options) -> Compilation {
    compile_text(Language::Asb, format!("{CPU}{EXTRAS}\n{program}"), options.format(Format::Rom))
}

fn rom(program: &str) -> Program {
    accepted(compile_with(program, &mut Options::new()))
}

/// Compiles a program in which a pass with every label at the origin fails, so that it has to be swept.
fn swept(program: &str) -> Compilation {
    let program = format!("{program}\nahead end; end:");
    compile_with(&program, Options::new().limit(Limit::CompileSteps, 30_000))
}

fn first_error(program: &str, options: &mut Options) -> String {
    compile_with(program, options).errors().next().expect("it is rejected").message.clone()
}

fn branches_over_one_instruction(count: usize) -> String {
    (0..count).map(|at| format!("jnz a, over{at}; halt; over{at}:\n")).collect()
}

#[test]
fn thousands_of_near_branches_are_all_short() {
    let program = rom(&branches_over_one_instruction(5000));
    assert_eq!(program.bytes(), [SHORT_JNZ, 1, 0].repeat(5000));
}

#[test]
fn a_branch_that_is_right_in_either_size_keeps_the_one_of_the_rule() {
    let borderline = "jnz a, to; reserve 127; to:";
    assert_eq!(rom(borderline).bytes()[..2], [SHORT_JNZ, 127]);
    // From here the origin, where labels start, is out of reach.
    assert_eq!(rom(&format!("reserve 200; {borderline}")).bytes()[200..203], [LONG_JNZ, 0x4a, 1]);
}

#[test]
fn a_guess_that_is_too_long_does_not_meet_a_limit() {
    let branches = branches_over_one_instruction(200);
    let limited = |bytes| compile_with(&branches, Options::new().limit(Limit::Output, bytes));
    assert_eq!(accepted(limited(600)).bytes().len(), 600);
    let too_small = limited(599);
    let location = too_small.errors().next().unwrap().location.as_ref().unwrap();
    assert_eq!(location.line_text(), "jnz a, over199; halt; over199:");

    // Past its address, `org` would pad for ever.
    let padded = format!("{branches}org 610; halt");
    let padded = compile_with(&padded, Options::new().limit(Limit::CompileSteps, 10_000));
    assert_eq!(accepted(padded).bytes().len(), 611);
}

#[derive(Clone, Copy, Debug)]
enum Line {
    /// A `jnz` to the line of this number.
    Branch(usize),
    Reserve(usize),
    Align(usize),
    /// The distance between two lines.
    Length(usize, usize),
}

fn source_of(lines: &[Line]) -> String {
    let statement = |(number, line): (usize, &Line)| match *line {
        Line::Branch(to) => format!("l{number}: jnz a, l{to}\n"),
        Line::Reserve(bytes) => format!("l{number}: reserve {bytes}\n"),
        Line::Align(unit) => format!("l{number}: align {unit}\n"),
        Line::Length(from, to) => format!("l{number}: length l{from}, l{to}\n"),
    };
    let statements: String = lines.iter().enumerate().map(statement).collect();
    format!("{statements}l{}:", lines.len())
}

/// The bytes of a line at `address`, given the address of each line.
fn encoding(line: Line, address: usize, labels: &[usize]) -> Vec<u8> {
    match line {
        Line::Branch(to) => match i8::try_from(labels[to] as isize - (address as isize + 2)) {
            Ok(distance) => vec![SHORT_JNZ, distance as u8],
            Err(_) => vec![LONG_JNZ, labels[to] as u8, (labels[to] >> 8) as u8],
        },
        Line::Reserve(bytes) => vec![0; bytes],
        Line::Align(unit) => vec![0; address.next_multiple_of(unit) - address],
        Line::Length(from, to) => match labels[to] - labels[from] {
            length @ ..=255 => vec![length as u8],
            length => vec![length as u8, (length >> 8) as u8],
        },
    }
}

/// Checks that each line has the bytes that the exported labels call for, and gives their addresses.
fn checked_addresses(lines: &[Line], program: &Program) -> Vec<usize> {
    let mut addresses = vec![0; lines.len() + 1];
    for label in program.labels().iter().filter(|label| label.name != "end") {
        addresses[label.name[1..].parse::<usize>().unwrap()] = label.address as usize;
    }
    for (number, line) in lines.iter().enumerate() {
        let bytes = &program.bytes()[addresses[number]..addresses[number + 1]];
        assert_eq!(bytes, encoding(*line, addresses[number], &addresses), "{number}: {line:?}");
    }
    addresses
}

/// The language's rule: labels start at the origin, and 32 passes each use those of the one before.
fn addresses_by_the_rule(lines: &[Line]) -> Option<Vec<usize>> {
    let mut labels = vec![0; lines.len() + 1];
    for _ in 0..32 {
        let mut addresses = vec![0];
        for (number, line) in lines.iter().enumerate() {
            addresses.push(addresses[number] + encoding(*line, addresses[number], &labels).len());
        }
        let has_moved = |label: usize| addresses[label] != labels[label];
        let is_stale = |line: &Line| match *line {
            Line::Branch(to) => has_moved(to),
            Line::Length(from, to) => has_moved(from) || has_moved(to),
            Line::Reserve(_) | Line::Align(_) => false,
        };
        if !lines.iter().any(is_stale) {
            return Some(addresses);
        }
        labels = addresses;
    }
    None
}

/// Each branch just reaches over the one after it, and the last is too far from its label.
fn chain_of_forward_branches(count: usize) -> Vec<Line> {
    let link = |at: usize| [Line::Branch(3 * at + 5), Line::Reserve(2), Line::Reserve(121)];
    let end = [Line::Reserve(3), Line::Reserve(3)];
    (0..count).flat_map(link).chain(end).collect()
}

/// Each branch just reaches back over the one before it, and the first is too far from its label.
fn chain_of_backward_branches(count: usize) -> Vec<Line> {
    let link = |at: usize| [Line::Reserve(120), Line::Reserve(2), Line::Branch(3 * at)];
    let start = [Line::Reserve(3), Line::Reserve(3)];
    start.into_iter().chain((0..count).flat_map(link)).collect()
}

#[test]
fn a_chain_of_branches_that_push_one_another_settles_either_way() {
    for lines in [chain_of_forward_branches(60), chain_of_backward_branches(60)] {
        let program = accepted(swept(&source_of(&lines)));
        let addresses = checked_addresses(&lines, &program);
        let is_long = |address: &&usize| program.bytes().get(**address) == Some(&LONG_JNZ);
        assert_eq!(addresses.iter().filter(is_long).count(), 60);
    }
}

#[test]
fn a_chain_of_any_length_settles() {
    // This starts short, so the rule's passes would go through the chain one link at a time.
    let short_unless_far = ".define hop /label to { .encode {
        .variable by ''64; .get_address by; &jumpif to <= by, short; &sub by, to, by
        &jumpif by <= 2, short; .emit by'7:0; short: .emit by'7:0
    } }";
    let chain: String = (0..2000).map(|at| format!("l{at}: hop l{}\n", at + 2)).collect();
    let program = rom(&format!("{short_unless_far}\n{chain}l2000: reserve 2; l2001:"));
    assert_eq!(program.bytes(), [[4; 4000].as_slice(), &[0, 0]].concat());
}

fn random_lines(random: &mut Random, count: usize, with_padding: bool) -> Vec<Line> {
    let line = |number: usize| {
        let near = (number + random.below(120)).saturating_sub(60).min(count);
        match random.below(20) {
            0 if with_padding => Line::Align(random.pick(&[2, 4, 16])),
            1 => Line::Length(number, count.min(number + random.below(160))),
            2..8 => Line::Reserve(random.below(8)),
            _ => Line::Branch(near),
        }
    };
    (0..count).map(line).collect()
}

/// The addresses that come of starting with nothing, and growing all that must until nothing does.
fn least_addresses(lines: &[Line]) -> Vec<usize> {
    let mut labels = vec![0; lines.len() + 1];
    loop {
        let mut addresses = vec![0];
        for (number, line) in lines.iter().enumerate() {
            addresses.push(addresses[number] + encoding(*line, labels[number], &labels).len());
        }
        if addresses == labels {
            return addresses;
        }
        labels = addresses;
    }
}

#[test]
fn every_branch_reaches_its_label_and_the_rule_decides_where_it_can() {
    for seed in 0..30 {
        let lines = random_lines(&mut Random(seed), 400, seed % 2 == 0);
        let Some(expected) = addresses_by_the_rule(&lines) else { continue };
        assert_eq!(checked_addresses(&lines, &rom(&source_of(&lines))), expected, "seed {seed}");
    }
}

#[test]
fn sweeps_give_the_shortest_rom_in_which_every_branch_reaches_its_label() {
    for seed in 0..30 {
        let lines = random_lines(&mut Random(seed), 400, false);
        let addresses = checked_addresses(&lines, &accepted(swept(&source_of(&lines))));
        assert_eq!(addresses, least_addresses(&lines), "seed {seed}");
    }
}

#[test]
fn sweeps_settle_programs_with_padding() {
    for seed in 30..60 {
        let lines = random_lines(&mut Random(seed), 400, true);
        checked_addresses(&lines, &accepted(swept(&source_of(&lines))));
    }
}

#[test]
fn a_label_that_a_body_names_moves_too() {
    let program = format!(
        ".define &address /label of {{ .emit of'15:0; }}
         .define vector {{ .encode {{ &address end; }} }}
         vector\n{}org 602; end:",
        branches_over_one_instruction(200)
    );
    let program = accepted(compile_with(&program, Options::new().limit(Limit::CompileSteps, 9999)));
    assert_eq!(program.bytes()[..2], 602_u16.to_le_bytes());
}

#[test]
fn only_sizes_that_swing_or_grow_for_ever_are_errors() {
    // The length is 256 if it takes one byte, and 255 if it takes two.
    let swinging = "length from, to; from: org 257; to:";
    assert_eq!(
        first_error(swinging, &mut Options::new()),
        "the program never settles: the size of this keeps changing, and the label `from` moves"
    );
    let growing = ".define pass /label to { .encode {
            .variable at ''64; again: .emit at'7:0; .get_address at; &jumpif at <= to, again
        } }
        pass end; end:";
    assert_eq!(
        first_error(growing, Options::new().limit(Limit::CompileSteps, 10_000)),
        "the program has not settled within the limit of 10000 steps: \
         the size of this keeps changing, and the label `end` moves"
    );
}

#[test]
fn risc_v_branches_far_from_the_origin_do_not_use_up_the_steps() {
    let branches: String = (0..3000).map(|at| format!("beqz a0, l{at}; l{at}:\n")).collect();
    let source = format!(".include \"risc-v/risc-v.asb\"\n{branches}");
    let mut options = Options::new();
    options.format(Format::Rom).limit(Limit::CompileSteps, 1000);
    let program = accepted(compile_text(Language::Asb, source, &options));
    assert_eq!(program.bytes(), 0x0005_0263_u32.to_le_bytes().repeat(3000));
}
