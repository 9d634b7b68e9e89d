//! The calling package, and how it learns that a source file has changed.

use std::path::{self, Path, PathBuf};

use assemble_compilers::internal::decode_text;
use assemble_compilers::{Dependency, DiskFiles, Files};
use proc_macro2::TokenStream;
use quote::quote;

pub struct Package {
    /// The folder of its `Cargo.toml`, unless rustc runs without Cargo.
    manifest_dir: Option<PathBuf>,
}

impl Package {
    pub fn new(manifest_dir: Option<PathBuf>) -> Self {
        Self { manifest_dir }
    }

    /// Where relative paths start.
    pub fn folder(&self) -> &Path {
        self.manifest_dir.as_deref().unwrap_or(Path::new("."))
    }

    /// Items that make rustc read each file too, which is how stable Rust tells Cargo of them.
    pub fn track(&self, dependencies: &[Dependency]) -> TokenStream {
        let paths = found(dependencies).filter_map(|path| {
            // rustc would take a relative path from the Rust file.
            let path = path::absolute(self.folder().join(path)).ok()?;
            path.into_os_string().into_string().ok()
        });
        quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
    }

    /// The text of each file that can still be read.
    pub fn read_all(&self, dependencies: &[Dependency]) -> Vec<String> {
        let files = DiskFiles::new(self.folder());
        found(dependencies).filter_map(|path| Some(decode_text(&files.read(path).ok()?))).collect()
    }
}

fn found(dependencies: &[Dependency]) -> impl Iterator<Item = &Path> {
    dependencies.iter().filter(|dependency| dependency.found).map(|found| found.path.as_path())
}
