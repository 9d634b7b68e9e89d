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
