//! What the name of an output says about its format.

use std::path::Path;

use assemble_compilers::{Format, Language, Program};

use super::{Context, Exit};

/// Extensions in use for our formats, beside the ones that the build helper gives.
const OTHER_NAMES: [(&str, Format); 3] =
    [("ihex", Format::Ihex), ("ihx", Format::Ihex), ("rom", Format::Rom)];

/// Tools take a file with one of these for text, but it does not say of which format.
const SOME_TEXT: [&str; 3] = ["mem", "vmem", "txt"];

/// The files of programmers and FPGA tools that we do not write.
const FOREIGN: [&str; 10] = ["coe", "elf", "mcs", "mi", "mot", "s19", "s28", "s37", "srec", "uf2"];

/// The format to write to `output`: the one of `--format`, or else the one that its name says.
pub(super) fn choose_format(
    output: &Path,
    language: Language,
    context: &Context<'_>,
) -> Result<Format, Exit> {
    let (reporter, shown) = (&context.reporter, output.display());
    let named = named_format(output);
    if let Some(given) = context.args.source.format {
        if let Some(named) = named.filter(|named| !may_be_named(given, *named)) {
            reporter.warning(format!("`{shown}` is named as `{named}`, but will hold `{given}`"));
        }
        return Ok(given);
    }
    let default = language.default_format();
    match named {
        // Anyone's bytes are called `.bin` or `.img`.
        Some(Format::Rom | Format::Image) => Ok(default),
        Some(named) if language.supports(named) => Ok(named),
        Some(named) => Err(reporter.error(format!(
            "`{shown}` is named as `{named}`, and {language} has no format `{named}`; \
             give another name, or `--format {default}`"
        ))),
        None => {
            if SOME_TEXT.iter().chain(&FOREIGN).any(|extension| ends_in(output, extension)) {
                reporter.warning(format!(
                    "`{shown}` will hold the plain bytes of `{default}`, as its name says none of \
                     the formats; `--format` chooses one"
                ));
            }
            Ok(default)
        }
    }
}

/// Warns if a program that could be a ROM has become an image, and nothing has asked for that.
pub(super) fn warn_of_image_for_rom(output: &Path, program: &Program, context: &Context<'_>) {
    let is_asked_for =
        context.args.source.format.is_some() || named_format(output) == Some(Format::Image);
    if program.has_encodings() && !is_asked_for {
        context.reporter.warning(
            "this is the simulator's image, not the machine code: \
             give `--format rom` for that, or `--format image` for this",
        );
    }
}

/// The longest extension wins, as `.words.hex` also ends in `.hex`.
fn named_format(output: &Path) -> Option<Format> {
    let own_names = Format::ALL.iter().map(|format| (format.extension(), *format));
    let fitting = own_names.chain(OTHER_NAMES).filter(|(extension, _)| ends_in(output, extension));
    fitting.max_by_key(|(extension, _)| extension.len()).map(|(_, format)| format)
}

fn ends_in(output: &Path, extension: &str) -> bool {
    let name = output.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_suffix(extension).is_some_and(|stem| stem.ends_with('.'))
}

/// Whether people give a file of `format` the extension of `named`.
fn may_be_named(format: Format, named: Format) -> bool {
    use Format::{Ihex, IhexWords, Image, Logisim, Readmemh, Rom, TextHex};
    match named {
        Rom | Image => matches!(format, Rom | Image),
        Ihex => matches!(format, Ihex | IhexWords | Logisim | Readmemh | TextHex),
        _ => format == named,
    }
}
