//! Masfix tells a token that touches the last from one that does not, and a line is a statement.

use assemble_macros::masfix;

#[test]
fn tokens_give_what_strings_give() {
    let tokens = masfix! {
        %define row_2 7 ; a comment
        %macro by(op, n) { ld(%op) %n }
        :top ld 'a'
        %by(t, %row_2)
        ld+ 1
        ld< 2
        outur
        beq top
    };
    let strings = masfix!(":top ld 97", "ldt 7", "lda 1", "ld< 2", "outur", "beq top");
    assert_eq!(tokens, strings);
}

#[test]
fn a_wrapper_keeps_its_lines() {
    macro_rules! sum {
        ($label:ident, $print:ident, $($n:literal),*) => {
            masfix! {
                :$label
                ld 0
                $(lda $n)*
                $print
                jmp $label
            }
        };
    }
    let strings = masfix!(":top", "ld 0", "lda 1", "lda 2", "outur", "jmp top");
    assert_eq!(sum!(top, outur, 1, 2), strings);
}

#[test]
fn arguments_from_one_line_go_to_the_wrappers_lines() {
    macro_rules! steps {
        ($first:ident $second:ident $($n:literal)* ; $($m:tt),* ; $last:ident) => {(
            masfix! {
                $first
                $second
                $(lda $m)*
                $last
            },
            masfix! { max_depth = 9, $second
                $first
                $(ldt $n)* },
        )};
    }
    let (plain, with_option) = steps!(inc swap 3 4; 1, 2; outur);
    assert_eq!(plain, masfix!("inc", "swap", "lda 1", "lda 2", "outur"));
    assert_eq!(with_option, masfix!("swap", "inc", "ldt 3", "ldt 4"));
}

#[test]
fn a_module_has_labels_and_defines() {
    masfix! {
        mod counter;
        define(STEP = 2),
        ld 0
        :again lda %STEP
        jmp again
    }
    assert_eq!(counter::labels::again, 1);
    assert_eq!(counter::BYTES, masfix!("ld 0", ":again lda 2", "jmp again"));
}
