//! Depending on the crates as the docs say, and upgrading them.

use std::time::{Duration, SystemTime};

use assemble_tests::cargo::{Folder, Scratch};
use assemble_tests::root;

use crate::reporting;

#[test]
fn the_docs_dependencies_cannot_turn_into_crates_of_the_registry() {
    let checkout = Folder::at(root());
    for (page, name) in [("README.md", "by-readme"), ("docs/installing.md", "by-manual")] {
        let text = checkout.text(page);
        // It writes a `version`.
        assert!(!text.contains("cargo add assemble-"), "{page}");
        let blocks = text.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
        let block = blocks.into_iter().find(|block| block.contains("CHECKOUT")).expect(page);
        let dependencies = block.replace("CHECKOUT", &root().to_str().unwrap().replace('\\', "/"));
        let package = Scratch::new(name);
        let head = format!("[workspace]\n[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        package.write("Cargo.toml", head + &dependencies);
        package.cargo(&["tree"]).succeeded();
        let log = package.cargo(&["package", "--no-verify", "--allow-dirty"]).stderr;
        assert!(log.contains("does not specify a version"), "{log}");
    }
}

/// The folder of each crate in the checkout, and as `cargo vendor --versioned-dirs` or `tar` names it.
const CRATES: [(&str, &str); 3] = [
    ("runtime", "crates/assemble-runtime-0.1.0"),
    ("compilers", "crates/assemble-compilers-0.1.0"),
    ("assemble-build", "crates/assemble-build-0.1.0"),
];

/// Puts the sources of the crate in `folder` at `place`, with the old time stamps of a package.
fn unpack(package: &Scratch, folder: &str, place: &str, last_line: &str) {
    let original = Folder::at(root().join(folder));
    let sources = Folder::empty(package.path(place).join("src"));
    for (file, content) in original.contents("src") {
        sources.write(file, content);
    }
    sources.write("lib.rs", sources.text("lib.rs") + last_line);
    for file in sources.files("") {
        sources.set_modified(file, SystemTime::UNIX_EPOCH + Duration::from_secs(1));
    }
}

#[test]
fn new_compilers_under_the_same_version_rebuild_everything() {
    let package = Scratch::new("upgraded");
    let workspace: toml::Table = Folder::at(root()).text("Cargo.toml").parse().unwrap();
    let mut manifest: toml::Table = package.text("Cargo.toml").parse().unwrap();
    manifest.remove("dependencies");
    manifest["workspace"] = workspace["workspace"].clone();
    manifest["workspace"]["members"] = toml::Value::Array(Vec::new());
    for (folder, place) in CRATES {
        let original = Folder::at(root().join(folder));
        for file in ["Cargo.toml", "build.rs"] {
            package.write(format!("{place}/{file}"), original.read(file));
        }
        unpack(&package, folder, place, "");
        let name = format!("assemble-{}", folder.trim_start_matches("assemble-"));
        manifest["workspace"]["dependencies"][&name]["path"] = place.into();
    }
    // The smallest language that needs the runtime.
    manifest["build-dependencies"]["assemble-build"] = toml::toml! {
        path = "crates/assemble-build-0.1.0"
        default-features = false
        features = ["masfix"]
    }
    .into();
    package.write("Cargo.toml", manifest.to_string());

    package.build_script(&reporting(r#"Build::new("roms")"#));
    package.write("roms/a.mx", "ld 1");
    let report = || {
        package.cargo(&["check"]).succeeded();
        package.out_dir().text("report")
    };
    report();
    package.write("roms/notes.txt", "");
    assert_eq!(report(), "[], 1 fresh");
    for (folder, place) in CRATES {
        unpack(&package, folder, place, "// Upgraded.\n");
        assert_eq!(report(), r#"["roms/a.mx"], 0 fresh"#, "after a new {folder}");
    }
}
