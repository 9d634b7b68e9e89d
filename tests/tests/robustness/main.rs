//! What holds for every language, shown on the programs of the conformance cases.

mod allocation;
mod mutation;
mod printing;
mod saved_files;
mod suggestions;
