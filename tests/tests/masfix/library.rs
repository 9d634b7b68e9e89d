//! The standard library against its description, and against Rust's own collections.

use std::fmt::Write;

use assemble_runtime::Stop;
use assemble_tests::{accepted, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::programs::word;
use crate::{compile, image, machine, output};

const FILES: [&str; 13] = [
    "memory",
    "control",
    "procedures",
    "math",
    "exceptions",
    "structs",
    "heap",
    "array",
    "list",
    "pair",
    "io",
    "strings",
    "debug",
];

fn with_library(body: &str) -> String {
    let includes: String = FILES.iter().map(|file| format!("%include \"{file}\"\n")).collect();
    format!("{includes}%macro show() {{\n%stack:pop()\n%print_spaced(outur)\n}}\n{body}")
}

/// What `body` prints. It must leave the stack empty.
#[track_caller]
fn prints(body: &str, input: &str) -> String {
    let printed =
        output(&image(&with_library(&format!("{body}\n%load(0)\noutc '#'\noutur"))), input);
    printed.strip_suffix("#16").unwrap_or_else(|| panic!("{printed}")).to_owned()
}

fn call(routine: &str, arguments: &[u16]) -> String {
    let pushes: String = arguments.iter().map(|it| format!("%stack:push({it})\n")).collect();
    format!("{pushes}%call({routine})\n")
}

#[test]
fn any_file_can_come_first_and_starts_up_silently() {
    for first in FILES {
        for source in
            [format!("%include \"{first}\""), format!("%include \"{first}\"\n{}", with_library(""))]
        {
            let compilation = compile(&source);
            assert_eq!(compilation.diagnostics, []);
            let program = accepted(compilation);
            assert_eq!(program.labels(), []);
            let (mut machine, mut printed) = (machine(program.bytes()), Vec::new());
            assert_eq!(machine.run(1000, &mut (), &mut printed), Stop::Halted);
            assert_eq!((machine.state().r, printed.len(), machine.memory()[0]), (0, 0, 16));
            assert_eq!(machine.memory()[1..16], [0; 15]);
        }
    }
}

#[test]
fn each_macro_takes_the_stated_count_of_numbers() {
    let one = "if(,) if_else(,,) while(,) do_while(,) for() for_full(0,1,) assert() call_ptr_with_default(1,0,) \
               max(1,2) abs(1) outir() print_delim(0) seeFuncFrame() array:foreach() list:foreach() array:deinit() \
               string:deinit() array:destructor() string:destructor()";
    let none = "error(1) call(free) call_ptr() proc(p1,) func(p2,1,0,) void_method(p3,1,0,) defineIntOpAsFunc(p4,) \
                list:deinit() list:destructor() array:construct_here() array:empty() pair:shallow_copy() \
                pair:default_print() string:repr() char:is_digit() char:stdin_valid_char() toggleDebugMode() \
                dumpStack() dumpStackOverrun(1) heap:initHeap() neg(1) print_key_val(1,r)";
    let mut source = "jmp start\n".to_owned();
    let (mut report, mut expected) = (":start\n".to_owned(), String::new());
    let uses = [(one, 1), (none, 0), ("vm_runtime_delim()", 2)]
        .map(|(all, count)| all.split(' ').map(move |it| (it, count)));
    for (index, (used, count)) in uses.into_iter().flatten().enumerate() {
        writeln!(source, "%define a{index} (!iota:get())\n%{used}\n%define z{index} (!iota:get())")
            .unwrap();
        writeln!(report, "outu !op(s, %z{index}, %a{index})").unwrap();
        write!(expected, "{count}").unwrap();
    }
    assert_eq!(prints(&(source + &report), ""), expected);
}

#[test]
fn heap_and_math_routines_leave_the_pointers_alone() {
    let calls = [
        call("malloc", &[3]) + "%call(free)\n",
        call("memset", &[900, 2, 1]),
        call("memcopy", &[900, 901, 2]),
        call("memdump", &[900, 0]),
        call("power", &[2, 3]) + "%stack:push(2)\n%call(divide)\n%stack:drop()\n",
    ];
    let body = format!(
        "%store(3, 1)\n%store(6, 2)\n%store(7, 3)\n{}{}",
        calls.concat(),
        call("memdump", &[3, 5])
    );
    assert_eq!(prints(&body, ""), " 1 0 0 2 3");
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn arithmetic_is_right(pairs in vec((word(), word()), 60)) {
        let (mut body, mut expected) = (String::new(), String::new());
        for (a, b) in pairs {
            let divisor = b.max(1);
            let results = [
                (call("divide", &[a, divisor]), a / divisor),
                ("%ld_remainder()\n%stack:pushr()\n".to_owned(), a % divisor),
                (call("power", &[a, b]), a.wrapping_pow(b.cast_signed().max(0) as u32)),
                (call("round_up_to_2_power", &[a]), a.checked_next_power_of_two().unwrap_or(65535)),
                (call("int_lt", &[a, b]), (a.cast_signed() < b.cast_signed()).into()),
                (call("int_eq", &[a, b]), (a == b).into()),
                (format!("%stack:push(!max({a}, {b}))\n"), a.cast_signed().max(b.cast_signed()).cast_unsigned()),
                (format!("ld {a}\n%outir()\n%stack:pushm()\n"), a.cast_signed().unsigned_abs()),
            ];
            for (code, result) in results {
                let printed = if code.contains("outir") { a.cast_signed().to_string() } else { String::new() };
                writeln!(body, "{code}%show()").unwrap();
                write!(expected, "{printed}{result} ").unwrap();
            }
        }
        prop_assert_eq!(prints(&body, ""), expected);
    }

    #[test]
    fn an_array_is_a_vec(actions in vec((0..11_u8, any::<u16>(), word()), 80)) {
        let (mut body, mut expected) = (String::new(), String::new());
        let mut arrays: [Vec<u16>; 2] = Default::default();
        for (action, place, x) in actions {
            let [first, second] = &mut arrays;
            let (a, items, b, others) = if place % 4 == 0 { (510, second, 500, first) } else { (500, first, 510, second) };
            let index = place / 4 % (items.len() as u16 + 1);
            let has_index = usize::from(index) < items.len();
            let (code, result) = match action {
                0 if has_index => (call("pop_index", &[a, index]), Some(items.remove(index.into()))),
                1 if has_index => (call("pop_back", &[a]), items.pop()),
                2 if has_index => (call("index", &[a, index]), Some(items[usize::from(index)])),
                3 => (call("find", &[a, x]), Some(items.iter().position(|it| *it == x).map_or(65535, |it| it as u16))),
                4 => { items.append(others); (call("extend", &[a, b]), None) }
                5 => { items.sort_by_key(|it| it.cast_signed()); (call("array_sort", &[a, 0]), None) }
                6 => (call("array_repositioned", &[a]) + &call("reserve", &[a, x % 32]), None),
                7 | 8 => { items.insert(index.into(), x); (call("insert", &[a, index, x]), None) }
                _ => { items.push(x); (call("push_back", &[a, x]), None) }
            };
            write!(body, "{code}{}{}", if result.is_some() { "%show()\n" } else { "" }, call("array_print", &[a])).unwrap();
            writeln!(expected, "{}{items:?}", result.map(|it| format!("{it} ")).unwrap_or_default()).unwrap();
        }
        prop_assert_eq!(prints(&body, ""), expected);
    }

    #[test]
    fn a_list_is_a_vec(actions in vec((0..14_u8, any::<u16>(), word()), 80)) {
        let (mut body, mut expected) = (String::new(), String::new());
        let mut lists: [Vec<u16>; 2] = Default::default();
        for (action, place, x) in actions {
            let [first, second] = &mut lists;
            let (l, items, other, others) = if place % 4 == 0 { (501, second, 500, first) } else { (500, first, 501, second) };
            let index = place / 4 % (items.len() as u16 + 1);
            let has_index = usize::from(index) < items.len();
            let (code, result) = match action {
                0 if has_index => (call("list_pop_after", &[l]), Some(items.remove(0))),
                1 if has_index => (call("list_pop_back", &[l]), items.pop()),
                2 if has_index => (call("list_first", &[l]), items.first().copied()),
                3 if has_index => (call("list_last", &[l]), items.last().copied()),
                4 if has_index => {
                    items.insert(usize::from(index) + 1, x);
                    let insert = format!("%stack:drop()\n%seg:push_seg(%this)\n{}", call("list_insert_after", &[x]));
                    (call("list_index", &[l, index]) + &insert, None)
                }
                5 => (call("list_size", &[l]), Some(items.len() as u16)),
                6 => { items.splice(..0, others.drain(..)); (call("list_splice", &[l, other]), None) }
                7 if x == 0 => { items.clear(); (format!("mov {l}\n%list:deinit()\n"), None) }
                8 | 9 => { items.insert(0, x); (call("list_insert_after", &[l, x]), None) }
                _ => { items.push(x); (call("list_insert_back", &[l, x]), None) }
            };
            write!(body, "{code}{}{}", if result.is_some() { "%show()\n" } else { "" }, call("list_print", &[l])).unwrap();
            write!(expected, "{}{items:?}", result.map(|it| format!("{it} ")).unwrap_or_default()).unwrap();
        }
        prop_assert_eq!(prints(&body, ""), expected);
    }

    #[test]
    fn strings_split_and_strip(lines in vec("[ ab=]{0,9}", 30)) {
        let each = [
            call("read_line", &[500]), call("split", &[500, 510, 61]), call("strip", &[500]), call("replace", &[510, 97, 120]),
            "%stack:push(500)\n%string:repr()\n".to_owned(), call("string_print", &[510]), call("clear", &[500]), call("clear", &[510]),
        ];
        let body = format!("%while {{\nipc\nlge 0,\n{}}}", each.concat());
        let parts = lines.iter().map(|line| line.split_once('=').unwrap_or((line, "")));
        let expected: String = parts.map(|(head, tail)| format!("\"{}\"{}", head.trim(), tail.replace('a', "x"))).collect();
        prop_assert_eq!(prints(&body, &(lines.join("\r\n") + "\n")), expected);
    }

    #[test]
    fn memcopy_moves_overlapping_words(moves in vec((0..6_u16, 0..6_u16, 0..6_u16), 30)) {
        let (mut body, mut expected) = (String::new(), String::new());
        for (from, to, count) in moves {
            let mut words: Vec<u16> = (0..12).collect();
            words.copy_within(usize::from(from)..usize::from(from + count), to.into());
            let each = |code| format!("mov 800\n%while {{\nldh\nlbl 812,\n{code}\nmova 1\n}}\n");
            body += &(each("strhs 800") + &call("memcopy", &[800 + from, 800 + to, count]) + &each("%print_spaced(outum)"));
            expected.extend(words.iter().map(|word| format!("{word} ")));
        }
        prop_assert_eq!(prints(&body, ""), expected);
    }
}
