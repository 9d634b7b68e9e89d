//! Fingerprints the compilers, so that a cache made by other ones is not used.
//!
//! From a registry the version says it all. From a path or from git the code changes under one
//! version number, and there the other crates lie beside this one.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// The sources that decide the bytes, as a checkout and as `cargo vendor` lay them out.
const SOURCES: [&str; 5] = [
    "src",
    "../compilers/src",
    "../runtime/src",
    "../assemble-compilers/src",
    "../assemble-runtime/src",
];

fn main() {
    let mut hasher = DefaultHasher::new();
    env!("CARGO_PKG_VERSION").hash(&mut hasher);
    for folder in SOURCES.into_iter().filter(|folder| Path::new(folder).is_dir()) {
        println!("cargo::rerun-if-changed={folder}");
        hash_tree(Path::new(folder), &mut hasher);
    }
    println!("cargo::rustc-env=ASSEMBLE_FINGERPRINT={:016x}", hasher.finish());
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) {
    let Ok(entries) = fs::read_dir(path) else {
        return fs::read(path).ok().hash(hasher);
    };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    for path in paths {
        path.hash(hasher);
        hash_tree(&path, hasher);
    }
}
