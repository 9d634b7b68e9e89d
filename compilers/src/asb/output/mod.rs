//! From a description without errors to an image or a ROM.

mod image;
mod link;
mod listing;
mod passes;
mod risc_v;
mod rom;
mod settle;

use super::description::Description;
use crate::session::Session;
use crate::{Label, Program};

pub(super) fn write(session: &mut Session<'_>, mut description: Description) -> Option<Program> {
    let linked = link::link(&mut description);
    if description.is_for_rom {
        rom::assemble(session, &description, linked)
    } else {
        image::write(session, &description, &linked)
    }
}

/// The exported labels, given the address of each invocation and of the end.
fn labels(description: &Description, address_of: impl Fn(u32) -> u64) -> Vec<Label> {
    let labels = description.labels.iter().map(|label| Label {
        name: description.names[label.name].to_owned(),
        address: address_of(label.invocation),
    });
    labels.collect()
}
