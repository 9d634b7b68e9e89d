//! The panes beside the source: variables, calls and points.

use ratatui::style::{Style, Stylize};
use ratatui::text::{Line, Span};

use super::{Canvas, Scroll, top_showing};
use crate::debug::machines::Variable;
use crate::debug::session::{Frame, Hit, Reason, Role, Session, Trigger};
use crate::debug::ui::text::{fit, safe, width};
use crate::panel::view::CHANGED;

#[derive(Default)]
pub(in crate::debug::ui) struct VariablesPane {
    cursor: u64,
    top: u64,
    page: usize,
}

impl VariablesPane {
    pub fn scroll(&mut self, scroll: Scroll) {
        self.cursor = scroll.apply(self.cursor, self.page);
    }

    /// The name at the cursor.
    pub fn chosen(&self, session: &Session<'_>) -> Option<String> {
        let variables = session.now().machine.variables().into_iter();
        variables.take((self.cursor as usize).saturating_add(1)).next_back().map(|it| it.name)
    }

    pub fn draw(&mut self, session: &Session<'_>, mut canvas: Canvas<'_, '_>) {
        let (variables, earlier) =
            (session.now().machine.variables(), session.earlier().machine.variables());
        // Several can have one name, and then they are told apart by their order.
        let has_changed = |index: usize| {
            let Variable { name, value, .. } = &variables[index];
            let namesakes = variables[..index].iter().filter(|it| it.name == *name).count();
            let before = earlier.iter().filter(|it| it.name == *name).nth(namesakes);
            // A FUSE local gets its value as it comes into scope; a Fork variable gets none.
            let is_new = session.profile.steps_by_line;
            !session.is_busy() && before.map_or(is_new, |before| before.value != *value)
        };
        let count = variables.len();
        self.page = canvas.rows();
        if !canvas.has_focus && count > self.page && !session.is_busy() {
            let differs = |(now, before): (&Variable, &Variable)| now != before && now.name != "pc";
            let first_change = variables.iter().zip(&earlier).position(differs);
            self.cursor = first_change.map_or(self.cursor, |index| index as u64);
        }
        self.cursor = self.cursor.min(count.saturating_sub(1) as u64);
        self.top = top_showing(self.cursor, self.top, self.page, count as u64);
        let shown = self.top as usize..count.min(self.top as usize + self.page);
        if shown.len() < count {
            let text = format!(" {}-{} of {count} ", shown.start + 1, shown.end);
            canvas.footer = Line::from(text.dim()).right_aligned();
        }
        let names = variables[shown.clone()].iter().map(|it| width(&safe(&it.name)));
        let name_width = names.max().unwrap_or(0).min(canvas.columns() * 3 / 5);
        let (cursor, room) = (canvas.has_focus.then_some(self.cursor as usize), canvas.columns());
        let line = |index: usize| {
            let Variable { name, value, note } = &variables[index];
            let (name, value) = (Span::raw(fit(&safe(name), name_width)), safe(value));
            let padding = 5_usize.saturating_sub(width(&value));
            let value = fit(&value, width(&value).min(room.saturating_sub(name_width + 2)));
            let has_changed = has_changed(index);
            Line::from_iter([
                if has_changed { "*".yellow().bold() } else { " ".into() },
                if cursor == Some(index) { name.reversed() } else { name.cyan() },
                format!(" {:padding$}", "").into(),
                Span::styled(value, if has_changed { CHANGED } else { Style::new() }),
                format!("  {}", safe(note)).dim(),
            ])
        };
        let title = if session.profile.has_keyboard { "Variables" } else { "Registers" };
        canvas.draw(title, shown.map(line));
    }
}

pub(in crate::debug::ui) fn draw_calls(session: &Session<'_>, canvas: Canvas<'_, '_>) {
    let (frames, sources) = (session.frames(), session.sources());
    let line = |(index, frame): (usize, &Frame)| {
        let place = match frame.place() {
            Some(place) => sources.describe(place),
            None => format!("*{}", session.profile.address(frame.position.address)),
        };
        let code = match frame.place() {
            Some(place) => sources.files[place.file].line(place.line).trim().to_owned(),
            None => session.now().machine.instruction(frame.position.address),
        };
        let what = match &frame.role {
            Role::Macro(name) => safe(name).magenta(),
            Role::Statement | Role::Instruction => safe(&code).dim(),
            Role::Call => safe(&code).green(),
        };
        let place = Span::raw(safe(&place));
        let (arrow, place) =
            if index == session.selected { ("▶", place.bold()) } else { (" ", place) };
        Line::from_iter([arrow.light_yellow(), place, " ".into(), what])
    };
    let top = (session.selected + 1).saturating_sub(canvas.rows());
    canvas.draw("Macros and calls", frames.iter().enumerate().skip(top).map(line));
}

pub(in crate::debug::ui) fn draw_points(session: &Session<'_>, canvas: Canvas<'_, '_>) {
    let points = session.points.all();
    let hit = match session.reason {
        Reason::Hit(Hit::Break { number, .. } | Hit::Watch { number, .. }) => Some(number),
        _ => None,
    };
    let last_shown = points.iter().position(|point| Some(point.number) == hit);
    let top = last_shown.map_or(points.len(), |index| index + 1).saturating_sub(canvas.rows());
    let lines = points.iter().skip(top).map(|point| {
        let (mark, text) = match &point.trigger {
            Trigger::Break(_) => ("●".light_red(), point.name.clone()),
            Trigger::Watch(probe) => {
                let value = session.profile.value(session.now().machine.read(probe).as_ref());
                ("◆".light_magenta(), format!("{} = {value}", point.name))
            }
        };
        Line::from_iter([mark, format!(" {} ", point.number).dim(), safe(&text).into()])
    });
    canvas.draw("Points", lines);
}
