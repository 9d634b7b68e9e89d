//! ROM formats and layouts. The tests with outside readers run in `.ci/steps/rom-formats`.

use std::collections::BTreeMap;
use std::io::BufRead;
use std::process::Command;

use assemble_compilers::{
    Addressing, ByteOrder, Format, FormatError, Language, Layout, Options, Program,
};
use assemble_tests::command::Workbench;
use assemble_tests::{accepted, compile_text, seeded, workbench};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn source(bits: usize, cells: &[u32]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| format!("{cell:#x}")).collect();
    format!("binary {bits}\nmacro main {{ {} }}", cells.join(" "))
}

fn program(bits: usize, cells: &[u32]) -> Program {
    accepted(compile_text(Language::Fusion, source(bits, cells), &Options::new()))
}

/// Builds three 16-bit cells with the flags, to standard output.
fn build(flags: &str) -> Result<String, String> {
    let args = ["build", "main.fusion", "-o", "-"].into_iter().chain(flags.split(' '));
    let bench = workbench!();
    let outcome =
        bench.write("main.fusion", source(16, &[0x1234, 0xabcd, 5])).run(&args.collect::<Vec<_>>());
    if outcome.stderr.is_empty() {
        Ok(String::from_utf8(outcome.stdout).unwrap())
    } else {
        Err(outcome.stderr)
    }
}

#[test]
fn each_format_has_its_text() {
    let mif = "DEPTH = 8;\nWIDTH = 16;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\nBEGIN\n\
               0 : 1234;\n1 : ABCD;\n2 : 0005;\n\
               3 : FFFF;\n4 : FFFF;\n5 : FFFF;\n6 : FFFF;\n7 : FFFF;\nEND;\n";
    let mif_of_bytes = "DEPTH = 16;\nWIDTH = 8;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT\n\
               BEGIN\n0 : 34;\n1 : 12;\n2 : CD;\n3 : AB;\n4 : 05;\n[5..F] : 00;\nEND;\n";
    let words = ":020000001234B8\n:02000100ABCD85\n:020002000005F7\n:00000001FF\n";
    for (flags, text) in [
        ("--format ihex", ":060000003412CDAB050037\n:00000001FF\n"),
        (
            "--format ihex --base-address 0xffff --addressing word --byte-order big",
            ":02FFFF001234BA\n:020000040001F9\n:02000000ABCD86\n:020001000005F8\n:00000001FF\n",
        ),
        ("--format ihex-words", words),
        ("--format ihex-words --addressing word", words),
        ("--format ihex --addressing word --byte-order big", words),
        ("--format mif --size 16 --word-bytes 1", mif_of_bytes),
        ("--format readmemh", "1234\nabcd\n0005\n"),
        ("--format readmemh --word-bytes 4", "abcd1234\n00000005\n"),
        ("--format readmemh --word-bytes 3 --byte-order big", "1234ab\ncd0005\n"),
        ("--format readmemb", "0001001000110100\n1010101111001101\n0000000000000101\n"),
        ("--format mif --size 16 --fill 0xff", mif),
        ("--format logisim --size 1K", "v2.0 raw\n\n1234 abcd 5\n"),
        ("--format logisim --size 1K --fill 1", "v2.0 raw\n\n1234 abcd 5 509*101\n"),
        ("--format words --byte-order big --size 10", "1234 abcd 0005 0000\n0000\n"),
        ("--format bytes", "34 12 cd ab 05 00\n"),
        ("--format text-dec --size 8 --fill 255", "4660 -21555 5 -1"),
    ] {
        assert_eq!(build(flags).as_deref(), Ok(text), "{flags}");
    }
}

