//! Calls behind `macro_rules!`, whose tokens come from several places.

use assemble_macros::fusion;

macro_rules! with_cpu {
    ($($source:tt)*) => {
        fusion! {
            include_dir = "roms/lib",
            include "cpu.fusion" ; the instructions
            macro main { $($source)* }
        }
    };
}

#[test]
fn forwarded_tokens_keep_their_layout() {
    let rom = with_cpu! {
        out 1<<1 ; 3
        again: jmp again
    };
    assert_eq!(rom, [0xd3, 2, 0xc3, 2]);
}

#[test]
fn a_variable_takes_the_place_of_its_name() {
    macro_rules! place {
        ($a:tt, $b:tt, $name:ident) => {
            fusion!(macro main {
                1$a $a$b $b 7 ; $a $b 9
                $b ; $name
                $a $name: $name
            })
        };
    }
    let on_one_line = place!(2, 3, here);
    let on_several = place!(
        2,
        3,
        here
    );
    assert_eq!(on_one_line, [12, 23, 3, 7, 3, 2, 6]);
    assert_eq!(on_several, on_one_line);
}

#[test]
fn neighbours_at_the_call_are_parted_as_the_wrapper_says() {
    macro_rules! two_lines {
        ($a:tt $b:tt $shift:tt) => {
            fusion!(macro main { ; $a
                $b $shift $a })
        };
    }
    assert_eq!(two_lines!(1 2 <<), [4]);
}

#[test]
fn each_round_of_a_repetition_is_a_line() {
    macro_rules! rounds {
        ($($name:ident $value:tt)*) => {
            fusion!(macro main { 0 $($name: $value ; $name)*
                9 })
        };
    }
    assert_eq!(rounds!(a 1 b 2 c 3), [0, 1, 2, 3, 9]);
    assert_eq!(rounds!(), [0, 9]);
}

#[test]
fn a_list_stays_on_its_line() {
    macro_rules! lists {
        ($($item:tt),*) => {
            fusion!(macro sum a, b, c { a + b + c } macro main {
                sum $($item),* ; $($item),* $($item)*
                $($item)*
            })
        };
    }
    assert_eq!(lists!(1, 2, 3), [6, 1, 2, 3]);
}

#[test]
fn wrappers_nest() {
    macro_rules! outer {
        ($port:tt, $name:ident) => {
            with_cpu! {
                out 1$port ; $name $port
                $name: jmp $name
            }
        };
    }
    assert_eq!(outer!(2, again), [0xd3, 12, 0xc3, 2]);
}

#[test]
fn an_expression_stays_one_operand() {
    macro_rules! operands {
        ($sum:expr, $negative:literal, $body:block) => {
            fusion!(macro tail $body macro main { $sum * 2 $negative tail })
        };
    }
    assert_eq!(operands!(1 + 2, -3, { 4 }), [6, 253, 4]);
}

#[test]
fn every_part_of_a_call_can_be_a_fragment() {
    macro_rules! module {
        ($(#[$meta:meta])* $vis:vis $name:ident, $key:ident = $value:expr, $($line:expr),*) => {
            fusion!($(#[$meta])* $vis mod $name; define($key = $value), $($line),*);
        };
    }
    macro_rules! file {
        ($path:literal, $option:meta) => {
            fusion!($option, file = $path)
        };
    }
    module!(#[align(8)] #[doc = "Public."] pub(crate) first, N = -1, "macro main {", "N }");
    module!(second, S = "a", "macro main { S }");
    assert_eq!((first::BYTES, align_of::<first::Rom>()), ([255], 8));
    assert_eq!(second::BYTES, [97, 0]);
    assert_eq!(file!("roms/boot.fusion", include_dir = "roms/lib"), [0xd3, 12, 0xc3, 2]);
}
