//! The image format.

use assemble_runtime::Stop;
use assemble_runtime::image::{self, ImageError, Kind};
use assemble_runtime::masfix::instruction::{Instruction, field};
use assemble_runtime::masfix::{Machine, idioms};
use assemble_tests::seeded;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{image, machine, output, programs};

fn wrap(payload: &[u8]) -> Vec<u8> {
    [&image::header(Kind::Masfix, payload)[..], payload].concat()
}

fn refusal(image: &[u8]) -> Option<ImageError> {
    Machine::new(image, [0; 0]).err()
}

/// Never rebuild it: every release must run this image. `frozen.mx` is its source.
#[test]
fn the_frozen_image_of_version_1_runs() {
    assert_eq!(output(include_bytes!("frozen.image"), "12x\nyz"), include_str!("frozen.out"));
}

#[test]
fn every_encoding_is_of_exactly_one_instruction() {
    let all =
        (0..=255).flat_map(|action| (0..64).map(move |operand| [0, operand << 2, action, 0, 0]));
    let valid: Vec<[u8; 5]> = all.filter(Instruction::is_valid).collect();
    assert_eq!(valid.len(), (4 * 10 + 6 * 10 + 2) * (1 + 4 * 10) + 8);
    let source: String = valid.iter().map(|it| format!("{}\n", Instruction::decode(it))).collect();
    let image = image(&source);
    let mut code = machine(&image).code().to_vec();
    assert!(idioms::hints_are_true(&code));
    code.iter_mut().for_each(|encoded| field::set_hint(encoded, 0));
    assert!(code == valid);
}

#[test]
fn a_bad_image_is_an_error_value() {
    let good = image("ld 1\noutur");
    assert_eq!(refusal(&good), None);
    assert_eq!(refusal(&good[..good.len() - 1]), Some(ImageError::Truncated));
    assert_eq!(refusal(&[&good[..20], &[9], &good[21..]].concat()), Some(ImageError::Damaged));
    assert_eq!(
        refusal(&[&good[..6], &[2], &good[7..]].concat()),
        Some(ImageError::NewerVersion(2))
    );
    assert_eq!(refusal(&image::header(Kind::Fuse, &[])), Some(ImageError::OtherMachine));
    assert_eq!(refusal(&wrap(&[0; 5 << 16])), None);
    // Part of an instruction, no such action, `swap 1`, `swaph`, and one instruction too many.
    for payload in [
        &[0; 4][..],
        &[0, 0, 0x0a, 0, 0],
        &[0, 0, 0xc1, 1, 0],
        &[0, 0x10, 0xc1, 0, 0],
        &[0; (5 << 16) + 5],
    ] {
        assert_eq!(refusal(&wrap(payload)), Some(ImageError::Malformed));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn hints_have_no_meaning(source in programs::program(), at: prop::sample::Index, hint in 0..1024_u16) {
        let good = image(&source);
        let mut code = machine(&good).code().to_vec();
        prop_assume!(!code.is_empty());
        field::set_hint(at.get_mut(&mut code), hint);
        let changed = wrap(code.as_flattened());
        let run = |image| {
            let (mut machine, mut output) = (machine(image), Vec::new());
            (machine.run(300, &mut (), &mut output), *machine.state(), output)
        };
        prop_assert_eq!(run(&good), run(&changed));
    }

    #[test]
    fn any_payload_is_refused_or_runs(code in vec((any::<u8>(), 0..44_u8, 0..12_u8, 0..10_u8, 0..2_u8), 0..4)) {
        let encode = |(hint, operand, group, member, low): (u8, u8, u8, u8, u8)| [hint, operand << 2, group << 4 | member, low, 0];
        let image = wrap(&code.into_iter().flat_map(encode).collect::<Vec<u8>>());
        match Machine::new(&image, [0; 2]) {
            Ok(mut machine) => prop_assert_ne!(machine.run(100, &mut (), &mut ()), Stop::NeedsInput),
            Err(error) => prop_assert_eq!(error, ImageError::Malformed),
        }
    }
}