#[test]
fn what_does_not_fit_is_told() {
    for (flags, cause) in [
        ("--size 4", "the ROM has 6 bytes, which is more than its size of 4"),
        ("--size 7", "the size 7 is not a multiple of 2"),
        ("--size 4096M", "padded to at most 67108864 bytes"),
        ("--size lots", "as in 32768, 0x8000, 32K"),
        ("--fill 256", "at most 0xff"),
        ("--lanes 2", "each lane needs a file"),
        ("--format ihex --base-address 0xfffffffb", "ends at address 0x100000000"),
        (
            "--format mif --base-address 4",
            "warning: `--base-address` has no effect on the format `mif`",
        ),
        ("--fill 0xff", "`--fill` has no effect on this ROM: without a size"),
        ("--format readmemh --byte-order big", "`--byte-order` has no effect on this ROM"),
        ("--format ihex --word-bytes 2", "`--word-bytes` has no effect on this ROM"),
    ] {
        let message = build(flags).unwrap_err();
        assert!(message.contains(cause), "{flags}: {message}");
    }
    let rom = program(8, &[1]);
    assert!(rom.encode(Format::Rom, Layout::new().lanes(2)).is_err());
    assert!(rom.encode_lanes(Format::Rom, Layout::new().lanes(0)).is_err());
    assert!(rom.encode(Format::Rom, Layout::new().word_bytes(0)).is_err());
    assert!(program(8, &[]).encode(Format::Mif, &Layout::new()).is_err());
    let wide = program(16, &[0x1234, 0xabcd]);
    let big = wide.encode(Format::Readmemh, Layout::new().byte_order(ByteOrder::Big));
    assert_eq!(big.unwrap(), b"1234\nabcd\n");
}

#[test]
fn a_risc_v_instruction_is_one_word_for_an_fpga() {
    let bench = workbench!();
    bench.write("a.asb", ".include \"risc-v/risc-v.asb\"\naddi a0, zero, 1\naddi a0, a0, 2");
    let outcome =
        bench.run(&["build", "a.asb", "-o", "-", "--format=ihex-words", "--word-bytes=4"]);
    assert_eq!(outcome.stdout, b":0400000000100513D4\n:0400010000250513BE\n:00000001FF\n");
}

#[test]
fn lanes_go_to_numbered_files() {
    let bench = workbench!();
    bench.write("main.fusion", source(16, &[0x1234, 0xabcd]));
    for (order, lanes) in
        [("little", [[0x34, 0xcd], [0x12, 0xab]]), ("big", [[0x12, 0xab], [0x34, 0xcd]])]
    {
        bench.run(&[
            "build",
            "main.fusion",
            "-o",
            "rom.bin",
            "--lanes",
            "2",
            "--byte-order",
            order,
        ]);
        assert_eq!([bench.read("rom.0.bin").unwrap(), bench.read("rom.1.bin").unwrap()], lanes);
    }
    assert_eq!(bench.read("rom.bin"), None);
}

