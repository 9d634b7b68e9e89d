//! Fork and the NFC machine, beyond what the conformance cases can say.

mod command;
mod compiler;
mod examples;
mod machine;
mod model;
mod native;
mod preludes;
mod programs;
mod terminal;
