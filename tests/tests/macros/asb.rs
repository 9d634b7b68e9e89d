//! ASB has words with dots, statements that look like options, and programs of several files.

use assemble_macros::asb;

#[test]
fn tokens_give_what_strings_give() {
    asb! {
        mod tokens;
        prelude = "roms/lib/cpu.asb",
        format = "rom",
        # a comment
        Start: ld.w 1; ld.w -2
        ld.w 3 /* a line break
        */ 1st: ld.w 4
        a.b: acc = 5
    }
    assert_eq!(tokens::BYTES, [1, 1, 1, 254, 1, 3, 1, 4, 2, 5]);
    assert_eq!([tokens::labels::start, tokens::labels::_1st, tokens::labels::a_b], [0, 6, 8]);
}

#[test]
fn a_program_can_start_like_an_option() {
    assert_eq!(asb! { prelude = "roms/lib/cpu.asb", format = "rom", acc = 5 }, [2, 5]);
    assert_eq!(asb! { prelude = "roms/lib/cpu.asb", format = "rom", ; mod acc; }, [3]);
}

#[test]
fn several_files_form_one_program() {
    let rom = asb!(format = "rom", define(N = 9), file = "roms/lib/cpu.asb", file = "roms/main.asb");
    assert_eq!(rom, [1, 9]);
}

#[test]
fn a_wrapper_keeps_its_lines() {
    macro_rules! load {
        ($label:ident, $($n:expr),*) => {
            asb! {
                prelude = "roms/lib/cpu.asb", format = "rom",
                $(ld.w $n)*
                $label: acc = 0
            }
        };
    }
    assert_eq!(load!(end, 1, -1), [1, 1, 1, 255, 2, 0]);
}
