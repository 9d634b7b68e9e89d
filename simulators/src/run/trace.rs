//! `--trace`: a line on standard error for each step. ASB's is part of its output instead.

use std::collections::HashMap;
use std::io::{self, Write};

use assemble_compilers::Program;
use assemble_compilers::internal::printable;

use super::Job;
use super::streams::Failure;

pub(super) struct Trace<'a> {
    program: Option<&'a Program>,
    /// By address, the place of each instruction that has run.
    places: HashMap<u64, String>,
}

impl<'a> Trace<'a> {
    /// The trace, if `job` asks for one.
    pub fn of(job: &'a Job<'_>) -> Option<Self> {
        job.args.trace.then(|| Self { program: job.program.as_ref(), places: HashMap::new() })
    }

    /// Writes `text`, and then `gap` and the place of `address` in the source, if it has one.
    pub fn show(&mut self, text: &str, gap: &str, address: u64) -> Result<(), Failure> {
        let find = || self.program.and_then(|it| place(it, address)).unwrap_or_default();
        let line = match self.places.entry(address).or_insert_with(find).as_str() {
            "" => format!("{}\n", printable(text.trim_end())),
            place => format!("{}{gap}{place}\n", printable(text)),
        };
        // Unbuffered, as the trace and the output may be one stream, and must stay in order.
        io::stderr().write_all(line.as_bytes()).map_err(Failure::Trace)
    }
}

/// The innermost place that is the user's own, if there is one.
fn place(program: &Program, address: u64) -> Option<String> {
    let origin = program.origin_of(address)?;
    let mut places =
        [&origin.location].into_iter().chain(origin.calls.iter().map(|call| &call.location));
    Some(places.find(|place| !place.is_built_in()).unwrap_or(&origin.location).to_string())
}
