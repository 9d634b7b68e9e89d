//! The source, or the instructions where there is none.

use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::{Canvas, Scroll, top_showing};
use crate::debug::machines::End;
use crate::debug::session::{Session, Site};
use crate::debug::sources::Place;
use crate::debug::ui::text::{fit, fitting, safe};

const CURRENT: Style = Style::new().fg(Color::Indexed(231)).bg(Color::Indexed(24)).bold();
const FAILED: Style = CURRENT.bg(Color::Indexed(124));

#[derive(Default)]
pub(in crate::debug::ui) struct SourcePane {
    /// `None` while it shows instructions, one a row.
    file: Option<usize>,
    prefers_instructions: bool,
    cursor: u64,
    /// Whether the user has moved the cursor since the program last did.
    has_strayed: bool,
    top: u64,
    left: usize,
    page: usize,
}

impl SourcePane {
    pub fn file(&self) -> Option<usize> {
        self.file
    }

    pub fn is_following(&self) -> bool {
        !self.has_strayed
    }

    pub fn follow(&mut self, session: &Session<'_>) {
        if let Some(frame) = session.frames().get(session.selected) {
            let place = frame.place().filter(|_| !self.prefers_instructions);
            self.show(place, frame.position.address, session);
        }
        self.has_strayed = false;
    }

    pub fn show(&mut self, place: Option<Place>, address: u64, session: &Session<'_>) {
        match place {
            Some(place) => self.show_place(place),
            None => self.move_to(None, address / session.profile.stride),
        }
    }

    pub fn show_place(&mut self, place: Place) {
        self.move_to(Some(place.file), place.line as u64);
    }

    fn move_to(&mut self, file: Option<usize>, cursor: u64) {
        if file != self.file {
            (self.top, self.left) = (0, 0);
        }
        (self.file, self.cursor, self.has_strayed) = (file, cursor, true);
    }

    pub fn toggle_instructions(&mut self, session: &Session<'_>) {
        self.prefers_instructions = self.file.is_some();
        self.follow(session);
    }

    /// The code at the cursor.
    pub fn site(&self, session: &Session<'_>) -> Result<Site, String> {
        match self.file {
            Some(file) => session.site_on(Place { file, line: self.cursor as usize }),
            None => session.site_at(self.cursor * session.profile.stride),
        }
    }

    pub fn scroll(&mut self, scroll: Scroll, session: &Session<'_>) {
        if let Scroll::Columns(columns) = scroll {
            self.left = self.left.saturating_add_signed(8 * columns as isize);
        }
        let last = self.row_count(session).saturating_sub(1);
        self.move_to(self.file, scroll.apply(self.cursor, self.page).min(last));
    }

    fn row_count(&self, session: &Session<'_>) -> u64 {
        match self.file {
            Some(file) => session.sources().files[file].line_count() as u64,
            None => session.profile.code.end / session.profile.stride,
        }
    }

    pub fn draw(&mut self, session: &Session<'_>, canvas: Canvas<'_, '_>) {
        let count = self.row_count(session);
        self.page = canvas.rows();
        self.cursor = self.cursor.min(count.saturating_sub(1));
        self.top = top_showing(self.cursor, self.top, self.page, count);
        let frames = session.frames();
        let current_style = match session.now().end {
            Some(End::Fault { .. }) => FAILED,
            Some(End::Halted) => Style::new(),
            None => CURRENT,
        };
        let number_width = self.number(count, session).len().max(3);
        let text_width = canvas.columns().saturating_sub(number_width + 4);
        let line = |row: u64| {
            let place = self.file.map(|file| Place { file, line: row as usize });
            let address = row * session.profile.stride;
            let is_here = |index: &usize| match place {
                Some(_) => frames[*index].place() == place,
                None => frames[*index].position.address == address,
            };
            let has_breakpoint = session.points.sites().any(|(_, site)| match place {
                Some(_) => site.place == place,
                None => site.addresses.binary_search(&address).is_ok(),
            });
            let is_current = (0..frames.len()).filter(is_here).any(|it| it == session.selected);
            let arrow = match (0..frames.len()).find(is_here) {
                _ if session.now().end == Some(End::Halted) => " ".into(),
                _ if is_current => "▶".light_yellow(),
                Some(_) => "▷".yellow(),
                None => " ".into(),
            };
            let number = Span::raw(format!("{:>number_width$}", self.number(row, session)));
            let text = self.text(row, session);
            let text = fit(&text[fitting(&text, self.left)..], text_width);
            Line::from_iter([
                if has_breakpoint { "●".light_red() } else { " ".into() },
                if row == self.cursor { number.reversed() } else { number.dim() },
                " ".into(),
                arrow,
                " ".into(),
                Span::styled(text, if is_current { current_style } else { Style::new() }),
            ])
        };
        let title = self.file.map(|file| session.sources().files[file].path.to_string_lossy());
        canvas.draw(title.as_deref().unwrap_or("Instructions"), (self.top..count).map(line));
    }

    fn number(&self, row: u64, session: &Session<'_>) -> String {
        match self.file {
            Some(_) => (row + 1).to_string(),
            None => session.profile.address(row * session.profile.stride),
        }
    }

    fn text(&self, row: u64, session: &Session<'_>) -> String {
        if let Some(file) = self.file {
            return safe(session.sources().files[file].line(row as usize));
        }
        let address = row * session.profile.stride;
        let instruction = session.now().machine.instruction(address);
        match session.sources().labels.iter().find(|label| label.address == address) {
            Some(label) => safe(&format!("{instruction:20} <{}>", label.name)),
            None => safe(&instruction),
        }
    }
}
