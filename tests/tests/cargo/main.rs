//! Scratch crates built by real Cargo: what a user sees of the macros and the build helper.

mod constants;
mod corpus;
mod faults;
mod installing;
#[cfg(unix)]
mod links;
mod manifest;
mod messages;
mod paths;
mod rebuilds;
mod surroundings;

/// Makes the modules of the root `roms`.
const INDEX: &str = r#"include!(concat!(env!("OUT_DIR"), "/roms.rs"));"#;

/// A `main.rs` that has `items`, and prints each of `values` on a line.
fn printing(items: &str, values: &[&str]) -> String {
    let prints: String = values.iter().map(|it| format!("println!(\"{{:?}}\", {it});\n")).collect();
    format!("{items}\nfn main() {{\n{prints}}}\n")
}

/// The end of a build script that runs `build`, and leaves its report for the test to read.
fn reporting(build: &str) -> String {
    format!(
        r#"let report = {build}.try_run().unwrap();
        let text = format!("{{:?}}, {{}} fresh", report.compiled, report.fresh.len());
        std::fs::write(std::env::var("OUT_DIR").unwrap() + "/report", text).unwrap();"#
    )
}
