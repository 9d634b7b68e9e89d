//! Random programs that use the whole language, and mostly keep its rules.

use std::fmt::Write;

use crate::engines::Choices;

const WIDTHS: [usize; 10] = [1, 5, 8, 8, 16, 32, 63, 64, 65, 130];

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    /// The variables in scope, with their lengths.
    variables: Vec<(String, usize)>,
    /// The lengths of the parameters of each function so far.
    functions: Vec<[usize; 2]>,
    word_bits: usize,
    address_bits: usize,
    padding: usize,
    text: String,
}

/// A program that loops until its budget ends, unless it faults.
pub fn program(choices: &mut Choices<'_>) -> String {
    padded_program(choices, 0)
}

/// The same, with this many invocations before its loop, each of which jumps to that.
pub fn padded_program(choices: &mut Choices<'_>, padding: usize) -> String {
    let word_bits = choices.pick(&[8, 8, 8, 8, 5, 16, 24, 32, 64, 65]);
    let address_bits = choices.pick(&[10, 10, 10, 1, 3, 32, 64, 70]);
    let text = format!(".memory .word ''{word_bits} .address ''{address_bits}\n.pc ''16\n");
    let mut writer = Writer {
        choices,
        variables: vec![],
        functions: vec![],
        word_bits,
        address_bits,
        padding,
        text,
    };
    writer.machine();
    writer.text
}

impl Writer<'_, '_> {
    fn machine(&mut self) {
        let mut setup = String::new();
        for (index, bits) in WIDTHS.into_iter().chain([3, self.address_bits, 300]).enumerate() {
            writeln!(self.text, ".register r{index} ''{bits}").unwrap();
            write!(setup, "&mov r{index}, {}; ", self.literal(bits)).unwrap();
            self.variables.push((format!("r{index}"), bits));
        }
        self.text += ".virtual_register v ''16 { .store ''16
            .get { &print \"g\"; &add store, store, 3; &mov out, store; &add r2, r2, 1; }
            .set { &print_x in; &xor store, store, in; } }\n";
        self.variables.push(("v".to_owned(), 16));
        for index in 0..3 {
            let lengths = [self.choices.pick(&WIDTHS), self.choices.pick(&WIDTHS)];
            write!(self.text, ".define &f{index} /var p ''>=1, /var q ''>=1 ").unwrap();
            self.body(&[("p", lengths[0]), ("q", lengths[1])]);
            self.functions.push(lengths);
        }
        let mut invocations = "j l0\n".repeat(self.padding);
        for index in 0..5 {
            let bits = self.choices.pick(&WIDTHS);
            write!(self.text, ".define c{index} /imm n ''{bits}, /label to ").unwrap();
            self.body(&[("n", bits), ("to", 16)]);
            let (number, label) = (self.literal(bits), self.choices.below(5));
            writeln!(invocations, "l{index}: c{index} {number}, l{label}").unwrap();
        }
        write!(self.text, ".define setup {{ {setup} }}\n.define j /label to {{ &set_pc to; }}\nsetup\n{invocations}j l0\n").unwrap();
    }

    fn body(&mut self, parameters: &[(&str, usize)]) {
        let outer = self.variables.len();
        let local = self.choices.pick(&WIDTHS);
        for (name, bits) in parameters.iter().chain(&[("t", local)]).flat_map(|it| [it; 3]) {
            self.variables.push((name.to_string(), *bits));
        }
        writeln!(self.text, "{{\n.variable t ''{local}; .variable turns ''7; .variable i ''9; .variable k ''9; .variable at ''{}", self.address_bits).unwrap();
        let count = 2 + self.choices.below(7);
        for index in 0..count {
            let statement = self.statement(index, count, parameters[1].0 == "to");
            writeln!(self.text, "s{index}: {statement}").unwrap();
        }
        writeln!(self.text, "s{count}: }}").unwrap();
        self.variables.truncate(outer);
    }

    fn literal(&mut self, bits: usize) -> String {
        let value = self.choices.word() >> (64 - bits.min(64));
        if self.choices.below(3) == 0 { format!("-{}", value / 2 + 1) } else { value.to_string() }
    }

    /// A variable or a slice of `bits` bits; rarely, of a wrong length.
    fn place(&mut self, bits: usize) -> String {
        let bits = if self.choices.below(400) == 0 { 8 } else { bits };
        let wants_whole =
            self.choices.below(2) == 0 && self.variables.iter().any(|it| it.1 == bits);
        let suits = |it: &&(String, usize)| if wants_whole { it.1 == bits } else { it.1 >= bits };
        let (name, own) =
            self.choices.pick(&self.variables.iter().filter(suits).collect::<Vec<_>>());
        let low = self.choices.below(own - bits + 1);
        match self.choices.below(4) {
            _ if wants_whole => name.clone(),
            0 => format!("{name}'{low}:{}", low + bits - 1),
            _ => format!("{name}'{}:{low}", low + bits - 1),
        }
    }

    fn source(&mut self, bits: usize) -> String {
        if self.choices.below(4) == 0 { self.literal(bits) } else { self.place(bits) }
    }

