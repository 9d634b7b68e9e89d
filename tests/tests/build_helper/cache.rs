//! What is recompiled, and what survives damage.

use std::time::SystemTime;

use assemble_build::{Format, Limit};

use crate::{ONE, Package, TWO, errors, paths};

const USES_VALUE: &str = r#"include "value.inc" macro main { value }"#;

#[test]
fn only_the_users_of_an_edited_include_are_compiled() {
    let package = Package::new(&[
        ("roms/a.fusion", USES_VALUE),
        ("roms/b.fusion", TWO),
        ("roms/value.inc", "macro value { 3 }"),
    ]);
    package.run();
    package.write("roms/value.inc", "macro value { 4 }").write("roms/b.fusion", TWO);
    let report = package.run();
    assert_eq!(report.compiled, paths(["roms/a.fusion"]));
    assert_eq!(report.fresh, paths(["roms/b.fusion"]));
    assert_eq!(package.read("out/roms/a.bin"), [4]);
}

#[test]
fn an_edit_that_keeps_its_size_and_time_stamp_is_noticed() {
    let package = Package::new(&[("roms/a.fusion", ONE)]);
    package.run();
    let time = package.modified("roms/a.fusion");
    package.write("roms/a.fusion", TWO).set_modified("roms/a.fusion", time);
    package.run();
    assert_eq!(package.read("out/roms/a.bin"), [2]);
}

#[test]
fn a_file_that_hides_an_include_is_noticed_when_it_comes_and_goes() {
    let package =
        Package::new(&[("roms/a.fusion", USES_VALUE), ("lib/value.inc", "macro value { 3 }")]);
    let bytes = || {
        package.build().include_dir("lib").try_run().unwrap();
        package.read("out/roms/a.bin")
    };
    assert_eq!(bytes(), [3]);
    package.write("roms/value.inc", "macro value { 4 }");
    assert_eq!(bytes(), [4]);
    package.remove("roms/value.inc");
    assert_eq!(bytes(), [3]);
}

#[test]
fn an_include_folder_that_disappears_is_noticed() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("lib/unused.inc", "")]);
    package.build().include_dir("lib").try_run().unwrap();
    package.remove("lib");
    assert!(errors(package.build().include_dir("lib"))[0].contains("`lib`"));
}

#[test]
fn an_option_recompiles_the_programs_that_have_it() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", TWO)]);
    let mut build = package.build();
    build.try_run().unwrap();
    let only_b = paths(["roms/b.fusion"]);
    assert_eq!(build.program(&only_b[0], |it| it.align(4)).try_run().unwrap().compiled, only_b);
    assert_eq!(
        build.program(&only_b[0], |it| it.define("X", 1)).try_run().unwrap().compiled,
        only_b
    );
    assert_eq!(
        build.program(&only_b[0], |it| it.define("X", 2)).try_run().unwrap().compiled,
        only_b
    );
    assert_eq!(build.limit(Limit::Depth, 50).try_run().unwrap().compiled.len(), 2);
    assert_eq!(build.try_run().unwrap().compiled.len(), 0);
}

#[test]
fn an_equal_output_is_not_written_again() {
    let package = Package::new(&[("roms/a.fusion", ONE)]);
    package.run();
    let outputs = ["out/roms.rs", "out/roms/a.bin"];
    for output in outputs {
        package.set_modified(output, SystemTime::UNIX_EPOCH);
    }
    package.write("roms/a.fusion", "macro main { 1 } ; with a comment");
    assert_eq!(package.run().compiled.len(), 1);
    assert_eq!(outputs.map(|output| package.modified(output)), [SystemTime::UNIX_EPOCH; 2]);
}

#[test]
fn no_stale_output_stays() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/deep/er/b.fusion", TWO)]);
    package.build().format(Format::TextHex).symbols(true).try_run().unwrap();
    package.remove("roms/deep");
    assert_eq!(package.run().removed, paths(["roms/deep/er/b.fusion"]));
    assert_eq!(package.outputs(), ["a.bin"]);
    assert!(!package.path("out/roms/deep").exists());
    assert_eq!(package.files("out/.assemble/trees/roms/cache").len(), 1);
    assert_eq!(package.run().removed, paths([]));
}

