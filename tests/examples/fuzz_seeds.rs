//! Writes the first corpus of each fuzz target below a folder, from the conformance cases.

use std::path::PathBuf;
use std::{env, fs};

use assemble_compilers::{Format, Language, Layout};
use assemble_runtime::image::HEADER_BYTES;
use assemble_tests::{conformance, properties};

fn main() {
    let corpus = PathBuf::from(env::args_os().nth(1).expect("the folder to write to"));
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
            save("logisim", &program.encode(Format::Logisim, &Layout::new()).unwrap());
        }
    }
}
