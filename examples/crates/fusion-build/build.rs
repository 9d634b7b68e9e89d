//! Assembles every program below a folder. Files that are only included are left out.

fn main() {
    assemble_build::Build::new("../../programs/fusion").name("roms").define("RAM_PAGES", 8).run();
}
