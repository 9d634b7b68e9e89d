//! Runs a program of each language on a Cortex-M3, and reports through semihosting.
//!
//! `cargo run --release` starts it in QEMU. `docs/firmware.md` walks through it.

#![no_std]
#![no_main]

use core::fmt::Display;

use assemble_macros::{fork, fusion};
use assemble_runtime::io::{IoError, Output};
use assemble_runtime::{Stop, asb, fuse, masfix, nfc};
use cortex_m as _;
use cortex_m_semihosting::{debug, hio, hprint, hprintln};

// The modules `fibonacci`, `gcd` and `clones`, which build.rs assembled.
include!(concat!(env!("OUT_DIR"), "/roms.rs"));

fusion! {
    /// The ROM of a second CPU, which finds it at a fixed place. This one never reads it.
    #[align(256)]
    #[unsafe(link_section = ".coprocessor")]
    mod coprocessor;
    macro main { start: "ROM" 0xC3 start }
}

static SQUARES: &[u8] = &fork!(
    prelude = "../programs/fork/lib/ops.frk",
    define(COUNT = 4),
    file = "../programs/fork/squares.frk"
);

/// Only ASB and FUSE need it.
#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();
const HEAP_BYTES: usize = 64 * 1024;

/// How many steps a machine gets before the firmware has its turn again.
const SLICE: u64 = 20;

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: this is the only call, and nothing has been allocated.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }

    let mut masfix = masfix::Machine::new(&fibonacci::BYTES, [0; 4]).unwrap();
    finish("Masfix:", || masfix.run(SLICE, &mut (), &mut Serial));

    let mut ram = [0; nfc::RAM_BYTES];
    let mut nfc = nfc::Machine::new(SQUARES, &mut ram).unwrap();
    finish("NFC:", || nfc.run(SLICE, &mut (Leds, nfc::WriteOnlyDebug)));

    let mut asb = asb::Machine::new(&gcd::BYTES, HEAP_BYTES / 4).unwrap();
    finish("ASB: ", || asb.run(SLICE, &mut Serial));

    let mut fuse = fuse::Machine::new(&clones::BYTES, HEAP_BYTES / 4).unwrap();
    let mut console = fuse::Console::new((), Serial);
    finish("FUSE: ", || fuse.run(SLICE, &mut console));

    exit(debug::EXIT_SUCCESS)
}

/// Runs a machine in slices until it halts.
fn finish<F: Display>(title: &str, mut slice: impl FnMut() -> Stop<F>) {
    hprint!(title);
    loop {
        match slice() {
            Stop::Halted => return hprintln!(),
            Stop::Fault(fault) => panic!("{fault}"),
            // Here real firmware would feed its watchdog and serve its devices.
            _ => {}
        }
    }
}

struct Serial;

impl Output for Serial {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        hio::hstdout().and_then(|mut host| host.write_all(bytes)).map_err(|()| IoError)
    }
}

struct Leds;

impl nfc::Ports for Leds {
    fn write(&mut self, port: nfc::Port, value: u8) -> Result<(), IoError> {
        if port == nfc::Port::DebugOut {
            hprint!(" {}", value);
        }
        Ok(())
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    hprintln!("{}", info);
    exit(debug::EXIT_FAILURE)
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}
