//! Each call has one error, and the code that uses it has none.

use assemble_macros::fusion;

fusion! { mod boot; cells, macro main { reset: 1 again: oops } }

use boot::labels::reset;

const _: () = assert!(boot::LEN == 2 && reset == 0 && boot::labels::elsewhere == 7);
const BYTES: [u8; 2] = boot::BYTES;
const CELLS: [u16; 1] = boot::CELLS;
const ARRAY: [u8; 2] = fusion!(macro main { oops });
const _: () = assert!(ARRAY[1] == 5);

fn main() {
    use boot::labels::*;
    let rom = fusion!("macro main { oops }");
    println!("{} {} {again} {BYTES:?} {CELLS:?}", rom.len(), boot::ROM[0]);
}
