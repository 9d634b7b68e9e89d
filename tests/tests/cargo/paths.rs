//! Where paths start, and what they may hold.

use assemble_tests::cargo::{Outcome, Scratch};

use crate::{INDEX, printing};

#[test]
fn paths_start_at_the_package_wherever_cargo_runs() {
    let user = Scratch::new("base-user");
    user.manifest(r#"base-member = { path = "crates/member" }"#)
        .member("crates/member", "base-member");
    let items = format!(
        r#"{INDEX}
        pub const BOTH: [[u8; 1]; 2] = [boot::BYTES, assemble_macros::fusion!(file = "roms/boot.fusion")];"#
    );
    user.write("crates/member/src/lib.rs", items);
    user.write("crates/member/src/main.rs", printing("", &["base_member::BOTH"]));
    user.write(
        "crates/member/build.rs",
        r#"fn main() { assemble_build::Build::new("roms").run() }"#,
    );
    user.write("crates/member/roms/boot.fusion", r#"include "value.inc" macro main { value }"#);
    user.write("src/main.rs", printing("", &["base_member::BOTH"]));
    for decoy in ["roms/boot.fusion", "roms/value.inc", "value.inc", "crates/member/value.inc"] {
        user.write(decoy, "@ not this one");
    }

    let ways = [("", "base-member"), ("crates/member/src", "base-member"), ("", "base-user")];
    for (value, (folder, package)) in (1..).zip(ways) {
        user.write("crates/member/roms/value.inc", format!("macro value {{ {value} }}"));
        let outcome =
            Outcome::of(user.command(&["run", "-p", package]).current_dir(user.path(folder)));
        assert_eq!(outcome.succeeded().stdout, format!("[[{value}], [{value}]]\n"));
    }
}

#[test]
fn two_trees_with_equal_stems_all_stay_reachable() {
    let package = Scratch::new("two-trees");
    for (value, path) in (1..).zip(["a/roms/boot", "a/roms/sub/boot", "b/roms/boot"]) {
        package.write(format!("{path}.fusion"), format!("macro main {{ {value} }}"));
    }
    let items =
        format!("mod a {{ {INDEX} }} mod b {{ {} }}", INDEX.replace("roms.rs", "second.rs"));
    let values = ["[a::boot::BYTES, a::sub::boot::BYTES, b::boot::BYTES]"];
    package.write("src/main.rs", printing(&items, &values));
    package
        .build_script(r#"Build::new("a/roms").run(); Build::new("b/roms").name("second").run();"#);
    assert_eq!(package.run(), "[[1], [2], [3]]\n");

    package.write("a/roms/sub.fusion", "macro main { 4 }");
    package.build_script(r#"Build::new("a/roms").run(); Build::new("b/roms").run();"#);
    let errors = package.errors();
    assert!(errors.contains("`a/roms/sub/boot.fusion` and `a/roms/sub.fusion`"), "{errors}");
    assert!(errors.contains("`a/roms` and `b/roms`"), "{errors}");
}

#[test]
fn two_checkouts_give_identical_outputs() {
    let mut files = vec![
        ("roms/z.fusion", r#"include "ops.inc" macro main { start: op end: }"#),
        ("roms/m/b.fusion", "macro main { 2 }"),
        ("roms/m/a.fusion", "macro main { 010 }"),
        ("roms/a.fusion", "binary 16 macro main { 300 }"),
        ("lib/ops.inc", "macro op { 1 }"),
    ];
    let [one, other] = ["checkout-one", "checkout-elsewhere"].map(|name| {
        let package = Scratch::new(name);
        files.reverse();
        for (path, text) in &files {
            package.write(path, text);
        }
        package.build_script(
            r#"let package = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
            Build::new(package.join("roms")).include_dir(package.join("lib"))
                .format(Format::TextHex).listing(true).symbols(true).cells(true).run();"#,
        );
        let by_macro = r#"assemble_macros::fusion!(include_dir = "lib", file = "roms/z.fusion")"#;
        package.write("src/main.rs", printing(INDEX, &[by_macro]));
        (package.run(), package.out_dir().contents(""))
    });
    assert!(one.1.contains_key("roms/m/a.lst"));
    assert!(one == other);
}

/// Windows allows neither `"` nor `\` in a name, but has `\` in every path.
#[cfg(unix)]
#[test]
fn any_path_gives_valid_rust() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let package = Scratch::new("odd-paths");
    let root = r#"\\?\C:\my "röms" \u{x}"#;
    let files = [
        ("it's a \"rom\"", "it_s_a__rom_"),
        (r"back\new", "back_new"),
        ("2nd/loop/self", "_2nd::r#loop::self_"),
        ("Größe", "Gr__e"),
        ("core/core", "core::core"),
        ("u8", "u8"),
        ("a\n}\ncompile_error!(\"injected\");", "a___compile_error___injected___"),
        ("b`\n```\n\r\u{202e}", "b________"),
    ];
    let mut values = Vec::new();
    for (value, (stem, module)) in files.iter().enumerate() {
        package.write(format!("{root}/{stem}.fusion"), format!("macro main {{ {value} }}"));
        values.push(format!("roms::{module}::BYTES[0]"));
    }
    package.write(format!("{root}/sub dir/x.inc"), "macro main { 8 }");
    let not_utf8 = package.path(root).join(OsStr::from_bytes(b"caf\xe9.fusion"));
    // macOS refuses such a name.
    let not_utf8 =
        if cfg!(target_os = "linux") { not_utf8 } else { not_utf8.with_file_name("café.fusion") };
    package.write(not_utf8, r#"include "sub dir\x.inc""#);
    values.push("roms::caf_::BYTES[0]".to_owned());
    values.push(format!(
        "assemble_macros::fusion!(file = {:?})[0]",
        format!(r"{root}/back\new.fusion")
    ));

    package.build_script(&format!(r#"Build::new({root:?}).name("roms").run();"#));
    let items = format!("#![deny(warnings)] mod roms {{ {INDEX} }}");
    package.write("src/main.rs", printing(&items, &[&format!("[{}]", values.join(", "))]));
    assert_eq!(package.run(), "[0, 1, 2, 3, 4, 5, 6, 7, 8, 1]\n");
    assert!(package.is_fresh());
}
