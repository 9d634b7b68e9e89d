//! Our RISC-V ROMs against GNU `as`, and our simulation against QEMU.

use std::path::Path;
use std::process::Command;

use assemble_compilers::Severity;
use assemble_runtime::Stop;
use assemble_tests::accepted;

use crate::risc_v::computation;
use crate::{Random, compile_rom, load};

const LIBRARY: &str = ".include \"risc-v/risc-v.asb\"\n.include \"risc-v/system.asb\"\n";

fn tool(folder: &Path, line: &str) -> Vec<u8> {
    let words: Vec<&str> = line.split(' ').collect();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{}: {error}", words[0]));
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Assembles and links `source` as the program `program`.
fn gnu(folder: &Path, source: &str) {
    std::fs::write(folder.join("program.s"), format!(".globl _start\n_start:\n{source}\n"))
        .unwrap();
    tool(
        folder,
        "riscv64-unknown-elf-as -march=rv32im -mabi=ilp32 -mno-relax program.s -o program.o",
    );
    tool(
        folder,
        "riscv64-unknown-elf-ld -m elf32lriscv --no-relax -Ttext=0x10000 -Tbss=0x80000 program.o -o program",
    );
}

#[test]
#[ignore = "needs binutils-riscv64-unknown-elf"]
fn roms_equal_those_of_gnu_as() {
    let (folder, random, count) = (tempfile::tempdir().unwrap(), &mut Random(5), 12_000);
    let mut source = String::new();
    for (index, line) in computation(random, count).lines().enumerate() {
        let (near, far) =
            ((index + random.below(400)).saturating_sub(200).min(count), random.below(count));
        let (d, a, n) = (random.below(32), random.below(32), random.below(4096) as i32 - 2048);
        let other = match random.below(30) {
            0 => format!("{} x{d}, x{a}, l{near}", random.one_of("beq bne blt bge bltu bgeu")),
            1 => format!("jal x{d}, l{far}"),
            2 => format!("{} l{far}", random.one_of("j jal")),
            3 => format!("jalr x{d}, x{a}, {n}"),
            4 => format!("{} x{a}", random.one_of("jr jalr")),
            5 => format!("auipc x{d}, {}", random.below(1 << 20)),
            6 => format!("{} x{d}, {n}(x{a})", random.one_of("lb lh lw lbu lhu sb sh sw")),
            7 => random.one_of("ret ecall ebreak fence").to_owned(),
            8 => format!("byte {d}; byte -1; half {n}; word {}", random.next() as u32),
            _ => String::new(),
        };
        source += &format!("{line}\n{other}\n");
    }
    gnu(
        folder.path(),
        &source.replace("byte", ".byte").replace("half", ".half").replace("word", ".word"),
    );
    tool(folder.path(), "riscv64-unknown-elf-objcopy -O binary -j .text program rom");
    let theirs = std::fs::read(folder.path().join("rom")).unwrap();
    let ours = compile_rom(&format!("{LIBRARY}{source}"));
    assert_eq!(ours.diagnostics.first().map(|it| it.short()), None);
    let ours = accepted(ours);
    if let Some(at) = ours.bytes().iter().zip(&theirs).position(|(ours, theirs)| ours != theirs) {
        let address = format!("{:08x}", at / 4 * 4);
        let listing = ours.listing().unwrap();
        let near = &listing[listing.find(&address).unwrap_or(0).saturating_sub(200)..];
        panic!("at {address}, GNU has {:02x?}:\n{near:.400}", &theirs[at / 4 * 4..][..4]);
    }
    assert_eq!(ours.bytes().len(), theirs.len());
}

/// A command with a number at or near an edge of its field, read with a sign or without.
fn command_with_a_number(random: &mut Random) -> String {
    let (before, bits, after) = match random.below(8) {
        0 | 1 => {
            (random.one_of("addi slti sltiu andi ori xori jalr").to_owned() + " a0, a1,", 12, "")
        }
        2 => (random.one_of("lb lh lw lbu lhu sb sh sw").to_owned() + " a0,", 12, "(sp)"),
        3 => (random.one_of("slli srli srai").to_owned() + " a0, a1,", 5, ""),
        4 => (random.one_of("lui auipc").to_owned() + " a0,", 20, ""),
        5 => (format!("li {},", random.one_of("a0 zero")), random.pick(&[12, 32]), ""),
        _ => {
            let (name, bits) = random.pick(&[("byte", 8), ("half", 16), ("word", 32)]);
            (name.to_owned(), bits, "")
        }
    };
    let half = 1_i64 << (bits - 1);
    let any = random.below(3 * half as usize) as i64 - half;
    let number = random.pick(&[-half, 0, half, 2 * half, any, any]) + random.below(3) as i64 - 1;
    format!("{before} {number}{after}")
}

#[test]
#[ignore = "needs binutils-riscv64-unknown-elf"]
fn a_number_is_encoded_in_silence_only_as_gnu_as_encodes_it() {
    let folder = tempfile::tempdir().unwrap();
    let random = &mut Random(6);
    let mut warnings = 0;
    for _ in 0..400 {
        let line = command_with_a_number(random);
        let ours = compile_rom(&format!("{LIBRARY}{line}"));
        let Some(program) = &ours.program else { continue };
        let is_data = ["byte", "half", "word"].iter().any(|name| line.starts_with(name));
        let source = format!("{}{line}\n", if is_data { "." } else { "" });
        std::fs::write(folder.path().join("line.s"), source).unwrap();
        let theirs = Command::new("riscv64-unknown-elf-as")
            .args(["-march=rv32im", "-mabi=ilp32", "--fatal-warnings", "line.s", "-o", "line.o"])
            .current_dir(folder.path())
            .output()
            .unwrap();
        let has_warning = ours.diagnostics.iter().any(|it| it.severity == Severity::Warning);
        assert_eq!(has_warning, !theirs.status.success(), "{line}");
        if has_warning {
            warnings += 1;
            continue;
        }
        tool(folder.path(), "riscv64-unknown-elf-objcopy -O binary -j .text line.o rom");
        // GNU pads the section to whole instructions.
        let theirs = std::fs::read(folder.path().join("rom")).unwrap();
        assert_eq!(theirs.len().div_ceil(4), program.bytes().len().div_ceil(4), "{line}");
        assert!(theirs.starts_with(program.bytes()), "{line}: GNU has {theirs:02x?}");
    }
    assert!(warnings > 20, "{warnings}");
}

#[test]
#[ignore = "needs binutils-riscv64-unknown-elf and qemu-user"]
fn a_simulation_leaves_the_registers_that_the_rom_does_under_qemu() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..25 {
        let random = &mut Random(seed);
        let start: String =
            (1..32).map(|number| format!("li x{number}, {}\n", random.word() as i32)).collect();
        let body = format!(
            "{LIBRARY}.rom .origin 0x10000\n{start}li gp, 0x80800\n{}",
            computation(random, 300)
        );
        let mut machine = load(&body);
        assert_eq!(machine.run(10_000, &mut ()), Stop::Halted);
        let simulated = (0..32).map(|number| machine.register(&format!("x{number}")).unwrap());
        let simulated: Vec<u8> =
            simulated.flat_map(|it| (it.to_u64().unwrap() as u32).to_le_bytes()).collect();

        let saving: String =
            (0..32).map(|number| format!("sw x{number}, {}(gp)\n", number * 4)).collect();
        let writing =
            "li a0, 1; mv a1, gp; li a2, 128; li a7, 64; ecall; li a0, 0; li a7, 93; ecall";
        let rom = accepted(compile_rom(&format!("{body}{saving}{writing}")));
        std::fs::write(folder.path().join("rom"), rom.bytes()).unwrap();
        gnu(folder.path(), ".incbin \"rom\"\n.bss\n.space 0x1000");
        assert_eq!(tool(folder.path(), "qemu-riscv32 program"), simulated, "{body}");
    }
}