/// The units of `unit` bytes in an Intel HEX file, by address.
fn read_ihex(text: &[u8], unit: usize) -> BTreeMap<u64, Vec<u8>> {
    let (mut memory, mut page) = (BTreeMap::new(), 0);
    for line in str::from_utf8(text).unwrap().lines() {
        let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
        let record: Vec<u8> = (1..line.len()).step_by(2).map(byte).collect();
        assert_eq!(record.iter().map(|byte| *byte as u32).sum::<u32>() % 256, 0);
        let [count, high, low, kind, ref data @ .., _] = record[..] else { panic!("{line}") };
        assert_eq!(count as usize, data.len());
        let offset = u16::from_be_bytes([high, low]) as u64;
        match kind {
            0 => {
                assert!(offset as usize + data.len() / unit <= 0x10000);
                memory.extend((page + offset..).zip(data.chunks(unit).map(<[u8]>::to_vec)));
            }
            4 => page = (u16::from_be_bytes([data[0], data[1]]) as u64) << 16,
            _ => assert_eq!(line, ":00000001FF"),
        }
    }
    memory
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn lanes_of_intel_hex_recombine_to_the_rom(
        (bits, cells) in (select(vec![8, 16, 32]), vec(any::<u32>(), 0..60)),
        (lanes, word_bytes) in (1..=4_usize, 1..=8_usize),
        (is_big, by_word, base) in (any::<bool>(), any::<bool>(), 0x1ff80..0x20010_u64),
    ) {
        let cells: Vec<u32> = cells.iter().map(|cell| cell >> (32 - bits)).collect();
        let bytes = |cell: &u32| match is_big {
            true => cell.to_be_bytes()[4 - bits / 8..].to_vec(),
            false => cell.to_le_bytes()[..bits / 8].to_vec(),
        };
        let mut expected: Vec<u8> = cells.iter().flat_map(bytes).collect();
        expected.resize(expected.len().next_multiple_of(lanes * word_bytes), 0xee);

        let mut layout = Layout::new();
        layout.lanes(lanes).word_bytes(word_bytes).fill(0xee).base_address(base);
        layout.byte_order(if is_big { ByteOrder::Big } else { ByteOrder::Little });
        layout.addressing(if by_word { Addressing::Word } else { Addressing::Byte });
        let mut chips = Vec::new();
        for file in program(bits, &cells).encode_lanes(Format::Ihex, &layout).unwrap() {
            let memory = read_ihex(&file, if by_word { word_bytes } else { 1 });
            prop_assert!(memory.keys().copied().eq(base..base + memory.len() as u64));
            chips.push(memory.into_values().flatten().collect::<Vec<u8>>());
        }
        let word = |index: usize| &chips[index % lanes][index / lanes * word_bytes..][..word_bytes];
        let count = chips.concat().len() / word_bytes;
        prop_assert_eq!((0..count).flat_map(word).copied().collect::<Vec<u8>>(), expected);
    }

    #[test]
    fn intel_hex_of_words_holds_those_of_readmemh_one_a_record(
        (bits, cells) in (select(vec![8, 16, 32]), vec(any::<u32>(), 0..60)),
        (word_bytes, order) in (2..=8_usize, select(vec![ByteOrder::Big, ByteOrder::Little])),
    ) {
        let rom = program(bits, &Vec::from_iter(cells.iter().map(|cell| cell >> (32 - bits))));
        let mut layout = Layout::new();
        layout.word_bytes(word_bytes).byte_order(order);
        let file = rom.encode(Format::IhexWords, &layout).unwrap();
        let memory = read_ihex(&file, word_bytes);
        prop_assert!(memory.keys().copied().eq(0..file.lines().count() as u64 - 1));
        let hex = |word: &Vec<u8>| String::from_iter(word.iter().map(|byte| format!("{byte:02x}")));
        let lines: String = memory.values().map(|word| hex(word) + "\n").collect();
        prop_assert_eq!(lines.into_bytes(), rom.encode(Format::Readmemh, &layout).unwrap());
    }

    /// A setting gets no warning if it changes the files, and one if it never could.
    #[test]
    fn a_setting_is_called_idle_just_when_it_changes_nothing(
        (bits, count) in (select(vec![8, 16, 32]), 40..60_u32),
        format in select(Vec::from_iter(Format::ALL.iter().filter(|it| it.raw() == Format::Rom))),
        (lanes, word_bytes) in (1..=3_usize, select(vec![None, Some(1), Some(2), Some(4)])),
    ) {
        let cells = Vec::from_iter(scrambled(count).iter().map(|cell| cell >> (32 - bits)));
        let rom = program(bits, &cells);
        let mut plain = Layout::new();
        plain.lanes(lanes);
        word_bytes.map(|bytes| plain.word_bytes(bytes));
        let changes = [
            ("fill", plain.clone().fill(0xee).clone()),
            ("byte-order", plain.clone().byte_order(ByteOrder::Big).clone()),
        ];
        for (flag, layout) in changes {
            let is_same = rom.encode_lanes(*format, &layout) == rom.encode_lanes(*format, &plain);
            let idle = layout.idle(*format, bits / 8, rom.bytes().len());
            prop_assert_eq!(idle.iter().any(|(name, _)| *name == flag), is_same, "{}", flag);
        }
    }
}

fn scrambled(count: u32) -> Vec<u32> {
    (0..count).map(|index| index.wrapping_mul(0x9e37_79b9)).collect()
}