#[test]
fn a_fresh_program_repeats_its_warnings() {
    let package = Package::new(&[("roms/a.fusion", "macro main { 010 }")]);
    let (first, second) = (package.run(), package.run());
    assert!(first.warnings[0].starts_with("roms/a.fusion:1:14: "), "{:?}", first.warnings);
    assert_eq!((second.compiled.len(), second.warnings), (0, first.warnings));
}

#[test]
fn the_work_of_a_failed_run_is_kept() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", "macro main { oops }")]);
    assert_eq!(errors(&package.build()), errors(&package.build()));
    package.write("roms/b.fusion", TWO);
    assert_eq!(package.run().compiled, paths(["roms/b.fusion"]));
    assert_eq!(package.outputs(), ["a.bin", "b.bin"]);
}

#[test]
fn any_damage_to_any_file_is_repaired() {
    let package = Package::new(&[
        ("roms/a.fusion", r#"include "ops.fusion" macro main { op here: here }"#),
        ("roms/ops.fusion", "macro op { 3 }"),
        ("roms/sub/b.fusion", TWO),
    ]);
    package.run();
    let sound = package.contents("out");
    for (file, content) in &sound {
        let path = format!("out/{file}");
        let flipped = (0..content.len()).step_by(content.len() / 20 + 1).map(|index| {
            let mut flipped = content.clone();
            flipped[index] ^= 1;
            flipped
        });
        let swapped = sound.values().filter(|_| !content.is_empty()).cloned();
        for damaged in flipped.chain(swapped).chain([content[..content.len() / 2].to_vec()]) {
            package.write(&path, damaged);
            package.run();
            assert!(package.contents("out") == sound, "after damage to {file}");
        }
        package.remove(&path).write(format!("{path}/a-folder-now"), "");
        if file == "roms.rs" {
            assert!(errors(&package.build())[0].contains("cannot write"));
            package.remove(&path);
        }
        package.run();
        assert!(package.contents("out") == sound, "with a folder for {file}");
    }
    for folder in ["out/.assemble/trees/roms/cache", "out/.assemble", "out/roms/sub", "out/roms"] {
        package.remove(folder).write(folder, "a file now");
        package.run();
        assert!(package.contents("out") == sound, "with a file for {folder}");
    }
}

#[test]
fn a_lost_cache_leaves_no_stale_output() {
    let package = Package::new(&[("roms/a.fusion", ONE), ("roms/b.fusion", TWO)]);
    package.run();
    package.remove("out/.assemble").remove("roms/b.fusion");
    package.run();
    assert_eq!(package.outputs(), ["a.bin"]);
}

#[test]
fn a_file_that_changes_during_a_run_is_right_after_the_next() {
    use std::sync::atomic::{AtomicBool, Ordering};

    let package = Package::new(&[("roms/value.inc", "macro value { 0 }")]);
    for index in 0..10 {
        package.write(format!("roms/p{index}.fusion"), USES_VALUE);
    }
    let set = |value: u8| {
        package
            .write("next", format!("macro value {{ {value} }}"))
            .rename("next", "roms/value.inc");
    };
    for _ in 0..10 {
        let is_done = AtomicBool::new(false);
        let result = std::thread::scope(|scope| {
            // Between two values, so that a digest taken at the wrong time would often match.
            let values = [1, 2].into_iter().cycle();
            scope.spawn(|| values.take_while(|_| !is_done.load(Ordering::Relaxed)).for_each(set));
            let result = package.build().try_run();
            is_done.store(true, Ordering::Relaxed);
            result
        });
        result.unwrap();
        let roms: Vec<Vec<u8>> = package.contents("out/roms").into_values().collect();
        assert!(roms.iter().all(|rom| *rom == roms[0]), "one run saw two versions: {roms:?}");

        let value = 3 - roms[0][0].max(1);
        set(value);
        package.run();
        assert!(package.contents("out/roms").values().all(|rom| *rom == [value]));
    }
}
