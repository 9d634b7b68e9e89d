//! The container of a compiled Masfix, ASB or FUSE program.
//!
//! An image starts with a magic number, its machine, a format version, its length and a checksum;
//! `docs/runtime.md` has the layout. It needs no alignment, and may be followed by other bytes,
//! such as erased flash.

use core::error::Error;
use core::fmt;

const MAGIC: [u8; 4] = *b"\x89ASM";
const VERSION: u16 = 1;

#[doc(hidden)]
pub const HEADER_BYTES: usize = 16;

/// The machine that an image is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The Masfix virtual machine.
    Masfix = 1,
    /// The ASB machine.
    Asb = 2,
    /// The FUSE machine.
    Fuse = 3,
}

impl Kind {
    /// The machine that the header of `image` names. The rest is checked when that machine loads it.
    ///
    /// ```
    /// use assemble_runtime::image::{ImageError, Kind};
    ///
    /// assert_eq!(Kind::of(b"plain text is no image"), Err(ImageError::NotAnImage));
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no whole header, or it names no machine of this release.
    pub fn of(image: &[u8]) -> Result<Self, ImageError> {
        match split(image)?.0 {
            [_, _, _, _, 1, 0, ..] => Ok(Self::Masfix),
            [_, _, _, _, 2, 0, ..] => Ok(Self::Asb),
            [_, _, _, _, 3, 0, ..] => Ok(Self::Fuse),
            _ => Err(ImageError::OtherMachine),
        }
    }
}

/// Why bytes cannot be loaded as an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageError {
    /// They do not start with the magic number.
    NotAnImage,
    /// The image is for another machine.
    OtherMachine,
    /// The image has this format version, which only a newer release reads.
    NewerVersion(u16),
    /// The image ends too soon.
    Truncated,
    /// The checksum does not match.
    Damaged,
    /// The checksum matches, but the content is no valid program.
    Malformed,
    /// The program needs more memory than the machine's limit, or than the allocator has.
    TooLarge,
}

impl fmt::Display for ImageError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotAnImage => "it is not an image: the magic number is missing",
            Self::OtherMachine => "the image is for another machine",
            Self::NewerVersion(version) => {
                return write!(
                    formatter,
                    "the image has format version {version}, and this release reads up to {VERSION}"
                );
            }
            Self::Truncated => "the image is truncated",
            Self::Damaged => "the image is damaged: its checksum does not match",
            Self::Malformed => "the image holds no valid program",
            Self::TooLarge => "the program does not fit the memory limit",
        })
    }
}

impl Error for ImageError {}

/// Checks the container, and gives what it holds.
#[doc(hidden)]
pub fn open(image: &[u8], kind: Kind) -> Result<&[u8], ImageError> {
    let (header, rest) = split(image)?;
    let [fields @ .., c0, c1, c2, c3] = header;
    let [_, _, _, _, k0, k1, v0, v1, length @ ..] = *fields;
    if u16::from_le_bytes([k0, k1]) != kind as u16 {
        return Err(ImageError::OtherMachine);
    }
    match u16::from_le_bytes([v0, v1]) {
        0 => return Err(ImageError::Damaged),
        VERSION => {}
        newer => return Err(ImageError::NewerVersion(newer)),
    }
    let length = usize::try_from(u32::from_le_bytes(length)).map_err(|_| ImageError::Truncated)?;
    let length = length.checked_sub(HEADER_BYTES).ok_or(ImageError::Damaged)?;
    let payload = rest.get(..length).ok_or(ImageError::Truncated)?;
    if checksum(fields, payload) != u32::from_le_bytes([*c0, *c1, *c2, *c3]) {
        return Err(ImageError::Damaged);
    }
    Ok(payload)
}

/// The header to put before `payload`, which must be under 4 GiB.
#[doc(hidden)]
pub fn header(kind: Kind, payload: &[u8]) -> [u8; HEADER_BYTES] {
    let mut header = [0; HEADER_BYTES];
    header[..4].copy_from_slice(&MAGIC);
    header[4..6].copy_from_slice(&(kind as u16).to_le_bytes());
    header[6..8].copy_from_slice(&VERSION.to_le_bytes());
    header[8..12].copy_from_slice(&((HEADER_BYTES + payload.len()) as u32).to_le_bytes());
    let sum = checksum(&header[..12], payload);
    header[12..].copy_from_slice(&sum.to_le_bytes());
    header
}

fn split(image: &[u8]) -> Result<(&[u8; HEADER_BYTES], &[u8]), ImageError> {
    if image.first_chunk() != Some(&MAGIC) {
        return Err(ImageError::NotAnImage);
    }
    image.split_first_chunk().ok_or(ImageError::Truncated)
}

/// A table for four bits takes 64 bytes of flash, where one for eight takes 1 KiB.
static CRC_OF_NIBBLE: [u32; 16] = {
    let mut table = [0; 16];
    let mut step = 0;
    while step < 64 {
        let crc = if step < 16 { step as u32 } else { table[step % 16] };
        table[step % 16] = crc >> 1 ^ if crc & 1 == 1 { 0xedb8_8320 } else { 0 };
        step += 1;
    }
    table
};

fn checksum(fields: &[u8], payload: &[u8]) -> u32 {
    !update_crc(update_crc(!0, fields), payload)
}

fn update_crc(mut crc: u32, mut bytes: &[u8]) -> u32 {
    // Macros run this unoptimised, where a slice pattern is far cheaper than an iterator.
    while let [byte, rest @ ..] = bytes {
        crc ^= *byte as u32;
        crc = crc >> 4 ^ CRC_OF_NIBBLE[crc as usize & 15];
        crc = crc >> 4 ^ CRC_OF_NIBBLE[crc as usize & 15];
        bytes = rest;
    }
    crc
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> [u8; 20] {
        let mut image = [7; 20];
        image[..16].copy_from_slice(&header(Kind::Asb, &[7; 3]));
        image
    }

    #[test]
    fn the_checksum_is_crc_32() {
        assert_eq!(checksum(b"1234", b"56789"), 0xcbf4_3926);
    }

    #[test]
    fn an_image_opens_whatever_follows_it() {
        assert_eq!(open(&sample(), Kind::Asb), Ok(&[7; 3][..]));
        assert_eq!(open(&sample(), Kind::Fuse), Err(ImageError::OtherMachine));
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        for length in 0..19 {
            assert!(open(&sample()[..length], Kind::Asb).is_err());
        }
        for bit in 0..19 * 8 {
            let mut image = sample();
            image[bit / 8] ^= 1 << (bit % 8);
            assert!(open(&image, Kind::Asb).is_err());
        }
    }

    #[test]
    fn a_newer_version_is_named() {
        let mut image = sample();
        image[6] = 2;
        assert_eq!(open(&image, Kind::Asb), Err(ImageError::NewerVersion(2)));
    }
}