fn tool(bench: &Workbench, name: &str, args: &[&str]) -> String {
    let output = Command::new(name).args(args).current_dir(bench.path()).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {name}: {error}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs objcopy"]
fn objcopy_reads_intel_hex_back() {
    let (bench, cells) = (workbench!(), scrambled(40_000));
    bench.write("main.fusion", source(32, &cells));
    bench.run(&[
        "build",
        "main.fusion",
        "-o",
        "rom.hex",
        "--format=ihex",
        "--base-address=0x0800fff9",
    ]);
    tool(&bench, "objcopy", &["-I", "ihex", "-O", "binary", "rom.hex", "back.bin"]);
    let expected: Vec<u8> = cells.iter().flat_map(|cell| cell.to_le_bytes()).collect();
    assert!(bench.read("back.bin").unwrap() == expected);
    assert!(tool(&bench, "objdump", &["-h", "-b", "ihex", "rom.hex"]).contains("0800fff9"));
}

/// Cells with runs of every short length, and of zeros too, from `seed`.
fn with_runs(bits: usize, seed: u32) -> Vec<u32> {
    let mut cells = Vec::new();
    for random in scrambled(50 * seed).into_iter().rev().take(50) {
        let cell = if random % 5 == 0 { 0 } else { random >> (32 - bits) };
        cells.extend(vec![cell; 1 + (random >> 9) as usize % 7 * (random >> 5 & 1) as usize]);
    }
    // A Logisim file leaves out the zeros at its end.
    cells.push(u32::MAX >> (32 - bits));
    cells
}

#[test]
#[ignore = "needs srec_cat"]
fn srec_cat_reads_intel_hex_logisim_and_mif_back() {
    let bench = workbench!();
    for (bits, seed) in [8, 16, 32].into_iter().flat_map(|bits| (1..=20).map(move |n| (bits, n))) {
        let cells = with_runs(bits, seed);
        bench.write("main.fusion", source(bits, &cells));
        let little = cells.iter().flat_map(|cell| cell.to_le_bytes()[..bits / 8].to_vec());
        let expected: Vec<u8> = little.collect();
        let files: [(&[&str], &[&str]); 4] = [
            (&["rom.hex"], &["-intel"]),
            (&["rom.hex", "--base-address=0x0800fff9"], &["-intel", "-offset", "-0x0800fff9"]),
            (&["rom.mif"], &["-mif"]),
            // `srec_cat` takes each item of a Logisim file for a byte.
            (&["rom.logisim", "--word-bytes=1"], &["-logisim"]),
        ];
        for (output, reading) in files {
            let outcome = bench.run(&[&["build", "main.fusion", "-o"], output].concat());
            assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
            tool(&bench, "srec_cat", &[&[output[0]], reading, &["-o", "back", "-binary"]].concat());
            assert!(
                bench.read("back").unwrap() == expected,
                "{output:?}, {bits} bits, seed {seed}"
            );
        }
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn icarus_verilog_loads_readmem_files() {
    let (bench, cells) = (workbench!(), scrambled(60));
    bench.write("main.fusion", source(32, &cells));
    for format in ["readmemh", "readmemb"] {
        let build = [
            "build",
            "main.fusion",
            "-o",
            "rom.mem",
            "--format",
            format,
            "--size=256",
            "--fill=0xff",
        ];
        bench.run(&build);
        bench.run(&[&build[..], &["--lanes=2", "--word-bytes=2", "--byte-order=big"]].concat());
        let verilog = format!(
            r#"module rom;
                 reg [31:0] whole [0:63]; reg [15:0] high [0:63], low [0:63]; integer i;
                 initial begin
                   ${format}("rom.mem", whole); ${format}("rom.0.mem", high); ${format}("rom.1.mem", low);
                   for (i = 0; i < 64; i = i + 1) $display("%h %h%h", whole[i], high[i], low[i]);
                 end
               endmodule"#
        );
        tool(bench.write("rom.v", verilog), "iverilog", &["-o", "rom.vvp", "rom.v"]);
        let words = cells.iter().chain(&[u32::MAX; 4]);
        let expected: String = words.map(|word| format!("{word:08x} {word:08x}\n")).collect();
        assert_eq!(tool(&bench, "vvp", &["rom.vvp"]), expected);
    }
}

#[test]
fn the_origin_of_an_asb_program_is_converted_to_the_unit_of_the_file() {
    let source = ".rom .word ''16 .endian big .origin 0x101\n\
                  .define data /immediate n ''16 { .encode { .emit n } }\n\
                  data 0x1234\n";
    let rom = accepted(compile_text(Language::Asb, source, Options::new().format(Format::Ihex)));
    let first_records = |layout: &Layout| {
        let files = rom.encode_lanes(Format::Ihex, layout)?;
        Ok(files
            .iter()
            .map(|file| file[..11].escape_ascii().to_string())
            .collect::<Vec<_>>()
            .join(" "))
    };
    assert_eq!(first_records(&Layout::new()).unwrap(), ":0202020012");
    assert_eq!(first_records(Layout::new().addressing(Addressing::Word)).unwrap(), ":0201010012");
    assert_eq!(first_records(Layout::new().lanes(2)).unwrap(), ":0101010012 :0101010034");
    let error: FormatError = first_records(Layout::new().lanes(4)).unwrap_err();
    assert!(error.to_string().contains("starts at byte 0x202, which is not a multiple of 4"));
}

#[test]
fn separators_cannot_fill_the_memory() {
    let mut layout = Layout::new();
    layout.size(2 << 20).separator(" ".repeat(256));
    for lanes in [1, 64] {
        let refusal = program(8, &[1]).encode_lanes(Format::TextHex, layout.lanes(lanes)).map(drop);
        assert_eq!(
            refusal.unwrap_err().to_string(),
            "the separators would take 536870912 bytes, and the limit is 268435456"
        );
    }
}
