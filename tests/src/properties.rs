//! What must hold for any bytes at all. Each function panics if it does not.
//!
//! The fuzz targets include this file, so it uses nothing else of the tests.

use std::io;
use std::path::Path;

use assemble_compilers::{
    Compilation, Files, Format, Input, Language, Limit, MemoryFiles, Options, Program, compile,
};
use assemble_runtime::image::{self, ImageError, Kind};
use assemble_runtime::{asb, fuse, masfix, nfc};

const STEPS: u64 = 3_000;
const MEMORY_BYTES: usize = 1 << 20;
const INPUT: &[u8] = b"12 ab\n7\n";

/// Low limits keep each run short.
fn options() -> Options {
    let mut options = Options::new();
    options.listing(true).line_table(true);
    options
        .limit(Limit::Expansion, 300_000)
        .limit(Limit::CompileSteps, 30_000)
        .limit(Limit::Output, 1 << 20);
    options
}

/// Source compiles to something that its machine loads and runs, or gets located errors.
pub fn source(language: Language, text: &[u8]) -> Option<Program> {
    let path = format!("main.{}", language.extension());
    let mut files = MemoryFiles::new();
    files.insert(&path, text);
    compile_and_run(language, &path, &files)
}

/// The same for a project file, beside which every file that it may name exists.
pub fn project(text: &[u8]) -> Option<Program> {
    struct Project<'a>(&'a [u8]);

    impl Files for Project<'_> {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            match path.extension().and_then(|extension| extension.to_str()) {
                Some("yaml") => Ok(self.0.to_vec()),
                Some("svg") => {
                    Ok(br#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"/>"#
                        .to_vec())
                }
                Some(_) => Ok(b"event.start { looks.say(1) }".to_vec()),
                None => Err(io::ErrorKind::NotFound.into()),
            }
        }

        fn list(&self, _: &Path) -> Option<Vec<String>> {
            None
        }
    }

    compile_and_run(Language::Fuse, "project.yaml", &Project(text))
}

/// What an image holds is refused or runs, even when the checksum has been made to match.
pub fn payload(kind: Kind, payload: &[u8]) {
    let _ = run_image(kind, payload);
    let _ = run_image(kind, &[&image::header(kind, payload), payload].concat());
}

/// Any bytes run as an NFC ROM, with every device attached.
pub fn rom(bytes: &[u8]) {
    if let Ok(mut machine) = nfc::Machine::new(bytes, [0; nfc::RAM_BYTES]) {
        let flash = nfc::Flash::new(bytes.to_vec());
        let _ = machine.run(STEPS, &mut (nfc::Lcd::new(), nfc::Keyboard(INPUT), flash));
        assert!(machine.steps() <= STEPS);
    }
}

fn compile_and_run(language: Language, path: &str, files: &dyn Files) -> Option<Program> {
    let input = Input::file(language, path);
    let program = checked(compile(&input, &options(), files))?;
    match Kind::of(program.bytes()) {
        _ if language == Language::Fork => rom(program.bytes()),
        _ if program.format() == Format::Rom => {}
        kind => {
            let outcome = kind.and_then(|kind| run_image(kind, program.bytes()));
            assert!(matches!(outcome, Ok(()) | Err(ImageError::TooLarge)), "{outcome:?}");
        }
    }
    for format in [Format::Rom, Format::Sb3] {
        if format != program.format() && language.supports(format) {
            checked(compile(&input, options().format(format), files));
        }
    }
    Some(program)
}

fn checked(compilation: Compilation) -> Option<Program> {
    assert_eq!(compilation.program.is_none(), compilation.errors().next().is_some());
    for diagnostic in &compilation.diagnostics {
        let text = diagnostic.to_string();
        assert!(!text.contains(|it: char| it.is_control() && it != '\n'), "{text:?}");
    }
    for error in compilation.errors() {
        assert!(error.location.is_some(), "{error}");
    }
    compilation.program
}

fn run_image(kind: Kind, image: &[u8]) -> Result<(), ImageError> {
    match kind {
        Kind::Masfix => {
            let mut machine = masfix::Machine::new(image, vec![0; masfix::MEMORY_WORDS / 2])?;
            let _ = machine.run(STEPS, &mut { INPUT }, &mut ());
        }
        Kind::Asb => {
            let mut machine = asb::Machine::new(image, MEMORY_BYTES)?;
            let _ = machine.run(STEPS, &mut ());
        }
        Kind::Fuse => {
            let mut machine = fuse::Machine::new(image, MEMORY_BYTES)?;
            let _ = machine.run(STEPS, &mut fuse::Console::new(INPUT, ()));
        }
        _ => return Err(ImageError::OtherMachine),
    }
    Ok(())
}
