//! What a machine really allocates stays under its limit, from the loading of its image on.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use assemble_compilers::{Language, Options};
use assemble_runtime::image::ImageError;
use assemble_runtime::{asb, fuse};
use assemble_tests::{accepted, compile_text, conformance};

thread_local! {
    /// The bytes that this thread holds now, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + change, most.max(now + change)));
}

// SAFETY: every call goes on to the system's allocator unchanged.
#[allow(unsafe_code, reason = "only an allocator sees what is allocated")]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

/// The most that loading and running `image` holds, and whether it was loaded.
fn peak(language: Language, image: &[u8], limit: usize) -> (usize, Result<(), ImageError>) {
    HELD.set((0, 0));
    let outcome = match language {
        Language::Asb => {
            asb::Machine::new(image, limit).map(|mut it| drop(it.run(20_000, &mut ())))
        }
        _ => fuse::Machine::new(image, limit).map(|mut it| drop(it.run(20_000, &mut ()))),
    };
    (HELD.get().1 as usize, outcome)
}

#[test]
fn no_case_outgrows_the_limit_of_its_machine() {
    // What each machine's documentation allows above the limit.
    for (language, allowance) in [(Language::Asb, 8 << 10), (Language::Fuse, 0)] {
        let sources = conformance::cases_of(language).into_iter().filter_map(|case| {
            Some((case.id(), compile_text(language, case.source?, &Options::new()).program?))
        });
        let mut loaded = 0;
        for (id, program) in sources {
            for limit in [0, 1 << 10, 4 << 10, 64 << 10] {
                let (bytes, outcome) = peak(language, program.bytes(), limit);
                assert!(bytes <= limit + allowance, "{id}: {bytes} bytes for a limit of {limit}");
                assert!(matches!(outcome, Ok(()) | Err(ImageError::TooLarge)), "{id}");
                loaded += usize::from(outcome.is_ok());
            }
        }
        assert!(loaded > 100, "{language}: {loaded}");
    }
}

#[test]
fn every_part_of_a_fuse_image_counts_against_the_limit() {
    let many = |item: fn(usize) -> String| (0..3000).map(item).collect::<String>();
    let sources = [
        format!("global x = 0\nevent.start {{ {} }}", many(|_| "x += x\n".into())),
        format!("global xs = [{}0]", many(|n| format!("{n}, "))),
        format!("global text = '{}'", many(|_| "ten units.".into())),
        format!("global {} = 0", many(|_| "a_long_name".into())),
        many(|n| format!("global v{n} = 0\n")),
        many(|_| "event.start { looks.show() }\n".into()),
    ];
    for source in sources {
        let program = accepted(compile_text(Language::Fuse, source, &Options::new()));
        let (bytes, outcome) = peak(Language::Fuse, program.bytes(), 16 << 10);
        assert!(bytes <= 16 << 10 && outcome == Err(ImageError::TooLarge), "{bytes} {outcome:?}");
        assert_eq!(peak(Language::Fuse, program.bytes(), 4 << 20).1, Ok(()));
    }
}
