//! Tries one case on the command line.

use std::path::Path;

use super::{Case, Lines};
use crate::command::{Outcome, Workbench};

const SUCCESS: i32 = 0;
const REJECTED: i32 = 1;
const FAULT: i32 = 3;

impl Case {
    /// Tries the case in `bench`, giving `run_args` to `assemble run` alone.
    ///
    /// # Errors
    ///
    /// Says how the result differs from the expected one.
    pub fn check(&self, bench: &Workbench, run_args: &[&str]) -> Result<(), String> {
        for (path, text) in self.all_files() {
            bench.write(path, text);
        }
        let text = |text: &Option<String>| text.clone().map(String::into_bytes);
        let outputs = [
            ("built.out", self.expected_bytes().or(text(&self.text))),
            ("built.lst", text(&self.listing)),
            ("built.sym", text(&self.symbols)),
        ];
        let builds = outputs.iter().any(|(_, expected)| expected.is_some());
        let checks = self.error_line.is_some() || self.diagnostics.is_some();
        if !(builds || checks || self.runs()) {
            return Err("the case expects nothing".to_owned());
        }

        let mut stderr = String::new();
        if checks {
            stderr = self.check_diagnostics(bench)?;
        }
        if builds {
            let mut args = vec!["-o", "built.out", "--symbols", "built.sym"];
            if self.listing.is_some() {
                args.extend(["--listing", "built.lst"]);
            }
            self.invoke(bench, "build", &args, SUCCESS)?;
            for (path, expected) in outputs {
                let written = bench.read(path).unwrap_or_else(|| b"(no file)".to_vec());
                expected.map_or(Ok(()), |expected| same(path, &written, &expected))?;
            }
        }
        if self.runs() {
            let outcome =
                self.invoke(bench, "run", run_args, if self.fails { FAULT } else { SUCCESS })?;
            text(&self.stdout)
                .map_or(Ok(()), |expected| same("stdout", &outcome.stdout, &expected))?;
            stderr = outcome.stderr;
        }
        match &self.error_has {
            Some(quote) if !stderr.to_lowercase().contains(&quote.to_lowercase()) => {
                Err(format!("the error does not quote `{quote}`:\n{stderr}"))
            }
            _ => Ok(()),
        }
    }

    /// Whether the case runs its program.
    pub fn runs(&self) -> bool {
        self.stdout.is_some() || self.fails
    }

    /// Whether its program must not compile.
    pub fn is_rejected(&self) -> bool {
        let has_error = |lines: &String| {
            lines.lines().any(|line| line.starts_with("error: ") || line.contains(": error: "))
        };
        self.error_line.is_some() || self.diagnostics.as_ref().is_some_and(has_error)
    }

    fn check_diagnostics(&self, bench: &Workbench) -> Result<String, String> {
        let status = if self.is_rejected() { REJECTED } else { SUCCESS };
        let stderr = self.invoke(bench, "check", &["--message-format", "short"], status)?.stderr;
        if let Some(expected) = &self.diagnostics {
            same("the diagnostics", stderr.as_bytes(), expected.as_bytes())?;
        }
        let lines = match &self.error_line {
            None => return Ok(stderr),
            Some(Lines::One(line)) => vec![*line],
            Some(Lines::AnyOf(lines)) => lines.clone(),
        };
        let file = self.error_file.clone().unwrap_or_else(|| self.entry());
        let place =
            stderr.lines().find_map(|line| line.split_once(": error: ")).unwrap_or_default().0;
        match place.rsplitn(3, ':').collect::<Vec<&str>>()[..] {
            [_, line, path]
                if Path::new(path).file_name() == Path::new(&file).file_name()
                    && line.parse().is_ok_and(|line| lines.contains(&line)) =>
            {
                Ok(stderr)
            }
            _ => Err(format!("the first error is not at {file}:{lines:?}:\n{stderr}")),
        }
    }

    fn invoke(
        &self,
        bench: &Workbench,
        command: &str,
        extra: &[&str],
        status: i32,
    ) -> Result<Outcome, String> {
        let entry = self.entry();
        let mut args = vec![command, &entry];
        args.extend(self.args.iter().map(String::as_str).chain(extra.iter().copied()));
        let input = if command == "run" { self.stdin.as_bytes() } else { b"" };
        let outcome = bench.run_with_input(&args, input);
        if outcome.status != status {
            return Err(format!(
                "`{command}` ended with {}, not {status}:\n{}",
                outcome.status, outcome.stderr
            ));
        }
        Ok(outcome)
    }
}

fn same(what: &str, found: &[u8], expected: &[u8]) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    let show = |bytes: &[u8]| match str::from_utf8(bytes) {
        Ok(text) if !text.contains(|c: char| c.is_control() && !c.is_whitespace()) => {
            text.to_owned()
        }
        _ => format!("{bytes:02x?}"),
    };
    Err(format!("wrong {what}\nfound:\n{}\nexpected:\n{}", show(found), show(expected)))
}
