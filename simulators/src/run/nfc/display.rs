//! Shows the debug output and the LCD on standard output.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use assemble_runtime::io::IoError;
use assemble_runtime::nfc::{Lcd, Port, Ports};
use crossterm::cursor::MoveToPreviousLine;
use crossterm::queue;

pub(super) struct Display {
    stdout: BufWriter<Stdout>,
    style: Style,
    shows_lcd: bool,
    /// Why the machine stopped with a fault.
    failure: Option<io::Error>,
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
        let style = match io::stdout().is_terminal() {
            false => Style::Plain,
            true if shows_lcd && !is_traced => Style::Live(None),
            true => Style::Leds,
        };
        Self { stdout: BufWriter::new(io::stdout()), style, shows_lcd, failure: None }
    }

    /// Brings what the user sees up to date.
    pub fn refresh(&mut self, lcd: &Lcd) -> io::Result<()> {
        let outcome = self.failure.take().map_or_else(|| self.draw(lcd), Err);
        outcome.and_then(|()| self.stdout.flush()).map_err(explain)
    }

    pub fn finish(&mut self, lcd: &Lcd) -> io::Result<()> {
        if self.shows_lcd && !matches!(self.style, Style::Live(_)) {
            write!(self.stdout, "{lcd}").map_err(explain)?;
        }
        self.refresh(lcd)
    }

    fn draw(&mut self, lcd: &Lcd) -> io::Result<()> {
        let Style::Live(drawn) = &mut self.style else { return Ok(()) };
        let text = lcd.to_string();
        match drawn {
            Some(earlier) if *earlier == text => return Ok(()),
            Some(_) => queue!(self.stdout, MoveToPreviousLine(Lcd::ROWS as u16 + 2))?,
            None => {}
        }
        let edge = "─".repeat(Lcd::COLUMNS);
        writeln!(self.stdout, "┌{edge}┐")?;
        for row in text.lines() {
            writeln!(self.stdout, "│{row:width$}│", width = Lcd::COLUMNS)?;
        }
        *drawn = Some(text);
        writeln!(self.stdout, "└{edge}┘")
    }

    fn show(&mut self, value: u8) -> io::Result<()> {
        match self.style {
            Style::Plain => {
                let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
                self.stdout.write_all(&[digit(value >> 4), digit(value & 0x0f), b'\n'])
            }
            Style::Leds => {
                let leds = format!("{value:08b}").replace('0', "○").replace('1', "●");
                let character = if value.is_ascii_graphic() { char::from(value) } else { ' ' };
                writeln!(self.stdout, "{value:02x}  {leds}  {character}")
            }
            Style::Live(_) => Ok(()),
        }
    }
}

impl Ports for Display {
    #[inline]
    fn write(&mut self, port: Port, value: u8) -> Result<(), IoError> {
        if port == Port::DebugOut
            && let Err(error) = self.show(value)
        {
            self.failure = Some(error);
            return Err(IoError);
        }
        Ok(())
    }
}

fn explain(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}
