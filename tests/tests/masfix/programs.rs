//! Random programs, and devices that are slow or break.

use assemble_runtime::io::{Incoming, Input, IoError, Output};
use assemble_runtime::masfix::idioms::IDIOMS;
use assemble_runtime::masfix::instruction::Instruction;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

pub const OPERATIONS: [&str; 12] = ["a", "+", "s", "-", "t", "*", "&", "|", "^", "<", ">", "."];
const CONDITIONS: [&str; 10] = ["eq", "ne", "lt", "le", "gt", "ge", "ab", "ae", "bl", "be"];

/// Everything that can stand before an operand.
pub fn stems() -> Vec<String> {
    let mut stems = vec!["outu".to_owned(), "outc".to_owned()];
    for base in ["mov", "str", "ld", "jmp"] {
        stems.extend(OPERATIONS.iter().chain(&[""]).map(|modifier| format!("{base}{modifier}")));
    }
    for base in ["b", "br", "bm", "l", "lr", "lm", "s", "sr", "sm"] {
        stems.extend(CONDITIONS.map(|condition| format!("{base}{condition}")));
    }
    stems
}

/// Every form of operand, with `#` for an immediate.
pub fn operands() -> Vec<String> {
    let mut operands = vec![" #".to_owned()];
    for register in ["h", "m", "r", "p"] {
        operands.push(register.to_owned());
        operands.extend(OPERATIONS.map(|operation| format!("{register}{operation} #")));
    }
    operands
}

pub const WITHOUT_OPERAND: [&str; 10] =
    ["swap", "inl", "inc", "incr", "incm", "ipc", "ipcm", "inu", "inur", "inum"];

/// The idioms as source, with `#` for immediates, and each condition turned round or not.
pub fn idioms() -> Vec<String> {
    let mut all = Vec::new();
    for (idiom, turned) in IDIOMS.iter().flat_map(|idiom| (0..4).map(move |turned| (idiom, turned)))
    {
        let lines = idiom.instructions().iter().rev().enumerate().rev().map(|(index, encoded)| {
            let mut encoded = *encoded;
            if (0x40..0xa0).contains(&encoded[2]) {
                encoded[2] |= turned >> index & 1;
            }
            Instruction::decode(&encoded).to_string().replace(" 0", " #")
        });
        all.push(lines.collect::<Vec<_>>().join("\n"));
    }
    all.dedup();
    all.retain(|idiom| !idiom.is_empty());
    all
}

pub fn word() -> impl Strategy<Value = u16> {
    prop_oneof![4 => 0..4_u16, 2 => 0..40_u16, 1 => select(&[255, 32767, 32768, 65534, 65535][..]), 1 => any::<u16>()]
}

/// Most jumps stay in the program, so that it runs for a while. `@` stands for such a target.
pub fn program() -> impl Strategy<Value = String> {
    let is_jump = |text: &String| text.starts_with("jmp") || text.starts_with('b');
    let (jumps, others): (Vec<String>, Vec<String>) = stems().into_iter().partition(is_jump);
    let aimed = |line: &str| {
        if is_jump(&line.to_owned()) { line.replace('#', "@") } else { line.to_owned() }
    };
    let idioms: Vec<String> = (idioms().iter())
        .map(|idiom| idiom.lines().map(aimed).collect::<Vec<_>>().join("\n"))
        .collect();
    let joined = |stems| {
        (select(stems), select(operands()))
            .prop_map(|(stem, operand): (String, String)| stem + &operand)
    };
    let flow = [
        "jmp @",
        "bne @",
        "bmeq @",
        "str @\njmpm",
        "ld @\nbmner",
        "strpa 2\njmp @",
        "jmpm",
        "mov #\nstr @",
        "ld& 3\njmpara 1",
    ];
    let piece = prop_oneof![
        12 => select(idioms),
        12 => joined(others),
        1 => joined(jumps),
        3 => select(flow.to_vec()).prop_map(str::to_owned),
        2 => select(WITHOUT_OPERAND.to_vec()).prop_map(str::to_owned),
    ];
    (vec(piece, 0..24), vec((word(), any::<Index>()), 32), any::<bool>()).prop_map(
        |(mut pieces, numbers, loops)| {
            pieces.extend(loops.then(|| "jmp 0".to_owned()));
            let text = pieces.join("\n");
            let length = text.lines().count();
            let fill = |(line, (word, target)): (&str, &(u16, Index))| {
                line.replace('#', &word.to_string())
                    .replace('@', &target.index(length + 1).to_string())
                    + "\n"
            };
            text.lines().zip(numbers.iter().cycle()).map(fill).collect()
        },
    )
}

pub fn input() -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![4 => b'0'..=b'9', 1 => Just(b'\n'), 1 => any::<u8>()], 0..40)
}

/// Keeps the machine waiting before each byte.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trickle<'a> {
    pub rest: &'a [u8],
    pub has_waited: bool,
}

impl Input for Trickle<'_> {
    fn read_byte(&mut self) -> Result<Incoming, IoError> {
        self.has_waited = !self.has_waited;
        if self.has_waited { Ok(Incoming::Pending) } else { self.rest.read_byte() }
    }
}

/// Fails when it holds `room` bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page {
    pub written: Vec<u8>,
    pub room: usize,
}

impl Output for Page {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        if self.written.len() >= self.room { Err(IoError) } else { self.written.write_bytes(bytes) }
    }
}
