//! Writing files loses nothing.

use assemble_tests::workbench;

#[test]
fn any_failure_leaves_an_earlier_output_as_it_was() {
    let bench = workbench!();
    bench.write("rom", "earlier").write("bad.fusion", "macro main { 1 256 }");
    bench.write("good.fusion", "include \"isa\" macro main { 1 }").write("isa", "; kept");
    let cases: [&[&str]; 5] = [
        &["bad.fusion"],
        &["good.fusion", "--listing", "no/such/folder"],
        &["good.fusion", "--listing", "."],
        &["good.fusion", "--symbols", "./rom"],
        &["good.fusion", "--symbols", "isa"],
    ];
    for args in cases {
        assert_eq!(bench.run(&[&["build", "-o", "rom"], args].concat()).status, 1, "{args:?}");
        assert_eq!(bench.read("rom").unwrap(), b"earlier");
        assert_eq!(bench.read("isa").unwrap(), b"; kept");
        assert_eq!(
            std::fs::read_dir(bench.path()).unwrap().count(),
            4,
            "{args:?} left a file behind"
        );
    }
}

#[test]
fn a_dash_is_standard_output() {
    let bench = workbench!();
    bench.write("a.fusion", "macro main { 1 2 }");
    assert_eq!(bench.run(&["build", "a.fusion", "-o", "-"]).stdout, [1, 2]);
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_has_ordinary_permissions() {
    let bench = workbench!();
    bench.write("a.fusion", "macro main { 1 }").write("real", "earlier");
    std::os::unix::fs::symlink("real", bench.path().join("link")).unwrap();
    assert_eq!(bench.run(&["build", "a.fusion", "-o", "link", "--symbols", "new"]).status, 0);
    assert_eq!(bench.read("real").unwrap(), [1]);
    let permissions = |name| bench.path().join(name).metadata().unwrap().permissions();
    assert_eq!(permissions("new"), permissions("a.fusion"));
}

#[cfg(unix)]
#[test]
fn an_output_goes_where_its_name_leads() {
    let bench = workbench!();
    bench.write("a.fusion", "macro main { 65 }").write("deep/kept", "");
    for (script, stdout) in [
        (
            "ln -s deep/next link; ln -s new deep/next; build link; test -L link && cat deep/new",
            "A",
        ),
        ("echo old >one; ln one two; build one; cat two", "A"),
        ("echo old >log; build /dev/fd/3 3>>log; cat log", "old\nA"),
        ("echo old >log; build /dev/stderr 2>>log; cat log", "old\nA"),
        ("echo old >log; ln -s /dev/stdout out; build out >>log; cat log", "old\nA"),
        ("build /dev/fd/3 3>&1 | cat", "A"),
        ("ln -s loop loop; build loop 2>&1 | grep -c 'form a loop'", "1\n"),
        ("ln -s same other; build same --symbols other 2>&1 | grep -c 'two outputs'", "1\n"),
        ("build absent/ 2>&1 | grep -c directory; test -e absent && echo made", "1\n"),
    ] {
        let outcome =
            bench.shell(&format!("build() {{ assemble build a.fusion -o \"$@\"; }}; {script}"));
        assert_eq!(outcome.stdout, stdout.as_bytes(), "{script}: {outcome:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_read_only_output_is_refused() {
    let bench = workbench!();
    bench.write("a.fusion", "macro main { 1 }").write("rom", "kept");
    bench.shell("chmod 444 rom");
    let outcome = bench.run_unprivileged(&["build", "a.fusion", "-o", "new", "--symbols", "rom"]);
    assert!(outcome.status == 1 && outcome.stderr.contains("cannot write `rom`"), "{outcome:?}");
    assert_eq!((bench.read("rom").unwrap(), bench.read("new")), (b"kept".to_vec(), None));
    assert_eq!(bench.run_unprivileged(&["build", "a.fusion", "-o", "new"]).status, 0);
}

#[cfg(unix)]
#[test]
fn the_outputs_of_a_package_go_where_their_names_lead_too() {
    let bench = workbench!();
    let manifest =
        "[package]\nname = 'a'\nedition = '2024'\nmetadata.assemble.roots = 'roms'\n[workspace]";
    bench.write("Cargo.toml", manifest).write("src/lib.rs", "");
    bench.write("roms/a.fusion", "macro main { 65 }").write("roms/b.fusion", "macro main { 66 }");
    bench.write("dist/roms/b.bin", "old");
    let outcome = bench.shell(
        "ln -s ../../flash dist/roms/a.bin; ln dist/roms/b.bin other
        assemble build -o dist && cat flash other",
    );
    assert_eq!(outcome.stdout, b"AB", "{outcome:?}");
}
