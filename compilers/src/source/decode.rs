//! From the bytes of a file, as editors save them, to text.

/// Text with the line ends that the file had.
pub(super) struct Decoded {
    pub text: String,
    /// The offset in `text` of each U+FFFD that stands for something invalid, and that thing's value.
    pub undecodable: Vec<(u32, u32)>,
}

/// Reads UTF-8, UTF-16 or UTF-32, without a byte-order mark. Whatever is invalid becomes U+FFFD.
pub fn decode_text(bytes: &[u8]) -> String {
    decode(bytes.to_vec()).text
}

pub(super) fn decode(mut bytes: Vec<u8>) -> Decoded {
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        // Without a mark, UTF-16 shows in the zero halves of the ASCII that source starts with.
        all @ [1..=0x7f, 0, 1..=0x7f, 0, ..] if all.len() % 2 == 0 => {
            return utf16(all, u16::from_le_bytes);
        }
        all @ [0, 1..=0x7f, 0, 1..=0x7f, ..] if all.len() % 2 == 0 => {
            return utf16(all, u16::from_be_bytes);
        }
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, undecodable: Vec::new() },
        Err(error) => collect(error.as_bytes().utf8_chunks().flat_map(|chunk| {
            let invalid = chunk.invalid().first().map(|byte| Err(u32::from(*byte)));
            chunk.valid().chars().map(Ok).chain(invalid)
        })),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().map(|pair| unit(*pair)))
        .map(|character| character.map_err(|error| u32::from(error.unpaired_surrogate())));
    collect(characters.chain(rest.first().map(|byte| Err(u32::from(*byte)))))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (quads, rest) = bytes.as_chunks();
    let characters = quads.iter().map(|quad| char::from_u32(unit(*quad)).ok_or(unit(*quad)));
    collect(characters.chain(rest.first().map(|byte| Err(u32::from(*byte)))))
}

fn collect(characters: impl Iterator<Item = Result<char, u32>>) -> Decoded {
    let mut decoded = Decoded { text: String::new(), undecodable: Vec::new() };
    for character in characters {
        if let Err(value) = character {
            decoded.undecodable.push((decoded.text.len() as u32, value));
        }
        decoded.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    decoded
}

#[cfg(test)]
mod tests {
    use super::decode_text;

    #[test]
    fn each_encoding_gives_the_same_text() {
        let cases: [(&[u8], &str); 9] = [
            (b"a\r\n\xc3\xa9", "a\r\né"),
            (b"\xef\xbb\xbfab", "ab"),
            (b"\xff\xfea\0\xe9\0", "aé"),
            (b"\xfe\xff\0a\0\xe9", "aé"),
            (b"a\0b\0", "ab"),
            (b"\0a\0b", "ab"),
            (b"\xff\xfe\0\0a\0\0\0", "a"),
            (b"caf\xe9\n", "caf\u{fffd}\n"),
            (b"\xff\xfea\0b", "a\u{fffd}"),
        ];
        for (bytes, text) in cases {
            assert_eq!(decode_text(bytes), text);
        }
    }
}
