//! From a call to its expansion.

use std::env;
use std::path::PathBuf;

use assemble_compilers::{Compilation, DiskFiles, Input, Language, compile};
use proc_macro2::TokenStream;

use crate::call::{Call, Source};
use crate::inline::{Fidelity, Inline};
use crate::message::{self, Message};
use crate::output::{self, Package};
use crate::place::is_in_editor;
use crate::report::Reporter;

/// As many warnings as a compiler gives.
const MAX_IDLE_DEFINES: usize = 100;

pub fn expand(language: Language, input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut messages = Vec::new();
    let call = Call::parse(language, input.into(), &mut messages);
    let package = Package::new(env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from));
    Expansion { language, call: &call, package, messages }.run().into()
}

struct Expansion<'a> {
    language: Language,
    call: &'a Call,
    package: Package,
    messages: Vec<Message>,
}

impl Expansion<'_> {
    fn run(mut self) -> TokenStream {
        let inline = match &self.call.source {
            Source::Tokens(tokens, head) => {
                Some(Inline::from_tokens(self.language, tokens.clone(), *head))
            }
            Source::Strings(strings) => Some(Inline::from_strings(strings)),
            Source::Files => None,
        };
        let inline = inline.as_ref();
        // With an option missing, the program's errors could be false ones.
        if self.messages.iter().any(Message::is_error) {
            return self.fail(inline, None);
        }

        let fidelity = inline.map_or(Fidelity::Exact, |inline| inline.fidelity);
        let may_stand_in = fidelity != Fidelity::Exact && is_in_editor();
        if fidelity == Fidelity::Lost {
            if may_stand_in {
                return self.stand_in(inline, None);
            }
            self.messages.push(lost_layout(self.language));
            return self.fail(inline, None);
        }

        let compilation = self.compile(inline);
        if may_stand_in && compilation.program.is_none() {
            return self.stand_in(inline, Some(&compilation));
        }
        let reporter = Reporter { call: self.call, inline };
        self.messages.extend(reporter.messages(&compilation.diagnostics));
        let idle_defines = compilation.idle_defines.iter().take(MAX_IDLE_DEFINES);
        self.messages.extend(idle_defines.map(|idle| self.call.settings.idle_define(idle)));
        let Some(program) = &compilation.program else {
            return self.fail(inline, Some(&compilation));
        };

        let tracking = self.package.track(&compilation.dependencies);
        let Some(header) = &self.call.header else {
            return output::expression(program, tracking, message::warnings(&self.messages));
        };
        let cells = self.call.settings.cells.is_some();
        let items = output::items(header, program, cells, &mut self.messages);
        output::module(header, [items, tracking, message::warnings(&self.messages)])
    }

    fn compile(&self, inline: Option<&Inline>) -> Compilation {
        let settings = &self.call.settings;
        let input = match inline {
            Some(inline) => Input::text(self.language, "<inline>", &inline.text),
            None => Input::files(self.language, settings.files.iter().map(|file| &file.value)),
        };
        compile(&input, &settings.options, &DiskFiles::new(self.package.folder()))
    }

    /// The errors, in a shape that gives the code around the call no further ones.
    fn fail(&self, inline: Option<&Inline>, compilation: Option<&Compilation>) -> TokenStream {
        let (errors, warnings) =
            (message::errors(&self.messages), message::warnings(&self.messages));
        match &self.call.header {
            Some(header) => {
                let labels = self.likely_labels(inline, compilation);
                output::module(header, [output::unknown_items(&labels, &errors), warnings])
            }
            None => output::failed_expression(&errors, warnings),
        }
    }

    /// For an editor only: something of the right shape and of no particular length.
    fn stand_in(&self, inline: Option<&Inline>, compilation: Option<&Compilation>) -> TokenStream {
        match &self.call.header {
            Some(header) => {
                let labels = self.likely_labels(inline, compilation);
                output::module(header, [output::unknown_items(&labels, &[])])
            }
            None => output::unknown_expression(),
        }
    }

    fn likely_labels(
        &self,
        inline: Option<&Inline>,
        compiled: Option<&Compilation>,
    ) -> Vec<String> {
        let dependencies = compiled.map_or(&[][..], |compiled| &compiled.dependencies);
        let files = self.package.read_all(dependencies);
        let texts = files.iter().chain(inline.map(|inline| &inline.text));
        output::likely_labels(self.language, texts.map(String::as_str))
    }
}

fn lost_layout(language: Language) -> Message {
    Message::error(
        proc_macro2::Span::call_site(),
        format!(
            "this {language} program needs its line breaks, but another macro has dropped them"
        ),
    )
    .help("pass the program as strings, one a line")
}
