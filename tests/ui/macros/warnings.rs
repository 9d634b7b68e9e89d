#![deny(deprecated)]

use assemble_macros::fusion;

const IDLE: &[u8] = &fusion!(prelude = "ops.frk", index_base = 0, cells, macro main {});

fusion! { mod clash; macro main { self: 1 self_: 2 } }

const _: () = assert!(clash::labels::self_ == 1);

fn main() {}
