//! An 8-bit CPU that is described once. The same source runs on the description and on the hardware.

use assemble_macros::asb;

/// The program with its machine, for `assemble_runtime::asb`.
pub const IMAGE: &[u8] = &asb!(file = "cpu/program.asb");

/// The program as machine code, for `cpu/cpu.v`.
pub const ROM: &[u8] = &asb!(format = "rom", file = "cpu/program.asb");

#[cfg(test)]
mod tests {
    use std::process::Command;
    use std::{env, fs, process};

    use assemble_runtime::Stop;
    use assemble_runtime::asb::Machine;

    /// What the program prints, and then a line with the registers.
    fn simulate() -> String {
        let (mut machine, mut output) = (Machine::new(super::IMAGE, 1 << 20).unwrap(), Vec::new());
        assert_eq!(machine.run(10_000, &mut output), Stop::Halted);
        let registers =
            ["a", "b", "c", "d"].map(|name| machine.register(name).unwrap().to_string());
        format!("{}{}\n", String::from_utf8(output).unwrap(), registers.join(" "))
    }

    #[test]
    fn the_description_runs_the_program() {
        assert_eq!(simulate(), "55\n34\n21\n13\n8\n5\n3\n2\n1\n1\n1 144 10 0\n");
    }

    #[test]
    fn a_jump_takes_two_bytes_or_three() {
        assert_eq!(super::ROM[13..20], [0x88, 0xf7, 0x2c, 10, 0x9c, 220, 0]);
    }

    #[test]
    #[ignore = "needs iverilog"]
    fn the_hardware_gives_the_same_results() {
        let folder = env::temp_dir().join(format!("asb-cpu-{}", process::id()));
        fs::create_dir_all(&folder).unwrap();
        let mut rom = super::ROM.to_vec();
        rom.resize(1 << 16, 0);
        let hex: String = rom.iter().map(|byte| format!("{byte:02x}\n")).collect();
        fs::write(folder.join("rom.hex"), hex).unwrap();

        let run = |tool, args: &[&str]| {
            Command::new(tool).args(args).current_dir(&folder).output().unwrap()
        };
        let built =
            run("iverilog", &["-o", "bench", concat!(env!("CARGO_MANIFEST_DIR"), "/cpu/cpu.v")]);
        assert!(built.status.success(), "{built:?}");
        let output = run("vvp", &["-n", "bench", "+rom=rom.hex"]).stdout;
        fs::remove_dir_all(&folder).unwrap();
        assert_eq!(String::from_utf8(output).unwrap(), simulate());
    }
}
