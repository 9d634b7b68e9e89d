//! ASB: the machine's interface, both of its paths, the library and encodings.

mod builtins;
mod examples;
mod images;
mod includes;
mod machine;
mod outside_tools;
mod paths;
mod risc_v;
mod roms;
mod settling;

use assemble_compilers::{Compilation, Format, Language, Options};
use assemble_runtime::Stop;
use assemble_runtime::asb::{Fault, Machine};
use assemble_tests::{accepted, compile_text};

const MEMORY_LIMIT: usize = 256 << 20;

fn image(source: &str) -> Vec<u8> {
    accepted(compile_text(Language::Asb, source, &Options::new())).bytes().to_vec()
}

fn compile_rom(source: &str) -> Compilation {
    compile_text(Language::Asb, source, Options::new().format(Format::Rom).listing(true))
}

fn load(source: &str) -> Machine {
    Machine::new(&image(source), MEMORY_LIMIT).unwrap()
}

/// The machine twice: kept to the general path, and specialising at once.
fn on_both_paths(machine: &Machine) -> [Machine; 2] {
    [None, Some(0)].map(|patience| {
        let mut machine = machine.clone();
        machine.view().unwrap().set_patience(patience);
        machine
    })
}

fn run(machine: &mut Machine, budget: u64) -> (Stop<Fault>, String) {
    let mut output = Vec::new();
    let stop = machine.run(budget, &mut output);
    (stop, String::from_utf8(output).unwrap())
}

/// A seeded source of test data: SplitMix64.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn below(&mut self, end: usize) -> usize {
        (self.next() % end as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn one_of<'a>(&mut self, words: &'a str) -> &'a str {
        self.pick(&words.split(' ').collect::<Vec<_>>())
    }

    /// A word that is often at an edge.
    fn word(&mut self) -> u64 {
        let any = self.next();
        self.pick(&[0, 1, u64::MAX, u64::MAX - 1, 1 << 63, 1 << 31, any >> 58, any, any, any, any])
    }
}
