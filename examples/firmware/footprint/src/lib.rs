//! What every probe shares. A machine's flash is its probe's, less that of `empty` or `heap`.

#![no_std]

use core::hint::black_box;

use assemble_runtime::io::{IoError, Output};
use cortex_m as _;
use cortex_m_semihosting::{debug, syscall1};

const PAINT: u32 = 0xa55a_5aa5;
const PAINTED_WORDS: usize = 16 * 1024;

/// Takes output, in a way that the optimiser must keep.
pub struct Sink;

impl Output for Sink {
    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), IoError> {
        black_box(bytes);
        black_box(Ok(()))
    }
}

/// Runs `probe`, which tells whether its program halted, and prints the most stack and heap in use.
pub fn measure(probe: fn() -> bool) -> ! {
    #[cfg(feature = "heap")]
    heap::start();
    let top = cortex_m::register::msp::read() as *mut u32;
    // The first words are left for the calls that painting itself makes.
    let painted = 16..PAINTED_WORDS;
    for word in painted.clone() {
        // SAFETY: the RAM below the stack pointer is unused, and no interrupt is enabled.
        unsafe { top.wrapping_sub(word).write_volatile(PAINT) };
    }
    let has_halted = black_box(probe)();
    // SAFETY: as above.
    let is_used = |word: &usize| unsafe { top.wrapping_sub(*word).read_volatile() } != PAINT;
    print(painted.rev().find(is_used).unwrap_or(0) * 4);
    #[cfg(feature = "heap")]
    print(heap::peak());
    loop {
        debug::exit(if has_halted { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}

/// In hexadecimal, and by hand: formatting would put code into every probe that a machine may need.
fn print(number: usize) {
    for shift in (0..6).rev() {
        put(b"0123456789abcdef"[number >> (4 * shift) & 15]);
    }
    put(b'\n');
}

fn put(byte: u8) {
    // SAFETY: the debugger only reads the byte.
    unsafe { syscall1!(WRITEC, &raw const byte) };
}

#[cfg(not(feature = "heap"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    // Nothing defines it, so the link succeeds only if this handler is dead code.
    unsafe extern "C" {
        safe fn something_can_panic() -> !;
    }
    something_can_panic()
}

#[cfg(feature = "heap")]
mod heap {
    use core::alloc::{GlobalAlloc, Layout};
    use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use cortex_m_semihosting::debug;

    static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();
    static PEAK: AtomicUsize = AtomicUsize::new(0);

    struct Watched;

    #[global_allocator]
    static ALLOCATOR: Watched = Watched;

    // SAFETY: it only passes the calls on.
    unsafe impl GlobalAlloc for Watched {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: the caller's promise.
            let block = unsafe { HEAP.alloc(layout) };
            PEAK.fetch_max(HEAP.used(), Relaxed);
            block
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: the caller's promise.
            unsafe { HEAP.dealloc(block, layout) }
        }
    }

    pub fn start() {
        // SAFETY: this is the only call, and nothing has been allocated.
        unsafe {
            embedded_alloc::init!(HEAP, 128 * 1024);
        }
    }

    pub fn peak() -> usize {
        PEAK.load(Relaxed)
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        loop {
            debug::exit(debug::EXIT_FAILURE);
        }
    }
}

/// Makes a probe of a function's body. Its program is to be in the section `.coprocessor`, which
/// is not counted.
#[macro_export]
macro_rules! probe {
    ($($body:tt)*) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            $crate::measure(|| { $($body)* })
        }
    };
}
