use assemble_macros::masfix;

const STATEMENTS: &[u8] = &masfix! {
    :again
    ld 70000
    outr
    swap 1
    jmp agian
};

const DIRECTIVES: &[u8] = &masfix! {
    %define width 4
    %macro say(n) { outu %n }
    %say(%widht)
    %say(1, 2)
    %stack:push(1)
};

fn main() {}
