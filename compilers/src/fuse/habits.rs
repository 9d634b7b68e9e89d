//! How FUSE writes what JavaScript, Python and Rust have other words for.
//!
//! None of these words is reserved. They are looked up only to explain an error, so a program may
//! declare any of them.

use crate::diagnostic::Problem;
use crate::source::Span;

pub(super) const NO_POWER: &str = "multiply, or write `math.epow(power * math.ln(base))`";

const OUTPUT: &str = "print with `looks.say(...)`";
const NO_CONVERSION: &str = "text and numbers convert by themselves, wherever needed";

pub(super) fn not_fuse(span: Span, written: &str, advice: &str) -> Problem {
    Problem::error(span, format!("`{written}` is not FUSE: {advice}"))
}

/// The advice for a word that declares something or is an operator, with its operand after it.
pub(super) fn for_keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "function" | "def" | "func" | "fun" | "async" | "void" => {
            "a function is `fn name(a: any) -> void { ... }`"
        }
        "var" | "const" | "static" | "int" => "a variable is declared with `let` or `global`",
        "mut" => "any variable of `let` can be changed",
        "pub" | "export" => "whatever a file declares is seen by all that import it",
        "mod" | "class" | "struct" => "`module name { ... }` groups variables and functions",
        "use" | "from" | "include" | "require" => "a file is read with `import \"./file.fuse\"`",
        "elif" | "elsif" | "elseif" => "write `else if (...)`",
        "and" => "write `&&`",
        "or" => "write `||`",
        "not" => "write `!`",
        _ => return None,
    })
}

/// The advice for a name that is called.
pub(super) fn for_callee(name: &str) -> Option<&'static str> {
    Some(match name {
        "print" | "println" | "printf" | "puts" | "alert" => OUTPUT,
        "input" | "prompt" => "ask with `sensing.ask(...)`, and read `sensing.askAnswer`",
        "len" => "write `value.length`",
        "sleep" => "wait with `control.wait(seconds)`",
        "str" | "String" | "float" | "Number" | "parseFloat" => NO_CONVERSION,
        "int" | "parseInt" => "round down with `math.floor(...)`",
        "elif" | "elsif" | "elseif" | "and" | "or" | "not" => return for_keyword(name),
        _ => return None,
    })
}

/// The advice for a name that is used as a value, or before a dot.
pub(super) fn for_value(name: &str) -> Option<&'static str> {
    Some(match name {
        "console" => OUTPUT,
        "True" => "write `true`",
        "False" => "write `false`",
        "None" | "null" | "undefined" => "the nearest is empty text, `\"\"`",
        "not" => return for_keyword(name),
        _ => return None,
    })
}

/// FUSE's name for a method.
pub(super) fn method_for(name: &str) -> Option<&'static str> {
    Some(match name {
        "len" | "size" => "length",
        "append" | "add" => "push",
        "contains" => "includes",
        "charAt" | "get" => "at",
        "index" => "indexOf",
        _ => return None,
    })
}
