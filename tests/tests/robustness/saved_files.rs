//! A file gives the same bytes and the same errors however an editor has saved it.

use std::path::Path;

use assemble_compilers::{Compilation, Input, Language, MemoryFiles, Options, compile};
use assemble_tests::conformance::{Case, cases};

/// Saves the text of the file at a path.
type Save<'a> = &'a dyn Fn(&str, &str) -> Vec<u8>;

fn compile_saved(case: &Case, folder: &str, entry: &str, save: Save) -> Compilation {
    let mut files = MemoryFiles::new();
    for (path, text) in case.all_files() {
        let name = if path == case.entry() { entry } else { &path };
        let is_text = Path::new(&path)
            .extension()
            .is_none_or(|it| !["svg", "png", "wav"].contains(&it.to_str().unwrap()));
        let text = text.trim_start_matches('\u{feff}');
        files.insert(
            Path::new(folder).join(name),
            if is_text { save(&path, text) } else { text.into() },
        );
    }
    let path = Path::new(folder).join(entry);
    let language = Language::from_path(&path).unwrap_or(case.language);
    compile(&Input::file(language, path), &Options::new(), &files)
}

/// The bytes, and the severity and place of each diagnostic.
fn result(compilation: &Compilation) -> (Option<&[u8]>, Vec<String>) {
    let places = compilation.diagnostics.iter().map(|diagnostic| {
        let place = diagnostic.location.as_ref().map(|at| (at.line(), at.column()));
        format!("{} {place:?}", diagnostic.severity)
    });
    (compilation.program.as_ref().map(|program| program.bytes()), places.collect())
}

