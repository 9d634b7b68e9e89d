//! Assembly languages as `const` byte arrays.
//!
//! Each macro assembles a program while Rust compiles, and a bad program fails `cargo check` at the
//! token or line that is at fault. The result needs neither `std` nor any other crate.
//!
//! All five macros share one grammar, and each is behind the Cargo feature of its name:
//!
//! ```text
//! [ATTRIBUTES VISIBILITY mod NAME;] [OPTION,]* SOURCE
//! ```
//!
//! | SOURCE | meaning |
//! | --- | --- |
//! | tokens | the program itself, as far as Rust's lexer accepts it |
//! | `"line", "line", ...` | the program in strings, one a line |
//! | `file = "PATH"` | a file; the path starts at the calling package's `Cargo.toml` |
//!
//! | OPTION | meaning |
//! | --- | --- |
//! | `define(NAME = LITERAL, ...)` | sets a name in every file, and replaces the source's default |
//! | `include_dir = "DIR"` | a folder that Fusion and Masfix search |
//! | `prelude = "FILE"` | a file that Fork and ASB read before the program |
//! | `format = "image"` or `"rom"` | what ASB compiles to |
//! | `index_base = 0` or `1` | the index of the first item in FUSE |
//! | `cells` | adds `CELLS` to the module |
//! | `max_depth`, `max_expansion`, `max_output`, `max_compile_steps` `= N` | changes a limit |
//!
//! Without `mod NAME;` a call is an expression of the type `[u8; N]`. With it, the call is a module:
//!
//! | item | meaning |
//! | --- | --- |
//! | `const BYTES: [u8; LEN]` | the bytes |
//! | `const LEN: usize` | how many there are |
//! | `static ROM` | the bytes at one address; it dereferences to the array |
//! | `const labels::NAME: usize` | the address of each label |
//! | `const CELLS: [u8, u16 or u32; _]` | with the option `cells`, the program in cells |
//!
//! The attributes `align(N)`, `link_section`, `used` and `export_name` go on `ROM`, and all others
//! on the module. Warnings and notes arrive as the lint `deprecated`, and can be allowed as such.

// With no language there is no macro to use the rest.
#![cfg_attr(
    not(any(
        feature = "fusion",
        feature = "masfix",
        feature = "fork",
        feature = "asb",
        feature = "fuse"
    )),
    allow(dead_code, unused_imports)
)]

mod call;
mod expand;
mod inline;
mod message;
mod output;
mod place;
mod report;

use assemble_compilers::Language;
use proc_macro::TokenStream;

/// Assembles a Fusion program into its raw ROM. The [crate's page](crate) has the grammar.
///
/// ```
/// use assemble_macros::fusion;
///
/// const ROM: [u8; 3] = fusion! { macro main { 3 4 end: end } };
/// assert_eq!(ROM, [3, 4, 2]);
///
/// fusion! {
///     #[align(256)]
///     mod boot;
///     define(PORT = 0x80),
///     "macro out value { 0xd3 PORT value }  ; the CPU's only instruction",
///     "macro main { out 1 again: out 2 }",
/// }
/// assert_eq!(boot::BYTES, [0xd3, 0x80, 1, 0xd3, 0x80, 2]);
/// assert_eq!(boot::labels::again, 3);
/// ```
#[cfg(feature = "fusion")]
#[proc_macro]
pub fn fusion(input: TokenStream) -> TokenStream {
    expand::expand(Language::Fusion, input)
}

/// Assembles a Masfix program into an image for `assemble_runtime::masfix`. The
/// [crate's page](crate) has the grammar.
///
/// An image's length may change between releases, so take it as a slice or use `LEN`.
///
/// ```
/// const ANSWER: &[u8] = &assemble_macros::masfix! {
///     ld 6
///     ldt 7
///     outur
/// };
/// assert_eq!(ANSWER, assemble_macros::masfix!("ld 6", "ldt 7", "outur"));
/// ```
#[cfg(feature = "masfix")]
#[proc_macro]
pub fn masfix(input: TokenStream) -> TokenStream {
    expand::expand(Language::Masfix, input)
}

/// Assembles a Fork program into a raw ROM for `assemble_runtime::nfc`. The [crate's page](crate)
/// has the grammar.
///
/// Rust's lexer refuses many of Fork's literals, such as `'1`, so strings or a file suit it best.
///
/// ```
/// static BLINK: &[u8] = &assemble_macros::fork!(define(LED = 0xc000), "again: LED LED again again");
/// assert_eq!(BLINK[..4], [0xc0, 0x00, 0xc0, 0x00]);
/// ```
#[cfg(feature = "fork")]
#[proc_macro]
pub fn fork(input: TokenStream) -> TokenStream {
    expand::expand(Language::Fork, input)
}

/// Assembles an ASB program into an image for `assemble_runtime::asb` or, with `format = "rom"`,
/// into the raw ROM of the processor that it describes. The [crate's page](crate) has the grammar.
///
/// Several `file = "PATH"` form one program. An image's length may change between releases, so take
/// it as a slice or use `LEN`.
///
/// ```
/// assemble_macros::asb! {
///     mod counter;
///     ".register acc ''8",
///     ".define add /immediate n ''8 { &add acc, acc, n; }",
///     "add 1",
///     "show: &println acc",
/// }
/// assert_eq!(counter::labels::show, 1);
/// ```
#[cfg(feature = "asb")]
#[proc_macro]
pub fn asb(input: TokenStream) -> TokenStream {
    expand::expand(Language::Asb, input)
}

/// Compiles a FUSE program, or the project of `file = "PATH/project.yaml"`, into an image for
/// `assemble_runtime::fuse`. The [crate's page](crate) has the grammar. A project needs the Cargo
/// feature `fuse-project`, which is on by default.
///
/// An image's length may change between releases, so take it as a slice or use `LEN`.
///
/// ```
/// static GREETER: &[u8] = &assemble_macros::fuse! {
///     define(NAME = "world"),
///     event.start { looks.say("hello, " .. NAME) }
/// };
/// assert!(!GREETER.is_empty());
/// ```
#[cfg(feature = "fuse")]
#[proc_macro]
pub fn fuse(input: TokenStream) -> TokenStream {
    expand::expand(Language::Fuse, input)
}