    fn condition(&mut self) -> String {
        let (left, right) = (self.choices.pick(&WIDTHS), self.choices.pick(&WIDTHS));
        let right = self.choices.pick(&[left, left, right]);
        let (a, test, b) =
            (self.place(left), self.choices.one_of("== != < <= > >="), self.source(right));
        if self.choices.below(4) == 0 {
            format!("{b} {test} {a}")
        } else {
            format!("{a} {test} {b}")
        }
    }

    fn statement(&mut self, index: usize, count: usize, is_command: bool) -> String {
        let (n, w) = (self.choices.pick(&WIDTHS), self.word_bits);
        let (d, a, b) = (self.place(n), self.place(n), self.source(n));
        let ahead = index + 1 + self.choices.below(count - index);
        match self.choices.below(26) {
            0 | 1 => format!("&mov {d}, {b}"),
            2 | 3 => format!("&{} {d}, {a}, {b}", self.choices.one_of("add sub and or xor")),
            4 => format!("&{} {}, {a}, {b}", self.choices.one_of("addc subc"), self.place(n + 1)),
            5 => format!("&mul {}, {a}, {b}", self.place(2 * n)),
            6 => format!(
                "&or {d}, {d}, {}; &{} {a}, {b}, {d}",
                self.choices.one_of("1 1 1 0"),
                self.choices.one_of("div rem")
            ),
            7 => format!("&not {d}, {b}; &normalize {a}"),
            8 => {
                let wider = n + self.choices.pick(&[0, 1, 24, 70]);
                format!("&{}_extend {}, {a}", self.choices.one_of("zero sign"), self.place(wider))
            }
            9 | 10 => format!("&movif {}, {d}, {b}", self.condition()),
            11 => format!("&jumpif {}, s{ahead}", self.condition()),
            12 => format!(
                "&add turns, turns, 1; &jumpif turns < {}, s{}",
                self.choices.pick(&[3, 3, 40]),
                self.choices.below(index + 1)
            )
            .replace(
                "&add turns, turns, 1;",
                &format!("&jumpif turns > 50, s{count}; &add turns, turns, 1;"),
            ),
            13 => format!("&println{} {a}", self.choices.pick(&["", "", "_s", "_x", "_o", "_b"])),
            14 => format!("&mov @{}, {}", self.place(self.address_bits), self.source(w)),
            15 => format!(
                "&movif {}, {}, @{}",
                self.condition(),
                self.place(w),
                self.place(self.address_bits)
            ),
            16 | 17 => {
                let cells = 2 + self.choices.below(3);
                let (whole, stores) =
                    (if w * cells <= 64 { "r7" } else { "r12" }, self.choices.below(2) == 0);
                // Near the end of a page, or of the memory.
                let highest = u64::MAX >> (64 - self.address_bits.min(64));
                let low_bits = self.choices.pick(&[0, 510, u64::MAX - 1, u64::MAX - 2]) & highest;
                let start = format!("&or at, r11, {low_bits}; ");
                (0..cells).fold(start, |text, cell| {
                    let part = format!("{whole}'{}:{}", cell * w + w - 1, cell * w);
                    let moved =
                        if stores { format!("@at, {part}") } else { format!("{part}, @at") };
                    format!("{text}&mov {moved}; &add at, at, 1; ")
                })
            }
            18 | 19 if !self.functions.is_empty() => {
                let function = self.choices.below(self.functions.len());
                let [p, q] = self.functions[function];
                format!("&f{function} {}, {}", self.place(p), self.place(q))
            }
            20 => {
                let start = format!("&zero_extend i, {}; &add k, i, {}", self.place(5), n - 1);
                let slice = format!(
                    "{}'{}",
                    if n <= 32 { self.choices.one_of("r7 r9") } else { "r12" },
                    self.choices.one_of("k:i i:k")
                );
                if self.choices.below(2) == 0 {
                    format!("{start}; &mov {d}, {slice}")
                } else {
                    format!("{start}; &mov {slice}, {b}")
                }
            }
            21 | 22 => {
                let start =
                    format!("&zero_extend i, {}; &zero_extend k, {}", self.place(4), self.place(4));
                let (x, y) = (self.choices.one_of("r5 r7 v"), self.choices.one_of("r4 r6 v"));
                let at = self.choices.one_of("i:k i:0 0:i 15:i i:15 i i:3");
                match self.choices.below(4) {
                    0 => format!("{start}; &add {x}'{at}, {y}'{at}, -1; &println_b {x}'{at}"),
                    1 => format!("{start}; &sign_extend r5, {y}'{at}; &length r2, {x}'{at}"),
                    2 => format!("{start}; &movif {x}'{at} > 2, {x}'{at}, {y}'{at}"),
                    _ => format!(
                        "{start}; &add k, k, 1; .variable z{index} ''k; &not z{index}, 1; &println_s z{index}"
                    ),
                }
            }
            23 if is_command => {
                let last = self.padding + 5;
                format!("&movif {}, to, {last}; &set_pc to; &get_pc r4", self.condition())
            }
            24 if self.choices.below(4) == 0 => {
                format!("&assert {}{}", self.condition(), self.choices.pick(&["", ", \"no\""]))
            }
            25 => format!("&jump s{ahead}"),
            _ => format!("&add {d}, {d}, 1"),
        }
    }
}
