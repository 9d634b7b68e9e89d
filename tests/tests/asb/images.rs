//! Images: frozen, damaged, and in proportion to their source.

use assemble_runtime::Stop;
use assemble_runtime::asb::Machine;
use assemble_runtime::image::{HEADER_BYTES, Kind, header};
use assemble_tests::engines::Choices;
use assemble_tests::engines::asb::program;

use crate::{MEMORY_LIMIT, Random, image, run};

/// `frozen/every-action.asb` as format version 1 has it. It must never be built again.
#[test]
fn an_image_of_version_1_still_runs() {
    let mut machine =
        Machine::new(include_bytes!("frozen/every-action.img"), MEMORY_LIMIT).unwrap();
    assert_eq!(
        run(&mut machine, 1000),
        (Stop::Halted, include_str!("frozen/every-action.out").to_owned())
    );
}

#[test]
fn a_changed_image_with_a_right_checksum_is_refused_or_runs_without_a_panic() {
    let (random, mut loaded) = (&mut Random(9), 0);
    for seed in 0..30 {
        let original = image(&program(&mut Choices::seeded(seed)));
        for _ in 0..150 {
            let mut payload = original[HEADER_BYTES..].to_vec();
            for _ in 0..1 + random.below(2) {
                let at = random.below(payload.len());
                payload[at] ^= random.pick(&[1, 2, 4, 8, 8, 16, 32, 64, 128]);
            }
            let changed = [&header(Kind::Asb, &payload)[..], &payload].concat();
            if let Ok(mut machine) = Machine::new(&changed, 32 << 20) {
                machine.view().unwrap().set_patience(random.pick(&[None, Some(0)]));
                let _ = machine.run(8, &mut ());
                loaded += 1;
            }
        }
    }
    assert!((500..4000).contains(&loaded), "{loaded}");
}

#[test]
fn an_image_grows_in_proportion_to_its_source() {
    let size = |count| {
        image(&format!(".include \"risc-v/risc-v.asb\"\n{}", "div a0, a1, a2\n".repeat(count)))
            .len()
    };
    assert!(size(1) < 1024 && size(1001) - size(1) < 1000 * 24);
}
