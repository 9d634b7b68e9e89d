//! The part of an image that only a trace and the statistics need. The machine never unpacks it.

use alloc::vec::Vec;

use super::read::Reader;
use super::write::Writer;
use crate::image::ImageError;

#[derive(Clone, Debug, Default)]
pub struct Notes<'a> {
    /// Of the commands that the user program invokes, in the order that the statistics list them.
    pub signatures: Vec<&'a str>,
    /// For each invocation, the index of its signature and its line of a trace.
    pub invocations: Vec<(u32, &'a str)>,
}

impl<'a> Notes<'a> {
    pub fn read(image: &'a [u8]) -> Result<Self, ImageError> {
        let (mut input, mut notes) = (Reader::open(image)?.1, Self::default());
        for _ in 0..input.index()? {
            notes.signatures.push(input.text()?);
        }
        for _ in 0..input.index()? {
            let signature = input.index()?;
            notes.signatures.get(signature as usize).ok_or(ImageError::Malformed)?;
            notes.invocations.push((signature, input.text()?));
        }
        Ok(notes)
    }

    pub(super) fn write(&self, out: &mut Writer) {
        out.count(self.signatures.len());
        self.signatures.iter().for_each(|signature| out.text(signature));
        out.count(self.invocations.len());
        for (signature, text) in &self.invocations {
            out.number(*signature as u64);
            out.text(text);
        }
    }
}
