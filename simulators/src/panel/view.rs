//! Draws the panel.

use assemble_runtime::nfc::Lcd;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};

use super::Face;

const GLASS: Style = Style::new().fg(Color::Indexed(16)).bg(Color::Indexed(149));

/// The columns that each part needs.
pub(crate) const WIDTH: u16 = 29;

/// The parts of a panel, to be stacked as there is room.
pub(crate) struct View<'a> {
    pub face: &'a Face,
    /// What differs from this is marked.
    pub earlier: &'a Face,
    /// The bit of the switch that the keys work, if they work one.
    pub chosen_switch: Option<u8>,
}

impl View<'_> {
    pub fn lcd(&self) -> impl Iterator<Item = Line<'static>> {
        let cell = |(now, before): (&u8, &u8)| {
            let character = if matches!(now, b' '..=b'~') { char::from(*now) } else { '?' };
            Span::styled(
                character.to_string(),
                if now == before { GLASS } else { GLASS.reversed() },
            )
        };
        self.face.lcd.rows().iter().zip(self.earlier.lcd.rows()).map(move |(now, before)| {
            let cells = now.iter().zip(before).map(cell);
            Line::from_iter(["   │".into()].into_iter().chain(cells).chain(["│".into()]))
        })
    }

    /// The upper and the lower edge of the LCD.
    pub fn bezel() -> [Line<'static>; 2] {
        let edge = "─".repeat(Lcd::COLUMNS);
        [format!("   ╭{edge}╮").into(), format!("   ╰{edge}╯").into()]
    }

    pub fn bit_numbers() -> Line<'static> {
        "         7 6 5 4 3 2 1 0".dim().into()
    }

    pub fn leds(&self) -> Line<'static> {
        bits("LEDs", self.face.leds, self.earlier.leds, |_, is_on| {
            if is_on { "●".light_red() } else { "○".dim() }
        })
    }

    pub fn switches(&self) -> Line<'static> {
        bits("Switches", self.face.switches, self.earlier.switches, |bit, is_on| {
            let switch = if is_on { "▲".light_green() } else { "▽".into() };
            if self.chosen_switch == Some(bit) { switch.reversed() } else { switch }
        })
    }

    /// The keys that the program has yet to take.
    pub fn keyboard(&self) -> Line<'static> {
        let keys = &self.face.waiting_keys;
        let shown = keys[..keys.len().min(WIDTH.into())].escape_ascii().to_string();
        let shown = if keys.is_empty() { "none waiting".dim() } else { shown.into() };
        Line::from_iter(["Keys     ".into(), shown])
    }
}

fn bits(
    name: &str,
    value: u8,
    earlier: u8,
    draw: impl Fn(u8, bool) -> Span<'static>,
) -> Line<'static> {
    let mut line = Line::from(format!("{name:9}"));
    for bit in (0..8).rev() {
        line.spans.extend([draw(bit, value >> bit & 1 == 1), " ".into()]);
    }
    let number = Span::raw(format!("{value:02x}"));
    line.spans
        .extend([" ".into(), if value == earlier { number } else { number.patch_style(CHANGED) }]);
    line
}

/// How a value that has just changed is marked. It shows without colour too.
pub(crate) const CHANGED: Style = Style::new().yellow().bold().underlined();
