//! The token form gives the text as it was written. Fusion shows the line breaks, as they end its
//! comments.

use assemble_macros::fusion;

#[test]
fn line_breaks_are_kept() {
    let rom = fusion! {
        macro main {
            1 ; 2 (a comment, with 'a lifetime and a "string") 3
            4 /* 5 */ 6 // 7
            8
        }
    };
    assert_eq!(rom, [1, 4, 6, 8]);
}

#[test]
#[allow(deprecated, reason = "`4k` is meant as two tokens")]
fn tokens_that_touch_are_not_parted() {
    assert_eq!(fusion!(macro main { 1<<2 0xF'F (8 -3) 8 (-3) }), [4, 255, 5, 8, 253]);
    assert_eq!(fusion!(macro k { 9 } macro main { 4k 1_0 }), [4, 9, 10]);
}

#[test]
fn literals_are_passed_as_written() {
    assert_eq!(fusion!(macro main { "\x41" "é\t" }), [92, 120, 52, 49, 0, 233, 9, 0]);
}

#[test]
fn doc_comments_are_comments() {
    let rom = fusion! {
        /// The program.
        macro main {
            //! Inner.
            1 /** Block. */ 2 /// Trailing.
            3
        }
    };
    assert_eq!(rom, [1, 2, 3]);
}
