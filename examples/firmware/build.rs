//! Assembles every program in `roms/`.

fn main() {
    assemble_build::Build::new("roms").define("COUNT", 10).run();
    // The build helper's directives end Cargo's habit of watching every file.
    println!("cargo::rerun-if-changed=memory.x");
}
