//! The memory image that Logisim and Digital load.

use std::fmt::Write;

use super::chip::Chip;

const ITEMS_A_LINE: usize = 8;
const SHORTEST_RUN: usize = 4;

pub(super) fn write(chip: &Chip) -> Vec<u8> {
    // `srec_cat` skips the second line, and the other readers allow it to be empty.
    let mut text = "v2.0 raw\n".to_owned();
    let mut items = 0;
    let mut push = |count: usize, word: u64| {
        text.push(if items % ITEMS_A_LINE == 0 { '\n' } else { ' ' });
        items += 1;
        let _ =
            if count == 1 { write!(text, "{word:x}") } else { write!(text, "{count}*{word:x}") };
    };
    // What a file leaves out loads as zero.
    let is_kept = |(start, count, word): &(usize, usize, u64)| {
        *word != 0 || start + count < chip.word_count()
    };
    let mut runs = chip.runs().filter(is_kept).peekable();
    if runs.peek().is_none() {
        push(1, 0);
    }
    for (_, count, word) in runs {
        if count >= SHORTEST_RUN {
            push(count, word);
        } else {
            (0..count).for_each(|_| push(1, word));
        }
    }
    (text + "\n").into_bytes()
}
