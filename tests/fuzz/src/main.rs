//! The fuzz targets. `TARGET` in the environment chooses one; `tests/fuzz/run` drives them.

#![no_main]

#[path = "../../src/engines/mod.rs"]
#[allow(unused, reason = "the tests use the rest")]
mod engines;

// The properties find the engines under their crate's name.
extern crate self as assemble_simulators;

#[path = "../../../simulators/src/native/mod.rs"]
pub mod native;

#[path = "../../src/properties.rs"]
mod properties;

#[path = "../../../simulators/src/run/nfc"]
mod run {
    pub mod ihex;
    pub mod logisim;

    pub fn ihex_file(bytes: &[u8]) {
        if let Ok(rom) = ihex::read_ihex(&String::from_utf8_lossy(bytes)) {
            crate::properties::rom(&rom);
        }
    }

    pub fn logisim_file(bytes: &[u8]) {
        if let Some(Ok(rom)) = logisim::read_logisim(bytes) {
            crate::properties::rom(&rom);
        }
    }
}

mod tally;

use std::sync::LazyLock;

use assemble_compilers::Language;
use assemble_runtime::image::Kind;

static TARGET: LazyLock<String> = LazyLock::new(|| std::env::var("TARGET").expect("TARGET is set"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match TARGET.as_str() {
    "project" => drop(properties::project(bytes)),
    "masfix-image" => properties::payload(Kind::Masfix, bytes),
    "asb-image" => properties::payload(Kind::Asb, bytes),
    "fuse-image" => properties::payload(Kind::Fuse, bytes),
    "nfc-rom" => properties::rom(bytes),
    "ihex" => run::ihex_file(bytes),
    "logisim" => run::logisim_file(bytes),
    name => match engines::TARGETS.iter().find(|(target, _)| *target == name) {
        Some((_, property)) => tally::record(property(engines::Choices::new(bytes))),
        None => drop(properties::source(name.parse::<Language>().expect("a known target"), bytes)),
    },
});
