//! Makes an upgrade count, though from git or from a path it keeps the version number.
//!
//! Cargo never looks at a vendored crate's source again, and an unpacked one has old time stamps. It
//! does watch the folder that a script names. The fingerprint then ends the build helper's cache.
//!
//! The compilers, the runtime and the build helper each have a copy, as they are packaged apart.

fn main() {
    println!("cargo::rerun-if-changed=src");
    #[cfg(feature = "fingerprint")]
    println!("cargo::rustc-env=ASSEMBLE_FINGERPRINT={:016x}", fingerprint("src".as_ref()));
}

/// A hash of the names and contents of all that is at `path`.
#[cfg(feature = "fingerprint")]
fn fingerprint(path: &std::path::Path) -> u64 {
    use std::hash::{DefaultHasher, Hash, Hasher};

    let mut hasher = DefaultHasher::new();
    path.hash(&mut hasher);
    std::fs::read(path).ok().hash(&mut hasher);
    // A sum, as the entries of a folder come in any order.
    let entries = std::fs::read_dir(path).into_iter().flatten().flatten();
    entries.map(|entry| fingerprint(&entry.path())).fold(hasher.finish(), u64::wrapping_add)
}
