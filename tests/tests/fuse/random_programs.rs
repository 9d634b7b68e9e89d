//! Random programs that end, with several threads, clones, locals and calls in every position.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const FUNCTIONS: usize = 5;

#[rustfmt::skip]
const LITERALS: &[&str] = &[
    "0", "1", "2", "3", "7", "-4", "2.5", "1e21", "''", "' '", "'a'", "'B'", "'ab'", "'10'", "'0x1f'",
    "'last'", "'Σς'", "true", "NaN", "Infinity", "data.one",
];

pub fn program(seed: u64) -> String {
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let mut writer = Writer { random, readable: Vec::new(), locals: 0, callable: 0, result: None };
    let mut source = String::from(
        "global g = 1 let v = 'v' let xs = [1, 'b'] namespace data = { one = 1 }
        fn short(s: any) -> any { if (s.length > 60) return s.length; return s }
        fn down(n: any, s: any) once -> any { if (n < 1) return s; let t = n .. s; return down(n - 1, t) .. t[1] }\n",
    );
    for index in 0..FUNCTIONS {
        let is_bool = index % 2 == 1;
        (writer.readable, writer.result) = (vec!["a".to_owned(), "p".to_owned()], Some(is_bool));
        let (once, result) = (writer.pick(&["", "", "once"]), if is_bool { "bool" } else { "any" });
        let (body, end) = (writer.block(2), writer.result_value());
        source += &format!(
            "fn f{index}(a: any, p: bool) {once} -> {result} {{ {body}\nreturn {end} }}\n"
        );
        writer.callable += 1;
    }
    (writer.readable, writer.result) = (Vec::new(), None);
    for hat in ["event.start", "event.start", "event.onBroadcast('m')", "control.onClone"] {
        let body = writer.block(2);
        let starts =
            ["", "event.broadcast('m')", "event.broadcastAwait('m')", "control.clone('_myself_')"];
        let start = if hat == "event.start" { writer.pick(&starts) } else { "" };
        source += &format!(
            "{hat} {{ {start}\n{body}\nlooks.say(g .. '|' .. v .. '|' .. xs .. '|' .. sensing.timer) }}\n"
        );
    }
    source
}

struct Writer {
    random: TestRng,
    /// Parameters, counters and locals. Only the last, whose names start with `l`, are assigned.
    readable: Vec<String>,
    locals: usize,
    /// A function calls only earlier ones.
    callable: usize,
    /// In a function, whether it gives a `bool`.
    result: Option<bool>,
}

impl Writer {
    fn below(&mut self, end: usize) -> usize {
        self.random.next_u32() as usize % end
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn block(&mut self, depth: usize) -> String {
        let outer = self.readable.len();
        let statements: Vec<String> =
            (0..1 + self.below(3)).map(|_| self.statement(depth)).collect();
        self.readable.truncate(outer);
        format!("{{ {} }};", statements.join(";\n"))
    }

    fn statement(&mut self, depth: usize) -> String {
        let value = self.value(2);
        self.locals += 1;
        let (local, counter) = (format!("l{}", self.locals), format!("k{}", self.locals));
        match self.below(if depth == 0 { 9 } else { 14 }) {
            0 | 1 => format!("looks.say({value})"),
            2 | 3 => {
                self.readable.push(local.clone());
                format!("let {local} = {value}")
            }
            4 => {
                let mut places: Vec<String> =
                    self.readable.iter().filter(|it| it.starts_with('l')).cloned().collect();
                places.extend(["g".to_owned(), "v".to_owned(), format!("xs[{}]", self.value(1))]);
                format!(
                    "{} {} short({value})",
                    self.pick(&places),
                    self.pick(&["=", "+=", "..=", "%="])
                )
            }
            5 => format!("xs.insert({}, short({value})); xs.remove(5)", self.value(1)),
            6 => format!("xs = [short({value}), {}, xs[1]]", self.pick(LITERALS)),
            7 => self
                .pick(&["control.wait(0)", "control.wait(0.1)", "motion.changeX(1)", "g++"])
                .to_owned(),
            8 => format!("if ({}) return {};", self.truth(2), self.result_value()),
            9 | 10 => format!(
                "if ({}) {} else {}",
                self.truth(2),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            11 => format!(
                "control.repeat({}) {}",
                self.pick(&["2", "short(1.5)"]),
                self.block(depth - 1)
            ),
            _ => {
                self.readable.push(counter.clone());
                let (truth, body) = (self.truth(1), self.block(depth - 1));
                self.readable.pop();
                format!(
                    "for (let {counter} = 1; {counter} < 3 && ({counter} < 2 || {truth}); {counter}++) {body}"
                )
            }
        }
    }

    fn result_value(&mut self) -> String {
        match self.result {
            Some(true) => self.truth(1),
            Some(false) => format!("short({})", self.value(1)),
            None => String::new(),
        }
    }

    fn value(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 4 } else { 12 }) {
            0 | 1 if !self.readable.is_empty() => self.pick(&self.readable.clone()),
            0..=2 => self.pick(LITERALS).to_owned(),
            3 => self.pick(&["g", "v", "xs", "xs.length"]).to_owned(),
            4..=6 => {
                let operator = self.pick(&["+", "-", "*", "/", "%", "..", ".."]);
                format!("({} {operator} {})", self.value(depth - 1), self.value(depth - 1))
            }
            7 => {
                let form = self.pick(&[
                    "xs[#]",
                    "(#)[2]",
                    "(#).length",
                    "xs.indexOf(#)",
                    "math.round(#)",
                    "down(2, #)",
                ]);
                form.replace('#', &self.value(depth - 1))
            }
            8 => self.truth(depth - 1),
            _ => self.call(depth, false).unwrap_or_else(|| self.value(depth - 1)),
        }
    }

    fn truth(&mut self, depth: usize) -> String {
        let below = depth.saturating_sub(1);
        match self.below(if depth == 0 { 3 } else { 8 }) {
            0 | 1 => {
                let operator = self.pick(&["==", "!=", "<", ">", "<=", ">="]);
                format!("({} {operator} {})", self.value(depth), self.value(below))
            }
            2 => format!("({}).includes({})", self.value(below), self.value(below)),
            3 => format!("!{}", self.truth(below)),
            4 | 5 => format!(
                "({} {} {})",
                self.truth(below),
                self.pick(&["&&", "||"]),
                self.truth(depth - 1)
            ),
            _ => self.call(depth, true).unwrap_or_else(|| self.truth(below)),
        }
    }

    fn call(&mut self, depth: usize, is_bool: bool) -> Option<String> {
        let index = self.below(FUNCTIONS);
        (index < self.callable && (index % 2 == 1 || !is_bool))
            .then(|| format!("f{index}({}, {})", self.value(depth - 1), self.truth(depth - 1)))
    }
}
