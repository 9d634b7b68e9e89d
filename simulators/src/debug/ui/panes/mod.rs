//! The panes. Each keeps only where it is scrolled to, and reads the rest from the session.

mod lists;
mod memory;
mod output;
mod source;

use crossterm::event::KeyCode;
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, BorderType};

pub(super) use lists::{VariablesPane, draw_calls, draw_points};
pub(super) use memory::MemoryPane;
pub(super) use output::OutputPane;
pub(super) use source::SourcePane;

use super::text::{fitting, safe, width};
use crate::debug::session::Session;
use crate::panel::Face;
use crate::panel::controls::Controls;
use crate::panel::view::View;

/// The place of one pane on the screen.
pub(super) struct Canvas<'c, 'f> {
    frame: &'c mut Frame<'f>,
    area: Rect,
    has_focus: bool,
    footer: Line<'static>,
}

impl<'c, 'f> Canvas<'c, 'f> {
    pub fn new(frame: &'c mut Frame<'f>, area: Rect, has_focus: bool) -> Self {
        Self { frame, area, has_focus, footer: Line::default() }
    }

    pub fn rows(&self) -> usize {
        self.area.height.saturating_sub(2).into()
    }

    fn columns(&self) -> usize {
        self.area.width.saturating_sub(2).into()
    }

    /// A long title loses its start, which in a path says the least.
    pub fn draw(self, title: &str, lines: impl IntoIterator<Item = Line<'static>>) {
        let mut title = safe(title);
        if let Some(excess) = width(&title).checked_sub(self.columns().saturating_sub(1)) {
            title.replace_range(..fitting(&title, excess + 2), "…");
        }
        let text = Text::from_iter(lines.into_iter().take(self.rows()));
        let (border, style) = match self.has_focus {
            true => (BorderType::Thick, Style::new().cyan()),
            false => (BorderType::Plain, Style::new().dark_gray()),
        };
        let block = Block::bordered()
            .border_type(border)
            .border_style(style)
            .title_style(Style::reset())
            .title(format!(" {title} ").bold())
            .title_bottom(self.footer);
        self.frame.render_widget(text, block.inner(self.area));
        self.frame.render_widget(block, self.area);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scroll {
    Rows(i64),
    Pages(i64),
    Columns(i64),
    Start,
    End,
}

impl Scroll {
    pub fn of(key: KeyCode) -> Option<Self> {
        Some(match key {
            KeyCode::Up | KeyCode::Char('k') => Self::Rows(-1),
            KeyCode::Down | KeyCode::Char('j') => Self::Rows(1),
            KeyCode::PageUp => Self::Pages(-1),
            KeyCode::PageDown => Self::Pages(1),
            KeyCode::Left => Self::Columns(-1),
            KeyCode::Right => Self::Columns(1),
            KeyCode::Home | KeyCode::Char('g') => Self::Start,
            KeyCode::End | KeyCode::Char('G') => Self::End,
            _ => return None,
        })
    }

    /// The row that it leads to from `row`, which may be past the last.
    pub fn apply(self, row: u64, page: usize) -> u64 {
        match self {
            Self::Rows(rows) => row.saturating_add_signed(rows),
            Self::Pages(pages) => row.saturating_add_signed(pages * page.max(1) as i64),
            Self::Columns(_) => row,
            Self::Start => 0,
            Self::End => u64::MAX,
        }
    }
}

/// The first row to show, so that `row` is in view with some around it. It stays at `top` if it can.
fn top_showing(row: u64, top: u64, shown: usize, count: u64) -> u64 {
    let (shown, margin) = (shown.max(1) as u64, (shown as u64 / 4).min(3));
    let top = if (top.saturating_sub(1)..=top.saturating_add(shown)).contains(&row) {
        top.clamp(row.saturating_add(margin + 1).saturating_sub(shown), row.saturating_sub(margin))
    } else {
        row.saturating_sub(shown / 2)
    };
    top.min(count.saturating_sub(shown))
}

pub(super) fn draw_panel(
    session: &Session<'_>,
    face: &Face,
    controls: &Controls,
    mut canvas: Canvas<'_, '_>,
) {
    let earlier = session.earlier().machine.panel().filter(|_| !session.is_busy());
    let chosen_switch = canvas.has_focus.then_some(controls.switch);
    let view = View { face, earlier: earlier.as_ref().unwrap_or(face), chosen_switch };
    let mut lines = Vec::from_iter(view.lcd());
    if canvas.rows() >= 10 {
        let [top, bottom] = View::bezel();
        lines.insert(0, top);
        lines.extend([bottom, View::bit_numbers()]);
    }
    lines.extend([view.leds(), view.switches(), view.keyboard()]);
    if !face.is_write_only {
        canvas.footer = " an LCD driver needs --lcd ".dim().into();
    }
    lines.iter_mut().for_each(|line| line.spans.insert(0, " ".into()));
    canvas.draw("Panel", lines);
}
