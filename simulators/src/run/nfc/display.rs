//! Shows the debug output and the LCD on standard output.

use assemble_runtime::io::{IoError, Output};
use assemble_runtime::nfc::{Lcd, Port, Ports};
use crossterm::cursor::MoveToPreviousLine;

use crate::run::streams::{Failure, Stdout};

pub(super) struct Display {
    stdout: Stdout,
    style: Style,
    shows_lcd: bool,
}

enum Style {
    /// Two hex digits for each write, for another program to read.
    Plain,
    /// For a person: the same, with the LEDs and the character.
    Leds,
    /// For a person: the LCD alone, redrawn in place. It holds what is on the screen.
    Live(Option<String>),
}

impl Display {
    pub fn new(shows_lcd: bool, is_traced: bool) -> Self {
        let stdout = Stdout::new();
        let style = match stdout.is_terminal {
            false => Style::Plain,
            true if shows_lcd && !is_traced => Style::Live(None),
            true => Style::Leds,
        };
        Self { stdout, style, shows_lcd }
    }

    /// Brings what the user sees up to date.
    pub fn refresh(&mut self, lcd: &Lcd) -> Result<(), Failure> {
        self.draw(lcd);
        self.stdout.flush()
    }

    pub fn finish(&mut self, lcd: &Lcd) -> Result<(), Failure> {
        if self.shows_lcd && !matches!(self.style, Style::Live(_)) {
            self.stdout.print(&lcd.to_string());
        }
        self.refresh(lcd)
    }

    fn draw(&mut self, lcd: &Lcd) {
        let Style::Live(drawn) = &mut self.style else { return };
        let text = lcd.to_string();
        let back = match drawn {
            Some(earlier) if *earlier == text => return,
            Some(_) => MoveToPreviousLine(Lcd::ROWS as u16 + 2).to_string(),
            None => String::new(),
        };
        let row = |row: &str| format!("│{row:width$}│\n", width = Lcd::COLUMNS);
        let (edge, rows) = ("─".repeat(Lcd::COLUMNS), String::from_iter(text.lines().map(row)));
        self.stdout.print(&format!("{back}┌{edge}┐\n{rows}└{edge}┘\n"));
        *drawn = Some(text);
    }

    fn show(&mut self, value: u8) -> Result<(), IoError> {
        match self.style {
            Style::Plain => self.stdout.write_bytes(&hex_digits(value, b'\n')),
            Style::Leds => {
                let leds = format!("{value:08b}").replace('0', "○").replace('1', "●");
                let character = if value.is_ascii_graphic() { char::from(value) } else { ' ' };
                self.stdout.write_bytes(format!("{value:02x}  {leds}  {character}\n").as_bytes())
            }
            Style::Live(_) => Ok(()),
        }
    }
}

impl Ports for Display {
    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        if port == Port::DebugOut { self.show(value) } else { Ok(()) }
    }
}

/// The two digits of `value`, and then `end`. A program may write millions, so this does not format.
pub(crate) fn hex_digits(value: u8, end: u8) -> [u8; 3] {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    [digit(value >> 4), digit(value & 0x0f), end]
}
