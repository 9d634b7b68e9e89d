use assemble_macros::fusion;

const TOKENS: [u8; 3] = fusion! { macro main { 3 4 end: end } };
const COMMENTED: [u8; 3] = fusion! {
    /// Gone before the compiler sees it.
    macro main { 3 4 ; 5
        end: end }
};
static STRINGS: [u8; 3] = fusion!(define(A = 3), "macro main { A 4 ; don't", "end: end }");
static FILE: &[u8] = &fusion!(file = "roms/main.fusion");

fusion! { #[align(16)] mod tokens; cells, binary 16 macro main { 3 4 end: end } }
fusion! {
    mod commented;
    cells,
    binary 16 ; words
    macro main { 3 4 loop: loop }
}
fusion! { pub(crate) mod strings; "macro main { 3 4 end: end }" }
fusion! {
    /// From a file.
    #[used]
    mod file;
    file = "roms/main.fusion"
}

macro_rules! wrapped {
    ($($body:tt)*) => { fusion! { macro main { $($body)* } } };
}

pub fn check() {
    use commented::labels::r#loop;

    let wrapped: [u8; 3] = wrapped! { 3 4 end: end };
    let placed: &[u8; 3] = &file::ROM;
    let arrays: [[u8; 3]; 6] = [TOKENS, COMMENTED, STRINGS, wrapped, strings::BYTES, *placed];
    assert!(arrays.iter().all(|array| array == FILE && *array == [3, 4, 2]));
    let cells: [[u16; 3]; 2] = [tokens::CELLS, commented::CELLS];
    assert_eq!(cells, [[3, 4, 2]; 2]);
    let bytes: [[u8; commented::LEN]; 3] = [tokens::BYTES, commented::BYTES, *commented::ROM];
    assert_eq!(bytes[0], bytes[1]);
    let labels: [usize; 4] = [tokens::labels::end, r#loop, strings::labels::end, file::labels::end];
    assert_eq!(labels, [2; 4]);
}

#[cfg(rust_analyzer)]
mod errors {
    use assemble_macros::fusion;

    use super::file::labels::start; //~ unresolved import

    const TOKENS: [u8; 4] = fusion! { macro main { 1 } }; //~ expected [u8; 4], found [u8; 1]
    const LENGTH: [u8; 4] = super::strings::BYTES; //~ expected [u8; 4], found [u8; 3]
    const STRINGS: [u8; 1] = fusion!(
        "macro main { one }", //~ unknown name `one`
        "macro other { two }", //~ unknown name `two`
    );
    const FILE: &[u8] = &fusion!(file = "roms/typo.fusion"); //~ unknown name `edn`
    const OPTION: &[u8] = &fusion! { cels, macro main { 1 } }; //~ there is no option `cels`

    fusion! { mod broken; "macro main { here: oops }" } //~ unknown name `oops`
    const NO_FURTHER_ERROR: ([u8; 1], usize) = (broken::BYTES, broken::labels::here);
}
