//! ASB beside C, QEMU and GNU `as`.

use std::fs;
use std::process::Command;

use crate::contestant::{Contestant, race};
use crate::table::Table;
use crate::tools::{apt_install, gcc, prepare, scratch, workload};

const LIBRARY: &str = ".include \"risc-v/system.asb\"\n";

pub fn measure(table: &mut Table) {
    apt_install(&["binutils-riscv64-unknown-elf", "qemu-user"]);
    workloads(table);
    emulation(table);
    assembly(table);
}

fn write(name: &str, text: &str) {
    fs::write(scratch().join(name), text).unwrap();
}

fn command(line: &str) -> Command {
    let words: Vec<&str> = line.split(' ').collect();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).current_dir(scratch());
    command
}

fn ours(line: &str) -> Contestant {
    Contestant::ours().args(line.split(' '))
}

fn workloads(table: &mut Table) {
    let yardstick = gcc(&workload("masfix/recurse.c"));
    for name in ["sieve32", "crc8bit", "field256"] {
        let expected = fs::read(workload(&format!("asb/{name}.out"))).unwrap();
        let on = |engine: &str| {
            ours(&format!("run --engine {engine}"))
                .arg(workload(&format!("asb/{name}.asb")))
                .prints(expected.clone())
        };
        let peer =
            Contestant::new(&yardstick).prints(fs::read(workload("masfix/recurse.out")).unwrap());
        let [peer, interpreter, auto, native] =
            race([peer, on("interpreter"), on("auto"), on("native")]);
        for (engine, cost, target) in [
            ("interpreter", interpreter, Some(0.2)),
            ("auto", auto, None),
            ("native", native, None),
        ] {
            table.time(
                &format!("ASB {name}, {engine}"),
                cost.seconds,
                "`recurse.c`, `gcc -O2`",
                peer.seconds,
                target,
            );
        }
    }
}

fn emulation(table: &mut Table) {
    let program = fs::read_to_string(workload("asb/rv32im.asb")).unwrap().replace("ROUNDS", "440");
    let writing = "sw s11, 0(s0); li a0, 1; mv a1, s0; li a2, 4; li a7, 64; ecall; li a0, 0; li a7, 93; ecall";
    write("simulated.asb", &format!("{LIBRARY}{program}&println s11"));
    write("emulated.asb", &format!("{LIBRARY}{program}{writing}"));
    ours("build emulated.asb --format rom -o emulated.rom").run();
    // The data lies in a segment of its own, or QEMU would watch every store for changes to code.
    write("emulated.s", ".globl _start\n_start: .incbin \"emulated.rom\"\n.bss\n.space 0x60000\n");
    prepare(&mut command(
        "riscv64-unknown-elf-as -march=rv32im -mabi=ilp32 emulated.s -o emulated.o",
    ));
    prepare(&mut command(
        "riscv64-unknown-elf-ld -m elf32lriscv -Ttext=0x10000 -Tbss=0x20000 emulated.o -o emulated",
    ));
    let result = command("qemu-riscv32 emulated").output().unwrap().stdout;
    let printed = format!("{}\n", u32::from_le_bytes(result[..].try_into().unwrap()));

    let [peer, native, auto] = race([
        Contestant::new("qemu-riscv32").arg("emulated").prints(result),
        ours("run simulated.asb --engine native").prints(printed.clone()),
        ours("run simulated.asb").prints(printed),
    ]);
    for (engine, cost) in [("native", native), ("auto", auto)] {
        let work = format!("ASB, a billion RV32IM instructions, {engine}");
        table.time(&work, cost.seconds, "`qemu-riscv32`", peer.seconds, Some(3.0));
    }
}

/// `count` instructions, in blocks of ten with a label each.
fn instructions(count: usize) -> String {
    let block = |index: usize| {
        let (a, b, n) = (index % 31 + 1, index * 7 % 32, (index * 37 % 4096) as i32 - 2048);
        let (near, far) = (index.saturating_sub(index % 50), index * 7919 % (count / 10));
        format!(
            "l{index}:\n add x{a}, x{b}, t0\n addi x{a}, x{b}, {n}\n lw x{a}, {n}(sp)\n mul a0, x{a}, x{b}\n \
             slli x{a}, x{b}, {b}\n sw x{b}, {n}(x{a})\n lui x{a}, {index}\n mv x{a}, x{b}\n \
             bne x{a}, x{b}, l{near}\n jal l{far}\n"
        )
    };
    (0..count / 10).map(block).collect()
}

fn assembly(table: &mut Table) {
    let assembler = "riscv64-unknown-elf-as";
    let flags = |name: &str| format!("-march=rv32im -mabi=ilp32 -mno-relax {name}.s -o {name}.o");
    let [small, large] = [("small", 10_000), ("large", 100_000)].map(|(name, count)| {
        write(&format!("{name}.s"), &instructions(count));
        write(&format!("{name}.asb"), &format!("{LIBRARY}{}", instructions(count)));
        prepare(&mut command(&format!("{assembler} {}", flags(name))));
        let linking = format!(
            "riscv64-unknown-elf-ld -m elf32lriscv --no-relax -e 0 -Ttext=0 {name}.o -o {name}.elf"
        );
        prepare(&mut command(&linking));
        prepare(&mut command(&format!(
            "riscv64-unknown-elf-objcopy -O binary {name}.elf {name}.bin"
        )));
        let rom = fs::read(scratch().join(format!("{name}.bin"))).unwrap();
        ours(&format!("build {name}.asb --format rom -o rom")).writes("rom", rom)
    });
    let object = fs::read(scratch().join("large.o")).unwrap();
    let peer = Contestant::new(assembler).args(flags("large").split(' ')).writes("large.o", object);
    let [peer, small, large] = race([peer, small, large]);
    table.time(
        "ASB, a ROM of 100,000 instructions",
        large.seconds,
        "GNU `as`",
        peer.seconds,
        Some(2.0),
    );
    table.scaling("ASB", small, large);
}
