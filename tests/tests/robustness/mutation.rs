//! The fuzz targets' properties, on seeded mutations of the conformance programs and their images.

use assemble_compilers::{Format, Language};
use assemble_runtime::image::{HEADER_BYTES, Kind};
use assemble_tests::conformance::cases_of;
use assemble_tests::properties;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const PIECES: &[&str] = &[
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    ";",
    "\"",
    "'",
    "\\",
    "\n",
    "\r",
    "/*",
    "%",
    "!",
    "-",
    ".",
    "0",
    "é",
    "\0",
    "65536",
    "4294967296",
    "99999999999999999999999",
];

fn random() -> impl FnMut(usize) -> usize {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    move |bound| rng.next_u32() as usize % bound.max(1)
}

fn mutate(text: &[u8], donor: &[u8], below: &mut impl FnMut(usize) -> usize) -> Vec<u8> {
    let mut text = text.to_vec();
    for _ in 0..=below(2) {
        let start = below(text.len());
        let end = text.len().min(start + below(8));
        let from = below(donor.len());
        let (removed, inserted) = match below(8) {
            0 => (start..text.len(), &[][..]),
            1 | 2 => (start..end, &[][..]),
            3 | 4 => (start..start, PIECES[below(PIECES.len())].as_bytes()),
            5 => (start..end, &[below(256) as u8][..]),
            _ => (start..end, &donor[from..donor.len().min(from + below(30))]),
        };
        text.splice(removed, inserted.iter().copied());
    }
    text
}

/// Shows the input if `check` panics.
fn with_input<T>(input: &[u8], check: impl FnOnce() -> T + std::panic::UnwindSafe) -> T {
    std::panic::catch_unwind(check).unwrap_or_else(|_| panic!("for b\"{}\"", input.escape_ascii()))
}

fn mutated_sources_are_safe(language: Language, kind: Option<Kind>) {
    let sources: Vec<String> =
        cases_of(language).into_iter().filter_map(|case| case.source).collect();
    let mut below = random();
    let (mut accepted, mut rejected) = (0, 0);
    for source in &sources {
        for _ in 0..6 {
            let text =
                mutate(source.as_bytes(), sources[below(sources.len())].as_bytes(), &mut below);
            let Some(program) = with_input(&text, || properties::source(language, &text)) else {
                rejected += 1;
                continue;
            };
            accepted += 1;
            let Some(kind) = kind.filter(|_| program.format() == Format::Image) else { continue };
            for _ in 0..8 {
                let mut payload = program.bytes()[HEADER_BYTES..].to_vec();
                let at = below(payload.len());
                if let Some(byte) = payload.get_mut(at) {
                    *byte = [*byte ^ 1 << below(8), 0, 0xff, below(256) as u8][below(4)];
                }
                with_input(&payload, || properties::payload(kind, &payload));
            }
        }
    }
    assert!(accepted > 20 && rejected > 200, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn fusion() {
    mutated_sources_are_safe(Language::Fusion, None);
}

#[test]
fn masfix() {
    mutated_sources_are_safe(Language::Masfix, Some(Kind::Masfix));
}

#[test]
fn fork() {
    mutated_sources_are_safe(Language::Fork, None);
}

#[test]
fn asb() {
    mutated_sources_are_safe(Language::Asb, Some(Kind::Asb));
}

#[test]
fn fuse() {
    mutated_sources_are_safe(Language::Fuse, Some(Kind::Fuse));
}

#[test]
fn project_files() {
    let files = cases_of(Language::Fuse).into_iter().flat_map(|case| case.files);
    let projects: Vec<String> =
        files.filter(|(path, _)| path.ends_with("project.yaml")).map(|(_, text)| text).collect();
    assert!(projects.len() > 3);
    let mut below = random();
    for project in projects.iter().cycle().take(600) {
        let text =
            mutate(project.as_bytes(), projects[below(projects.len())].as_bytes(), &mut below);
        with_input(&text, || properties::project(&text));
    }
}
