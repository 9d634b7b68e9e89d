//! Where each pane goes.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Text;

use super::panes::{self, Canvas};
use super::{Debugger, Pane, help, status};
use crate::panel::screen::key_rows;
use crate::panel::view;

/// In less than this, only the pane that has the focus is shown.
const MIN_TILED_WIDTH: u16 = 64;
const MIN_TILED_HEIGHT: u16 = 14;

const PANEL_HEIGHT: u16 = 9;

impl Debugger<'_> {
    pub(super) fn draw_all(&mut self, frame: &mut Frame<'_>) {
        let area = frame.area();
        let mut keys = key_rows(&self.key_hints(), area.width);
        keys.truncate(2);
        let message = self.message_rows(area.width);
        // The hints keep their rows whatever they are, so that the panes never jump.
        let key_height = if area.width < 170 { 2 } else { 1 };
        let rows = [Length(1), Fill(1), Length(message.len() as u16), Length(key_height)];
        let [heading, body, foot, hints] = Layout::vertical(rows).areas(area);
        self.draw_heading(frame, heading);
        frame.render_widget(Text::from(keys), hints);
        match &self.prompt {
            Some(prompt) => status::draw_prompt(prompt, frame, foot),
            None => frame.render_widget(Text::from(message), foot),
        }
        if let Some(top) = &mut self.help {
            let (canvas, page) = (Canvas::new(frame, body, true), help::page());
            *top = page.len().saturating_sub(canvas.rows()).min(*top);
            canvas.draw("Keys", page.into_iter().skip(*top));
        } else if area.width < MIN_TILED_WIDTH || area.height < MIN_TILED_HEIGHT + 4 {
            self.draw_pane(self.focus, frame, body);
        } else {
            self.draw_tiles(frame, body);
        }
    }

    fn draw_tiles(&mut self, frame: &mut Frame<'_>, area: Rect) {
        let has_panel = self.session.now().machine.panel().is_some();
        let least = if has_panel { PANEL_HEIGHT } else { 6 };
        let lower_height = (area.height * 3 / 10).clamp(least, 16);
        let [upper, lower] = Layout::vertical([Fill(1), Length(lower_height)]).areas(area);
        let side_width = (area.width / 3).clamp(view::WIDTH + 2, 56);
        let [source, side] = Layout::horizontal([Fill(1), Length(side_width)]).areas(upper);
        self.draw_pane(Pane::Source, frame, source);
        self.draw_side(frame, side);
        let [memory, output] = if has_panel {
            let [rest, panel] = Layout::horizontal([Fill(1), Length(side_width)]).areas(lower);
            self.draw_pane(Pane::Keyboard, frame, panel);
            Layout::horizontal([Fill(2), Fill(1)]).areas(rest)
        } else {
            Layout::horizontal([Fill(1), Fill(1)]).areas(lower)
        };
        self.draw_pane(Pane::Memory, frame, memory);
        self.draw_pane(Pane::Output, frame, output);
    }

    /// The variables get the rows that they need, up to what the calls and the points can spare.
    fn draw_side(&mut self, frame: &mut Frame<'_>, area: Rect) {
        let height = |rows: usize| rows.min(1000) as u16 + 2;
        let points = match self.session.points.all().len() {
            count if count == 0 || area.height < 12 => 0,
            count => height(count).min(area.height / 4),
        };
        let rest = area.height - points;
        let calls = height(self.session.frames().len().max(2)).min(rest / 2);
        let variables =
            height(self.session.now().machine.variables().len().max(4)).min(rest - calls);
        let rows = [Length(variables), Fill(1), Length(points)];
        let [variables, calls, points] = Layout::vertical(rows).areas(area);
        self.draw_pane(Pane::Variables, frame, variables);
        panes::draw_calls(&self.session, Canvas::new(frame, calls, false));
        panes::draw_points(&self.session, Canvas::new(frame, points, false));
    }

    fn draw_pane(&mut self, pane: Pane, frame: &mut Frame<'_>, area: Rect) {
        let (session, canvas) = (&self.session, Canvas::new(frame, area, self.focus == pane));
        match (pane, session.now().machine.panel()) {
            (Pane::Source, _) => self.source.draw(session, canvas),
            (Pane::Variables, _) => self.variables.draw(session, canvas),
            (Pane::Memory, _) => self.memory.draw(session, canvas),
            (Pane::Keyboard, Some(face)) => {
                panes::draw_panel(session, &face, &self.controls, canvas)
            }
            (Pane::Output | Pane::Keyboard, _) => self.output.draw(session, canvas),
        }
    }
}
