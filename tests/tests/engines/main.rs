//! The fast engines: the properties of their fuzz targets, and what safe code can try on them.

mod misuse;

use assemble_tests::engines::{Choices, Property, asb, masfix, nfc};

/// Also requires that most sessions reach the engine, or they would prove nothing of it.
fn holds_for_seeds(property: Property, seeds: u64) {
    let reached = (0..seeds).filter(|seed| property(Choices::seeded(*seed)) > 0).count() as u64;
    assert!(reached * 3 > seeds * 2, "only {reached} of {seeds} sessions reached the engine");
}

#[test]
fn the_threaded_masfix_interpreter_does_what_the_plain_one_does() {
    holds_for_seeds(masfix::threaded, 400);
}

#[test]
fn native_masfix_does_what_the_plain_interpreter_does() {
    holds_for_seeds(masfix::native, 100);
}

#[test]
fn native_nfc_does_what_the_interpreter_does() {
    holds_for_seeds(nfc::native, 100);
}

#[test]
fn specialised_and_native_asb_do_what_the_general_path_does() {
    holds_for_seeds(asb::native, 50);
}
