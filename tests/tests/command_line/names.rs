//! An output holds what its name says, or there is a message.

use assemble_compilers::{Format, Language};
use assemble_tests::command::{Outcome, Workbench};
use assemble_tests::workbench;

const CPU: &str = ".define data /immediate n ''8 { .encode { .emit n } }\ndata 7\n";

fn bench() -> Workbench {
    let bench = workbench!();
    bench.write("a.fusion", "binary 16 macro main { 1 2 }").write("a.frk", "1 2 3 4");
    bench.write("cpu.asb", CPU).write("plain.asb", "&print \"a\"").write("a.mx", "ld 1");
    bench
}

fn build(bench: &Workbench, line: &str) -> Outcome {
    bench.run(&Vec::from_iter(
        ["build", "--message-format=short"].into_iter().chain(line.split(' ')),
    ))
}

#[test]
fn the_extension_names_the_format() {
    let bench = bench();
    let is_text = |format: &&Format| Language::Fusion.supports(**format) && **format != Format::Rom;
    let own = Format::ALL.iter().filter(is_text).map(|format| (format.extension(), *format));
    for (extension, format) in own.chain([("ihx", Format::Ihex), ("MEMB", Format::Readmemb)]) {
        for source in ["a.fusion", "a.frk", "cpu.asb"] {
            assert_eq!(build(&bench, &format!("{source} -o rom.{extension}")).stderr, "");
            let expected = build(&bench, &format!("{source} -o - --format {format}")).stdout;
            assert_eq!(bench.read(format!("rom.{extension}")), Some(expected), "{extension}");
        }
    }
}

#[test]
fn a_name_that_the_content_belies_gets_a_message() {
    let bench = bench();
    let cases = [
        ("a.mx -o x.hex", 1, "`x.hex` is named as `ihex`, and Masfix has no format `ihex`"),
        ("a.fusion -o x.sb3", 1, "Fusion has no format `sb3`"),
        ("a.fusion -o x.hex --format rom", 0, "`x.hex` is named as `ihex`, but will hold `rom`"),
        ("a.fusion -o x.bin --format ihex", 0, "`x.bin` is named as `rom`, but will hold `ihex`"),
        ("a.fusion -o x.memb --format readmemh", 0, "is named as `readmemb`"),
        ("a.fusion -o x.mem", 0, "`x.mem` will hold the plain bytes of `rom`"),
        ("a.fusion -o x.s19", 0, "`x.s19` will hold the plain bytes of `rom`"),
        ("cpu.asb -o rom.bin", 0, "give `--format rom`"),
        ("cpu.asb -o -", 0, "give `--format rom`"),
    ];
    for (line, status, message) in cases {
        let outcome = build(&bench, line);
        let is_told = outcome.stderr.contains(message) && outcome.stderr.lines().count() == 1;
        assert!(outcome.status == status && is_told, "{line}: {outcome:?}");
    }
    assert_eq!(bench.read("x.hex").unwrap(), [1, 0, 2, 0]);
    assert_eq!(bench.read("rom.bin"), Some(build(&bench, "cpu.asb -o - --format image").stdout));
}

#[test]
fn the_usual_names_get_no_message() {
    let bench = bench();
    for line in [
        "a.fusion -o x.bin",
        "a.fusion -o x.img",
        "a.fusion -o hex",
        "a.fusion -o x.hex --format logisim",
        "a.fusion -o x.hex --format readmemh",
        "a.fusion -o x.hex --format ihex-words",
        "a.fusion -o x.mem --format readmemb",
        "a.fusion -o x.txt --format words",
        "a.mx -o x.bin",
        "plain.asb -o x.bin",
        "cpu.asb -o x.img",
        "cpu.asb -o x.bin --format image",
        "cpu.asb -o x.bin --format rom",
    ] {
        let outcome = build(&bench, line);
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{line}");
    }
}

#[test]
fn the_files_of_an_earlier_split_are_pointed_out() {
    let bench = bench();
    assert_eq!(build(&bench, "a.fusion -o x.bin --lanes 4").stderr, "");
    assert_eq!(build(&bench, "a.fusion -o x.bin --lanes 4").stderr, "");
    build(&bench, "a.fusion -o x.bin");
    assert_eq!(
        build(&bench, "a.fusion -o x.bin --lanes 2").stderr,
        "warning: `x.bin` is older, and no part of this ROM\n\
         warning: `x.2.bin` is older, and no part of this ROM\n"
    );
}
