//! The state of a running program, and everything that changes it.
//!
//! All operands index one array of registers, so that no instruction asks where a value lives. The
//! locals of the running call are at its start: a call moves the caller's to the thread's stack,
//! and so does the end of a turn. Each target's variables and lists have one place too, which holds
//! those of its *resident*, the sprite or clone that ran last.

mod blocks;
mod convert;
mod hot;
mod idle;
mod instances;
mod interpret;
mod memory;
mod scheduler;
mod texts;
mod threads;
mod word;

use alloc::string::String;
use alloc::vec::Vec;

pub(super) use instances::Look;
pub(super) use scheduler::Until;
pub(super) use texts::Texts;
pub(super) use word::Word;

use self::instances::Instance;
use self::memory::Memory;
use self::scheduler::{Round, Turn};
use self::threads::{Context, Question, Thread};
use super::program::Program;
use super::{Fault, FaultKind, Key, Sprite};

pub(super) const MAX_CALL_DEPTH: u32 = 1_000_000;

/// Scratch's limit.
const MAX_LIST_ITEMS: usize = 200_000;

type Outcome<T = ()> = Result<T, FaultKind>;

#[derive(Clone)]
pub(super) struct Engine {
    pub registers: Vec<Word>,
    lists: Vec<Vec<Word>>,
    pub texts: Texts,
    pub memory: Memory,

    /// The targets in their own order, and then clones and the gaps that clones left.
    pub instances: Vec<Instance>,
    /// The living instances, from the back to the front.
    pub layers: Vec<u32>,
    /// For each target, the instance whose variables and lists are in place.
    residents: Vec<usize>,

    threads: Vec<Thread>,
    last_serial: u64,
    /// `None` between frames.
    round: Option<Round>,
    /// Whether no thread ran or changed its status in the last frame.
    was_still: bool,
    pub turn: Option<Turn>,
    /// The context and the instance of the thread whose turn it is.
    pub context: Context,
    pub me: usize,
    /// How many more passes of loops this turn may make in warp.
    passes: u32,
    redraw: bool,
    is_started: bool,
    fault: Option<Fault>,
    /// On its way into the fault.
    unknown_opcode: String,

    /// The steps left in this run. An instruction may overdraw it, and later steps pay that back.
    fuel: i64,
    pub steps: u64,
    pub frame: u64,
    /// In milliseconds.
    clock: f64,
    timer_start: f64,
    pub random_state: u64,
    keys: Vec<Key>,
    questions: Vec<Question>,
    answer: Word,
}

impl Engine {
    /// What [`new`](Self::new) allocates.
    pub fn first_bytes(program: &Program) -> usize {
        program.targets.iter().map(|target| Instance::bytes(target) + size_of::<usize>()).sum()
    }

    pub fn new(
        program: &Program,
        registers: Vec<Word>,
        lists: Vec<Vec<Word>>,
        texts: Texts,
        looks: &[Look],
        layers: Vec<u32>,
    ) -> Self {
        let instances = looks.iter().enumerate();
        let mut engine = Self {
            registers,
            lists,
            texts,
            memory: Memory::default(),
            instances: instances.map(|(at, look)| Instance::new(program, at, *look)).collect(),
            layers,
            residents: (0..looks.len()).collect(),
            threads: Vec::new(),
            last_serial: 0,
            round: None,
            was_still: false,
            turn: None,
            context: Context::default(),
            me: 0,
            passes: 0,
            redraw: false,
            is_started: false,
            fault: None,
            unknown_opcode: String::new(),
            fuel: 0,
            steps: 0,
            frame: 0,
            clock: 0.0,
            timer_start: 0.0,
            random_state: 0,
            keys: Vec::new(),
            questions: Vec::new(),
            answer: Word::EMPTY,
        };
        engine.recount();
        engine
    }

    pub fn sprite<'a>(&'a self, program: &'a Program, instance: usize) -> Sprite<'a> {
        Sprite { program, engine: self, instance }
    }

    /// Charges for work on this many units, items or threads.
    fn charge(&mut self, work: usize) {
        self.fuel -= (work / convert::WORK_PER_STEP) as i64;
    }

    /// A number from 0 up to but excluding 1, by SplitMix64.
    fn random(&mut self) -> f64 {
        self.random_state = self.random_state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.random_state;
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn new_text(&mut self, text: &str) -> Outcome<Word> {
        self.reserve_texts(1, text.len())?;
        Ok(self.texts.add(text.encode_utf16()))
    }
}
