//! The forms of the built-in functions.
//!
//! In a pattern, `v` is a variable or a slice, `#` a number, `L` a local label and `"` a string.

use assemble_runtime::asb::internal::{Action, Comparison, MAX_BITS, Operator, Query, Style};

use super::{Form, Part, Target};
use crate::asb::description::{Description, Lengths};

const MOVES: [&str; 6] = ["v,v", "v,#", "v,@v", "@v,v", "@v,#", "@v,@v"];

const ANY_SOURCES: &str = "v,v,v v,v,# v,#,v";
const VARIABLE_FIRST: &str = "v,v,v v,v,#";

/// The spellings, the patterns and the action.
const PLAIN: [(&str, &str, Action); 23] = [
    ("&zero_extend", "v,v", Action::ZeroExtend),
    ("&sign_extend", "v,v", Action::SignExtend),
    ("&normalize", "v", Action::Normalize),
    ("&length", "v,v", Action::Length),
    ("&add", VARIABLE_FIRST, Action::Binary(Operator::Add)),
    ("&addc", VARIABLE_FIRST, Action::Binary(Operator::AddCarry)),
    ("&sub", ANY_SOURCES, Action::Binary(Operator::Subtract)),
    ("&subc", ANY_SOURCES, Action::Binary(Operator::SubtractBorrow)),
    ("&mul", VARIABLE_FIRST, Action::Binary(Operator::Multiply)),
    ("&div", ANY_SOURCES, Action::Binary(Operator::Divide)),
    ("&rem", ANY_SOURCES, Action::Binary(Operator::Remainder)),
    ("&and", VARIABLE_FIRST, Action::Binary(Operator::And)),
    ("&or", VARIABLE_FIRST, Action::Binary(Operator::Or)),
    ("&xor", VARIABLE_FIRST, Action::Binary(Operator::Xor)),
    ("&not", "v,v v,#", Action::Not),
    ("&jump", "L", Action::Jump { condition: None, target: 0 }),
    ("&return", "", Action::Return),
    ("&get_pc &get_program_counter", "v", Action::GetPc),
    ("&set_pc &set_program_counter", "v", Action::SetPc),
    ("&halt", "", Action::Halt),
    ("&get_memory_word_length", "v", Action::Query(Query::WordBits)),
    ("&get_memory_address_length &get_memory_addr_length", "v", Action::Query(Query::AddressBits)),
    ("&get_program_counter_length &get_pc_length", "v", Action::Query(Query::PcBits)),
];

const STYLES: [(&str, Style); 5] = [
    ("", Style::Decimal),
    ("_s", Style::Signed),
    ("_x", Style::Hexadecimal),
    ("_o", Style::Octal),
    ("_b", Style::Binary),
];

impl Description {
    pub(in crate::asb) fn define_builtins(&mut self) {
        for (names, patterns, action) in PLAIN {
            names.split(' ').for_each(|name| self.builtin(name, patterns, action));
        }
        self.moves("&mov", "", None);
        for comparison in Comparison::ALL {
            for (left, right) in [('v', 'v'), ('v', '#'), ('#', 'v')] {
                let (test, condition) =
                    (format!("{left}{}{right}", comparison.symbol()), Some(comparison));
                self.moves("&movif", &format!("{test},"), condition);
                self.builtin(
                    "&jumpif",
                    &format!("{test},L"),
                    Action::Jump { condition, target: 0 },
                );
                self.builtin("&assert", &format!("{test} {test},\""), Action::Assert(comparison));
            }
        }
        for (stem, line) in [("&print", false), ("&println", true)] {
            for (suffix, style) in STYLES {
                let name = format!("{stem}{suffix}");
                let patterns = if style == Style::Decimal { "v # \"" } else { "v" };
                self.builtin(&name, patterns, Action::Print { style, line, cell: false });
                self.builtin(&name, "@v @#", Action::Print { style, line, cell: true });
            }
        }
        self.builtin(
            "&println",
            "",
            Action::Print { style: Style::Decimal, line: true, cell: false },
        );
    }

    fn moves(&mut self, name: &str, start: &str, condition: Option<Comparison>) {
        for pattern in MOVES {
            let (to_cell, from_cell) = (pattern.starts_with('@'), pattern.ends_with("@v"));
            let action = Action::Move { condition, to_cell, from_cell };
            self.builtin(name, &format!("{start}{pattern}"), action);
        }
    }

    fn builtin(&mut self, name: &str, patterns: &str, action: Action) {
        let name = self.name(name);
        let part = |code: u8| match code {
            b'v' => Part::Register { lengths: Lengths::ANY, group: None },
            b'#' => Part::Immediate(MAX_BITS),
            b'L' => Part::Label,
            b'"' => Part::Text,
            symbol => Part::Symbol(symbol),
        };
        for pattern in patterns.split(' ') {
            let parts = pattern.bytes().map(part).collect();
            self.add_form(Form { name, parts, target: Target::Builtin(action) });
        }
    }
}
