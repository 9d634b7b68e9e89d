//! What the program has written, and under it the input: read, and still to be read.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::{Canvas, Scroll};
use crate::debug::session::Session;
use crate::debug::ui::text::{append_bytes, wrap};

/// Only the end of a longer line is shown.
const MAX_LINE_BYTES: usize = 1 << 14;

/// It scrolls back no further.
const MAX_ROWS: u64 = 5000;

const NEW: Style = Style::new().yellow().bold();

#[derive(Default)]
pub(in crate::debug::ui) struct OutputPane {
    /// How many rows are below the last one in view.
    rows_below: u64,
    page: usize,
}

impl OutputPane {
    pub fn scroll(&mut self, scroll: Scroll) {
        let row = scroll.apply(MAX_ROWS - self.rows_below, self.page);
        self.rows_below = MAX_ROWS.saturating_sub(row);
    }

    pub fn draw(&mut self, session: &Session<'_>, mut canvas: Canvas<'_, '_>) {
        self.page = canvas.rows();
        let new_bytes = match session.is_busy() {
            true => 0,
            false => session.now().written.saturating_sub(session.earlier().written) as usize,
        };
        let wanted = self.rows_below as usize + self.page;
        let rows = last_rows(session.output(), new_bytes, wanted, canvas.columns());
        self.rows_below = self.rows_below.min(rows.len().saturating_sub(self.page) as u64);
        canvas.footer = input_line(session, canvas.columns());
        let shown = rows.into_iter().skip(self.rows_below as usize).take(self.page);
        canvas.draw("Output", shown.rev());
    }
}

/// At least `wanted` rows if there are so many, the last first. The last `new_bytes` are marked.
fn last_rows(output: &[u8], new_bytes: usize, wanted: usize, columns: usize) -> Vec<Line<'static>> {
    let first_new = output.len().saturating_sub(new_bytes);
    let output = output.strip_suffix(b"\n").unwrap_or(output);
    let (mut rows, mut end) = (Vec::new(), output.len());
    while rows.len() < wanted {
        let floor = end.saturating_sub(MAX_LINE_BYTES);
        let line_feed = output[floor..end].iter().rposition(|byte| *byte == b'\n');
        let start = line_feed.map_or(floor, |offset| floor + offset + 1);
        let bytes = &output[start..end];
        let bytes = bytes.strip_suffix(b"\r").unwrap_or(bytes);
        let mut split = first_new.saturating_sub(start).min(bytes.len());
        // A character that is written byte by byte is new as a whole.
        while split > 0 && bytes.get(split).is_some_and(|byte| byte & 0xc0 == 0x80) {
            split -= 1;
        }
        let mut text = String::new();
        append_bytes(&mut text, &bytes[..split]);
        let old_length = text.len();
        append_bytes(&mut text, &bytes[split..]);
        let ends = wrap(&text, columns);
        for (index, &row_end) in ends.iter().enumerate().rev().take(wanted - rows.len()) {
            let row_start = index.checked_sub(1).map_or(0, |before| ends[before]);
            let middle = old_length.clamp(row_start, row_end);
            let (old, new) = (text[row_start..middle].to_owned(), text[middle..row_end].to_owned());
            rows.push(Line::from_iter([Span::raw(old), Span::styled(new, NEW)]));
        }
        if start == 0 {
            break;
        }
        end = if line_feed.is_some() { start - 1 } else { start };
    }
    rows
}

fn input_line(session: &Session<'_>, columns: usize) -> Line<'static> {
    let input = session.input();
    if input.bytes.is_empty() && !input.is_closed {
        return Line::default();
    }
    let (read, unread) = input.bytes.split_at(session.now().progress.bytes);
    let shown = |bytes: &[u8]| {
        let mut text = String::new();
        append_bytes(&mut text, bytes);
        text
    };
    let is_whole = unread.len() <= columns / 3;
    Line::from_iter([
        " Input ".bold(),
        shown(&read[read.len().saturating_sub(columns / 5)..]).dim(),
        "▸".cyan(),
        shown(&unread[..unread.len().min(columns / 3)]).into(),
        if is_whole && input.is_closed {
            " end ".dim()
        } else if is_whole {
            " ".into()
        } else {
            "… ".into()
        },
    ])
}
