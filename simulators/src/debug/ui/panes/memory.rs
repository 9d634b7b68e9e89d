//! The cells of a memory, or the items of a list.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::{Canvas, Scroll, top_showing};
use crate::debug::machines::{Cell, Probe, Region};
use crate::debug::session::Session;
use crate::debug::ui::text::safe;
use crate::panel::view::CHANGED;

pub(in crate::debug::ui) struct MemoryPane {
    cursor: Cell,
    /// Whether it stays where the user has put it, instead of following the program.
    is_pinned: bool,
    top: u64,
    /// The cells in a row, and the rows in view, when it was last drawn.
    row_length: u64,
    page: usize,
}

impl Default for MemoryPane {
    fn default() -> Self {
        let cursor = Cell { region: 0, address: 0 };
        Self { cursor, is_pinned: false, top: 0, row_length: 1, page: 1 }
    }
}

impl MemoryPane {
    pub fn follow(&mut self, session: &Session<'_>) {
        let (now, earlier) = (&session.now().machine, &session.earlier().machine);
        let has_changed =
            |cell: &Cell| now.read(&Probe::Cell(*cell)) != earlier.read(&Probe::Cell(*cell));
        let changed_cell = || {
            let machines = [now, earlier].into_iter().filter(|_| !session.is_busy());
            machines.flat_map(|machine| machine.occupied_cells()).find(has_changed)
        };
        if !self.is_pinned {
            self.cursor = now.busy_cell().or_else(changed_cell).unwrap_or(self.cursor);
        }
    }

    pub fn pin(&mut self, cell: Cell) {
        (self.cursor, self.is_pinned) = (cell, true);
    }

    pub fn unpin(&mut self) {
        self.is_pinned = false;
    }

    /// The name of the cell at the cursor.
    pub fn chosen(&self, session: &Session<'_>) -> Option<String> {
        let exists = self.cursor.region < session.now().machine.regions().len();
        exists.then(|| session.name_of(self.cursor))
    }

    /// Sideways, it goes to the next cell; in a list, which has one a row, to the next list.
    pub fn scroll(&mut self, scroll: Scroll, session: &Session<'_>) {
        let regions = session.now().machine.regions();
        let Cell { mut region, mut address } = self.cursor;
        let Some(Region { addresses, cell_width, .. }) = regions.get(region) else { return };
        match scroll {
            Scroll::Columns(by) if cell_width.is_none() => {
                region = (region + regions.len()).wrapping_add_signed(by as isize) % regions.len();
                address = 0;
            }
            Scroll::Columns(by) => address = address.saturating_add_signed(by),
            _ => {
                let row = scroll.apply(address / self.row_length, self.page);
                address =
                    row.saturating_mul(self.row_length).saturating_add(address % self.row_length);
            }
        }
        self.pin(Cell { region, address: address.min(addresses.end.saturating_sub(1)) });
    }

    pub fn draw(&mut self, session: &Session<'_>, mut canvas: Canvas<'_, '_>) {
        let (profile, regions) = (&session.profile, session.now().machine.regions());
        let Some(Region { name, addresses, cell_width }) = regions.get(self.cursor.region) else {
            let (title, text) = match profile.steps_by_line {
                true => ("Lists", " The program has no list."),
                false => ("Memory", " The program has no memory."),
            };
            return canvas.draw(title, [text.dim().into()]);
        };
        let last = addresses.end.saturating_sub(1);
        self.cursor.address = self.cursor.address.min(last).max(addresses.start);
        // A memory may be far larger than the part that is used, so only what is near counts.
        let near = self.cursor.address.saturating_add(4096).min(last);
        let address_width = profile.address(near).len();
        let room = canvas.columns().saturating_sub(address_width + 2);
        let round = if profile.is_hexadecimal { [16, 8, 4, 2] } else { [20, 10, 5, 2] };
        let fits = |length: &usize| cell_width.is_some_and(|width| length * (width + 1) <= room);
        self.row_length = round.into_iter().find(fits).unwrap_or(1) as u64;
        self.page = canvas.rows();
        let row_count = (addresses.end - addresses.start).div_ceil(self.row_length);
        let row = (self.cursor.address - addresses.start) / self.row_length;
        self.top = top_showing(row, self.top, self.page, row_count);
        let cursor = (canvas.has_focus || self.is_pinned).then_some(self.cursor);
        let line = |row: u64| {
            let first = addresses.start + row * self.row_length;
            let mut line =
                Line::from(format!(" {:>address_width$} ", profile.address(first)).dim());
            for address in first..addresses.end.min(first.saturating_add(self.row_length)) {
                let cell = Cell { address, ..self.cursor };
                let value = draw_cell(session, cell, cursor.or(session.now().machine.busy_cell()));
                let gap = 1 + cell_width.unwrap_or(0).saturating_sub(value.width());
                line.spans.extend([" ".repeat(gap).into(), value]);
            }
            line
        };
        let title = match cell_width {
            Some(_) => name.clone(),
            None => format!("{name} ({})", addresses.end - addresses.start),
        };
        if regions.len() > 1 && cell_width.is_none() {
            let text = format!(" ←→ list {} of {} ", self.cursor.region + 1, regions.len());
            canvas.footer = Line::from(text.dim()).right_aligned();
        }
        canvas.draw(&title, (self.top..row_count).map(line));
    }
}

fn draw_cell(session: &Session<'_>, cell: Cell, cursor: Option<Cell>) -> Span<'static> {
    let probe = Probe::Cell(cell);
    let value = session.now().machine.read(&probe);
    let text = safe(&session.profile.value(value.as_ref()));
    let style = if !session.is_busy() && session.earlier().machine.read(&probe) != value {
        CHANGED
    } else if session.points.probes().any(|(_, watched)| *watched == probe) {
        Style::new().light_magenta()
    } else if text.bytes().all(|digit| digit == b'0') && cursor != Some(cell) {
        Style::new().dim()
    } else {
        Style::new()
    };
    Span::styled(text, if cursor == Some(cell) { style.reversed() } else { style })
}
