//! FUSE has operators that Rust splits, and two places where a line break matters.

use assemble_macros::fuse;

#[test]
fn tokens_give_what_strings_give() {
    let tokens = fuse! {
        /// A doc comment.
        global text = ""
        fn stop() -> void {
            return
            looks.say('x')
        }
        event.start {
            text ..= 1..2.5e-1
            stop()
        }
    };
    let strings = fuse!(
        "global text = \"\"",
        "fn stop() -> void {",
        "return",
        "looks.say('x')",
        "}",
        "event.start {",
        "text ..= 1 .. 2.5e-1",
        "stop()",
        "}",
    );
    assert_eq!(tokens, strings);
}

#[test]
fn an_expression_stays_one_operand_and_a_statement_stays_bare() {
    macro_rules! script {
        ($sum:expr, $step:stmt, $call:expr) => {
            fuse! { global x = 1 event.start { x = $sum * 2 $step $call } }
        };
    }
    let strings = fuse!("global x = 1 event.start { x = (x + 1) * 2 x += -3 looks.say(x) }");
    assert_eq!(script!(x + 1, x += -3, looks.say(x)), strings);
}

#[test]
fn the_index_base_and_defines_reach_the_compiler() {
    let from_zero: &[u8] = &fuse! { index_base = 0, global a = [1, 2] event.start { looks.say(a[1]) } };
    assert_ne!(from_zero, fuse! { global a = [1, 2] event.start { looks.say(a[1]) } });
    let ada: &[u8] = &fuse! { define(NAME = "Ada"), event.start { looks.say(NAME) } };
    assert_ne!(ada, fuse! { define(NAME = "Bob"), event.start { looks.say(NAME) } });
}
