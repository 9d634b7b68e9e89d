//! Writes the first corpus of each fuzz target below a folder, from the conformance cases.
//!
//! The targets of the engines build their programs from any bytes, and get long random ones.

use std::path::PathBuf;
use std::{env, fs};

use assemble_compilers::{Format, Language, Layout};
use assemble_runtime::image::HEADER_BYTES;
use assemble_tests::engines::{self, Choices};
use assemble_tests::{conformance, properties};

const RANDOM_SEEDS: u64 = 64;
const RANDOM_SEED_BYTES: usize = 2048;

fn main() {
    let corpus = PathBuf::from(env::args_os().nth(1).expect("the folder to write to"));
    for (target, _) in engines::TARGETS {
        fs::create_dir_all(corpus.join(target)).unwrap();
        for seed in 0..RANDOM_SEEDS {
            let mut choices = Choices::seeded(seed);
            let bytes: Vec<u8> = (0..RANDOM_SEED_BYTES).map(|_| choices.byte()).collect();
            fs::write(corpus.join(target).join(format!("random-{seed}")), bytes).unwrap();
        }
    }
    for case in conformance::cases() {
        let save = |target: &str, seed: &[u8]| {
            fs::create_dir_all(corpus.join(target)).unwrap();
            fs::write(corpus.join(target).join(&case.name), seed).unwrap();
        };
        if let Some(project) = case.files.get("project.yaml") {
            save("project", project.as_bytes());
        }
        let Some(source) = &case.source else { continue };
        save(case.language.name(), source.as_bytes());
        let Some(program) = properties::source(case.language, source.as_bytes()) else { continue };
        if program.format() == Format::Image {
            save(&format!("{}-image", case.language.name()), &program.bytes()[HEADER_BYTES..]);
        } else if case.language == Language::Fork {
            save("nfc-rom", program.bytes());
            save("ihex", &program.encode(Format::Ihex, &Layout::new()).unwrap());
            save("logisim", &program.encode(Format::Logisim, &Layout::new()).unwrap());
        }
    }
}
