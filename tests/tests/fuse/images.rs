//! Images: the frozen one, and ones that no compiler made.

use assemble_runtime::Stop;
use assemble_runtime::fuse::code::Op;
use assemble_runtime::fuse::{Console, Machine};
use assemble_runtime::image::{HEADER_BYTES, ImageError, Kind, header};
use assemble_tests::{root, seeded};
use proptest::prelude::*;
use proptest::sample::Index;

const MEMORY: usize = 1 << 16;

const FROZEN: &[u8] = include_bytes!("frozen/tour.image");

fn sealed(payload: &[u8]) -> Vec<u8> {
    [&header(Kind::Fuse, payload)[..], payload].concat()
}

#[test]
fn the_frozen_image_says_what_it_did_and_so_does_its_source() {
    for image in [FROZEN, &crate::image(include_str!("frozen/tour.fuse"))] {
        let mut console = Console::new(&b"Ada\r\n"[..], Vec::new());
        assert_eq!(Machine::new(image, MEMORY).unwrap().run(100_000, &mut console), Stop::Halted);
        assert_eq!(String::from_utf8(console.output).unwrap(), include_str!("frozen/tour.out"));
    }
}

#[test]
fn instructions_have_their_documented_numbers() {
    let page = std::fs::read_to_string(root().join("docs/fuse-image.md")).unwrap();
    let mut documented = Vec::new();
    for row in page.split("## Instructions").nth(1).unwrap().lines() {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        if let Some(Ok(first)) = cells.get(1).map(|cell| cell.parse::<usize>()) {
            assert_eq!(first, documented.len(), "{row}");
            documented.extend(cells[2].split('`').skip(1).step_by(2));
        }
    }
    let letters = |op: &Op| {
        op.operands()
            .iter()
            .map(|kind| format!(" {}", &format!("{kind:?}")[..1]))
            .collect::<String>()
    };
    let actual: Vec<String> =
        Op::ALL.iter().map(|op| format!("{op:?}{}", letters(op).to_lowercase())).collect();
    assert_eq!(documented, actual);
}

#[test]
fn a_cut_or_lengthened_payload_is_malformed() {
    let payload = &FROZEN[HEADER_BYTES..];
    for length in 0..payload.len() {
        assert_eq!(
            Machine::new(&sealed(&payload[..length]), MEMORY).err(),
            Some(ImageError::Malformed)
        );
    }
    assert_eq!(
        Machine::new(&sealed(&[payload, &[0]].concat()), MEMORY).err(),
        Some(ImageError::Malformed)
    );
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn a_changed_image_with_a_right_checksum_is_refused_or_keeps_to_its_budget(
        changes in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), 0..Op::ALL.len() as u8, 0..12_u8]), 1..3),
    ) {
        let mut payload = FROZEN[HEADER_BYTES..].to_vec();
        for (at, byte) in changes {
            *at.get_mut(&mut payload) = byte;
        }
        if let Ok(mut machine) = Machine::new(&sealed(&payload), MEMORY) {
            for _ in 0..4 {
                let _ = machine.run(500, &mut ());
                let _ = (machine.locals().count(), machine.calls().count());
                let _ = machine.pc().map(|address| machine.instruction(address).unwrap());
                machine.sprites().for_each(|sprite| _ = (sprite.costume(), sprite.variables().count()));
            }
            prop_assert!(machine.steps() <= 2000);
        }
    }
}