/// Every `step`th case that `applies` to, except those whose point is a limit that takes long to reach.
fn assert_same(step: usize, applies: impl Fn(&Case) -> bool, saved: impl Fn(&Case) -> Compilation) {
    let mut failures = Vec::new();
    let wanted = |case: &Case| applies(case) && !case.name.contains("endless");
    for case in cases().into_iter().filter(wanted).step_by(step) {
        let clean = compile_saved(&case, "", &case.entry(), &|_, text| text.into());
        let saved = saved(&case);
        let warns_of_crlf = saved.diagnostics.iter().any(|it| it.message.contains("CR LF"));
        if result(&saved) != result(&clean) && !warns_of_crlf {
            failures.push(format!(
                "{}: {:?}, not {:?}",
                case.id(),
                result(&saved).1,
                result(&clean).1
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn assert_same_content(step: usize, applies: impl Fn(&Case) -> bool, save: Save) {
    assert_same(step, applies, |case| compile_saved(case, "", &case.entry(), save));
}

fn all_text(case: &Case) -> String {
    case.all_files().into_values().collect()
}

#[test]
fn a_byte_order_mark() {
    assert_same_content(5, |_| true, &|_, text| format!("\u{feff}{text}").into());
}

#[test]
fn utf_16() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let save =
            |_: &str, text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect();
        assert_same_content(7, |_| true, &save);
    }
}

#[test]
fn crlf() {
    let has_only_lf = |case: &Case| !all_text(case).contains('\r');
    assert_same_content(1, has_only_lf, &|_, text| text.replace('\n', "\r\n").into());
}

#[test]
fn no_final_line_end() {
    assert_same_content(2, |case| !case.is_rejected(), &|_, text| {
        text.trim_end_matches('\n').into()
    });
}

#[test]
fn windows_1252_in_a_comment() {
    for (language, comment) in [
        (Language::Fusion, ";"),
        (Language::Masfix, ";"),
        (Language::Fork, "#"),
        (Language::Asb, "#"),
        (Language::Fuse, "//"),
    ] {
        let save = |path: &str, text: &str| {
            let comment = if path.ends_with(".yaml") { "#" } else { comment };
            [text.as_bytes(), b"\n", comment.as_bytes(), b" \x93caf\xe9\x94 \x85\n"].concat()
        };
        assert_same_content(3, |case| case.language == language && !case.is_rejected(), &save);
    }
}

#[test]
fn tabs_for_indentation() {
    // YAML forbids them, and in a string that spans lines they are other text.
    let is_plain = |line: &str| line.matches('"').count().is_multiple_of(2);
    let applies = |case: &Case| !case.is_rejected() && all_text(case).lines().all(is_plain);
    assert_same_content(2, applies, &|path, text| {
        let indent = if path.ends_with(".yaml") { "\n " } else { "\n\t" };
        text.replace("\n ", indent).into()
    });
}

#[test]
fn an_upper_case_name_in_an_odd_folder() {
    let is_not_included =
        |case: &Case| !all_text(case).contains("main\"") && !all_text(case).contains(&case.entry());
    assert_same(3, is_not_included, |case| {
        let entry = case.entry();
        let (stem, extension) = entry.rsplit_once('.').unwrap();
        let entry = format!("{stem}.{}", extension.to_uppercase());
        compile_saved(case, "my röms/日本", &entry, &|_, text| text.into())
    });
}

#[test]
fn what_cannot_be_read_for_certain_has_its_cause_named() {
    let cases: [(&[u8], &str); 4] = [
        ("\u{201c}a\u{201d}".as_bytes(), "curly quote"),
        ("a\u{a0}b".as_bytes(), "no-break space"),
        (b"caf\xe9", "not valid UTF-8"),
        (b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe", "binary data"),
    ];
    for language in Language::ALL {
        for (text, cause) in cases {
            let text = if *language == Language::Fusion {
                [b"macro main { ", text].concat()
            } else {
                text.to_vec()
            };
            let compilation = assemble_tests::compile_text(*language, text, &Options::new());
            let errors: Vec<String> = compilation.errors().map(|error| error.short()).collect();
            assert!(
                errors.iter().any(|error| error.contains(cause)),
                "{language}, {cause}: {errors:?}"
            );
        }
    }
}

#[test]
fn damage_to_a_whole_file_is_one_error() {
    let programs = [
        (Language::Fusion, "macro one_{ 1 }\nmacro main {\n  one_2\n  one_3\n}"),
        (Language::Masfix, ":top_ld 1\nld_2\noutu_3\njmp top"),
        (Language::Fork, "def one_1\ntop:_0 0\n0_one\n0 0 top top"),
        (Language::Asb, ".register_a ''8\n&mov_a, 1\n&mov a,_2\n&print a"),
        (Language::Fuse, "let_a = 1\nevent.start {\n  a_= 2\n  looks.say(a_+ 1)\n}"),
    ];
    let scrambled = |seed: u32, skipped: u8| -> Vec<u8> {
        let bytes = (seed..seed + 600).map(|at| (at.wrapping_mul(0x9e37_79b9) >> 13) as u8);
        bytes.filter(|byte| *byte != skipped).collect()
    };
    for (language, text) in programs {
        let mut files = vec![
            (text.replace('_', "\u{a0}").into_bytes(), "no-break space"),
            (text.bytes().map(|byte| if byte == b'_' { 0xa0 } else { byte }).collect(), "UTF-8"),
            (b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe\nab\x03\x04\n\0{".to_vec(), "binary data"),
        ];
        for seed in 1..20 {
            files.push((scrambled(seed * 1_000, seed as u8 % 2), "binary data"));
        }
        for (file, cause) in files {
            let compilation = assemble_tests::compile_text(language, file, &Options::new());
            let errors: Vec<String> = compilation.diagnostics.iter().map(|it| it.short()).collect();
            assert!(errors.len() == 1 && errors[0].contains(cause), "{language}: {errors:#?}");
        }
    }
}

#[test]
fn an_error_in_lines_that_end_in_a_carriage_return_says_so() {
    for (language, text) in [(Language::Fork, "a: 0 0\rb: 0 0"), (Language::Masfix, "ld 1\rld 2")] {
        let compilation = assemble_tests::compile_text(language, text, &Options::new());
        let error = compilation.errors().next().unwrap();
        assert!(error.to_string().contains("with LF or CRLF"), "{error}");
    }
}

#[test]
fn binary_data_after_as_many_errors_as_are_shown_leaves_an_error() {
    for (strays, errors) in [(99, 1), (100, 1), (101, 100)] {
        let macros: String = (0..strays).map(|at| format!("macro m{at} {{ ` }}\n")).collect();
        let text = macros + "macro main { \0 }";
        let compilation = assemble_tests::compile_text(Language::Fusion, text, &Options::new());
        assert_eq!(compilation.errors().count(), errors, "{strays}");
    }
}
