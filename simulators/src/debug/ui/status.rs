//! The line above the panes and the one below them.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::Debugger;
use super::prompt::{Prompt, Purpose};
use super::text::{fitting, safe, width, wrap};
use crate::debug::machines::End;
use crate::debug::session::{Hit, Reason};
use crate::panel::Rate;
use crate::panel::screen::grouped;

const MAX_MESSAGE_ROWS: usize = 3;

impl Debugger<'_> {
    pub(super) fn draw_heading(&self, frame: &mut Frame<'_>, area: Rect) {
        let (session, now) = (&self.session, self.session.now());
        let state = match &now.end {
            _ if session.is_busy() => " running ".black().on_green(),
            _ if session.is_blocked() => " needs input ".black().on_cyan(),
            Some(End::Halted) => " halted ".reversed(),
            Some(End::Fault { .. }) => " fault ".white().on_red(),
            None => " paused ".black().on_yellow(),
        };
        let mut left = Line::from(state.bold());
        left.push_span(format!(" step {}", grouped(now.machine.steps())));
        if self.clock.rate != Rate::Unlimited {
            left.push_span(format!(" at {}", self.clock.rate));
        }
        if let Some(activity) = now.machine.activity() {
            left.push_span(format!("   {}", safe(&activity)).dim());
        } else if let Some(position) = now.position.filter(|_| now.end != Some(End::Halted)) {
            let instruction = safe(&now.machine.instruction(position.address));
            left.push_span(
                format!("   {}: {instruction}", session.profile.address(position.address)).dim(),
            );
        }
        let right =
            Line::from(format!(" {} · {} ", safe(&self.title), session.profile.name).bold());
        let widths =
            [Constraint::Min(left.width() as u16), Constraint::Length(right.width() as u16)];
        let [left_area, right_area] = Layout::horizontal(widths).areas(area);
        frame.render_widget(left, left_area);
        frame.render_widget(right, right_area);
    }

    /// The reply to the last key, or else why the program stopped.
    pub(super) fn message_rows(&self, columns: u16) -> Vec<Line<'static>> {
        let message = match (&self.reply, &self.session.now().end) {
            _ if self.prompt.is_some() => Span::default(),
            (Some(Ok(text)), _) => safe(text).into(),
            (Some(Err(text)), _) => safe(text).light_red(),
            _ if self.session.is_busy() => Span::default(),
            (_, Some(End::Fault { message, .. })) => {
                safe(&format!("fault: {message}")).light_red().bold()
            }
            _ => safe(&self.reason()).yellow(),
        };
        let (mut rows, mut start) = (Vec::new(), 0);
        for end in
            wrap(&message.content, usize::from(columns) - 1).into_iter().take(MAX_MESSAGE_ROWS)
        {
            rows.push(Line::styled(format!(" {}", &message.content[start..end]), message.style));
            start = end;
        }
        rows
    }

    fn reason(&self) -> String {
        let session = &self.session;
        let name = |number: &usize| {
            let point = session.points.all().iter().find(|point| point.number == *number);
            point.map_or("", |point| &point.name)
        };
        match &session.reason {
            Reason::Hit(Hit::Break { number, .. }) => {
                format!("stopped at breakpoint {number}: {}", name(number))
            }
            Reason::Hit(Hit::Watch { number, old, new }) => {
                let [old, new] = [old, new].map(|it| session.profile.value(it.as_ref()));
                format!("watchpoint {number}: {} goes from {old} to {new}", name(number))
            }
            _ if session.now().end.is_some() => "the program has ended".to_owned(),
            Reason::BudgetSpent => "stopped by --max-steps".to_owned(),
            Reason::Start => "at the start of the program".to_owned(),
            Reason::HistoryEnds => "the history goes back no further".to_owned(),
            Reason::Arrived | Reason::Paused => String::new(),
        }
    }
}

pub(super) fn draw_prompt(prompt: &Prompt, frame: &mut Frame<'_>, area: Rect) {
    let label = if prompt.purpose == Purpose::Input { " input> " } else { " :" };
    let (before, after) = prompt.text.split_at(prompt.cursor);
    let room = usize::from(area.width) - label.len() - 2;
    let before = safe(&before[before.ceil_char_boundary(before.len().saturating_sub(4 * room))..]);
    let before = &before[fitting(&before, width(&before).saturating_sub(room))..];
    frame.set_cursor_position((area.x + (label.len() + width(before)) as u16, area.y));
    let line = Line::from_iter([label.cyan().bold(), before.into(), safe(after).into()]);
    frame.render_widget(line, area);
}
