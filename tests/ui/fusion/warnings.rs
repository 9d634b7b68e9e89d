#![deny(deprecated)]

use assemble_macros::fusion;

const TOKENS: &[u8] = &fusion! {
    macro hello { print "hello" }
    macro main { hello hello 1 }
};

fusion! { mod strings; "macro main {", "print 6 * 7 }" }

#[allow(deprecated)]
const ALLOWED: &[u8] = &fusion!(macro main { print 1 });

fusion! { #[allow(deprecated)] mod allowed; macro main { print 1 } }

fn main() {}
