//! The machine as `docs/masfix.md` states it. It reads mnemonics, and shares nothing with the runtime.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Halted,
    BudgetSpent,
    Jump(u16),
    Memory,
}

pub struct Model {
    pub h: u16,
    pub r: u16,
    pub p: usize,
    pub steps: u64,
    pub memory: Vec<u16>,
    pub input: VecDeque<u8>,
    pub output: Vec<u8>,
}

const BASES: [&str; 14] =
    ["outu", "outc", "swap", "mov", "str", "jmp", "inc", "ipc", "inu", "inl", "ld", "b", "l", "s"];

impl Model {
    pub fn new(words: usize, input: &[u8]) -> Self {
        let input = input.iter().copied().collect();
        Self { h: 0, r: 0, p: 0, steps: 0, memory: vec![0; words], input, output: Vec::new() }
    }

    /// `source` has one instruction a line, with numbers for immediates.
    pub fn run(&mut self, source: &str, budget: u64) -> End {
        let lines: Vec<&str> = source.lines().collect();
        while self.p < lines.len() {
            if self.steps == budget {
                return End::BudgetSpent;
            }
            self.p = match self.step(lines[self.p]) {
                Err(end) => return end,
                Ok(None) => self.p + 1,
                Ok(Some(target)) if usize::from(target) > lines.len() => return End::Jump(target),
                Ok(Some(target)) => target.into(),
            };
            self.steps += 1;
        }
        End::Halted
    }

    fn step(&mut self, line: &str) -> Result<Option<u16>, End> {
        let (mnemonic, immediate) = line.split_once(' ').unwrap_or((line, "0"));
        let immediate: u16 = immediate.parse().unwrap();
        let base = *BASES.iter().find(|base| mnemonic.starts_with(**base)).unwrap();
        let suffix = &mnemonic[base.len()..];
        match base {
            "mov" | "str" | "ld" | "jmp" => {
                let register = ["h", "m", "r", "p"]
                    [["mov", "str", "ld", "jmp"].iter().position(|it| *it == base).unwrap()];
                let (modifier, source) =
                    suffix.split_at(suffix.find(['h', 'm', 'r', 'p']).unwrap_or(suffix.len()));
                let mut value = self.operand(source, immediate)?;
                if !modifier.is_empty() {
                    value = operate(self.get(register)?, modifier, value);
                }
                if register == "p" {
                    return Ok(Some(value));
                }
                self.set(register, value)?;
            }
            "b" | "l" | "s" => {
                let (tested, rest) =
                    if suffix.starts_with(['r', 'm']) { suffix.split_at(1) } else { ("r", suffix) };
                let (x, value) = (self.get(tested)?, self.operand(&rest[2..], immediate)?);
                if base == "b" {
                    return Ok(holds(x, &rest[..2], 0).then_some(value));
                }
                self.set(if base == "l" { "r" } else { "m" }, holds(x, &rest[..2], value).into())?;
            }
            "swap" => {
                let m = self.get("m")?;
                self.set("m", self.r)?;
                self.r = m;
            }
            "outu" => self.output.extend(self.operand(suffix, immediate)?.to_string().bytes()),
            "outc" => self.output.push(self.operand(suffix, immediate)? as u8),
            "inl" => while self.input.pop_front().is_some_and(|byte| byte != 10) {},
            _ => {
                let register = if suffix.is_empty() { "r" } else { suffix };
                self.get(register)?;
                let value = self.read(base);
                self.set(register, value)?;
            }
        }
        Ok(None)
    }

    fn read(&mut self, base: &str) -> u16 {
        match base {
            "inc" => self.input.pop_front().map_or(65535, u16::from),
            "ipc" => self.input.front().map_or(65535, |byte| u16::from(*byte)),
            _ => {
                let count = self.input.iter().take_while(|byte| byte.is_ascii_digit()).count();
                let digits: String = self.input.drain(..count).map(char::from).collect();
                format!("0{digits}").parse().unwrap_or(65535)
            }
        }
    }

    fn operand(&self, source: &str, immediate: u16) -> Result<u16, End> {
        Ok(match source.len() {
            0 => immediate,
            1 => self.get(source)?,
            _ => operate(self.get(&source[..1])?, &source[1..], immediate),
        })
    }

    fn get(&self, register: &str) -> Result<u16, End> {
        match register {
            "h" => Ok(self.h),
            "r" => Ok(self.r),
            "p" => Ok(self.p as u16),
            _ => self.memory.get(usize::from(self.h)).copied().ok_or(End::Memory),
        }
    }

    fn set(&mut self, register: &str, value: u16) -> Result<(), End> {
        match register {
            "h" => self.h = value,
            "r" => self.r = value,
            _ => *self.memory.get_mut(usize::from(self.h)).ok_or(End::Memory)? = value,
        }
        Ok(())
    }
}

fn operate(x: u16, operation: &str, y: u16) -> u16 {
    let (x, y) = (i64::from(x), i64::from(y));
    let power = 2_i64.pow((y % 32) as u32);
    let exact = match operation {
        "a" | "+" => x + y,
        "s" | "-" => x - y,
        "t" | "*" => x * y,
        "&" => x & y,
        "|" => x | y,
        "^" => x ^ y,
        "<" => x * power,
        ">" => x / power,
        "." => x / power % 2,
        other => panic!("no operation `{other}`"),
    };
    exact.rem_euclid(65536) as u16
}

fn holds(x: u16, condition: &str, y: u16) -> bool {
    let signed = |word: u16| i32::from(word) - if word >= 32768 { 65536 } else { 0 };
    match condition {
        "eq" => x == y,
        "ne" => x != y,
        "lt" => signed(x) < signed(y),
        "le" => signed(x) <= signed(y),
        "gt" => signed(x) > signed(y),
        "ge" => signed(x) >= signed(y),
        "ab" => x > y,
        "ae" => x >= y,
        "bl" => x < y,
        "be" => x <= y,
        other => panic!("no condition `{other}`"),
    }
}
