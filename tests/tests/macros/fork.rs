//! In Fork a line is a statement, and `'` and `:` must touch their word.

use assemble_macros::fork;

#[test]
fn tokens_give_what_strings_give() {
    let tokens = fork! {
        # [a comment], though it looks like an attribute
        def put(to, v)
            to 'ff
            to v
        end
        again: put(c000, 'a0)
        8000 8001 &
            again again
    };
    let strings = fork!("again: c000 'ff", "c000 'a0", "8000 8001 again again");
    assert_eq!(tokens, strings);
}

#[test]
fn a_program_can_start_like_an_option() {
    assert_eq!(fork! { face, cafe }, [0xfa, 0xce, 0xca, 0xfe, 0, 8, 0, 8]);
    assert_eq!(fork! { define(N = 0x0102), dat N, 3 }, [1, 2, 3, 0, 0, 0, 0, 0]);
}

#[test]
fn a_wrapper_keeps_its_lines() {
    macro_rules! clear {
        ($label:ident: $($cell:tt)*) => {
            fork! {
                8000 8000
                $label: $($cell 'ff)*
                dat $($cell)*
                8000 8000 $label $label
            }
        };
    }
    let strings =
        fork!("8000 8000", "top: c000 'ff", "c001 'ff", "dat c000 c001", "8000 8000 top top");
    assert_eq!(clear!(top: c000 c001), strings);
}
