//! `--key`: the keys that are down in each frame.

use std::collections::BTreeMap;

use assemble_runtime::fuse::Key;

#[derive(Default)]
pub(crate) struct KeyScript(BTreeMap<u64, Vec<Key>>);

impl KeyScript {
    pub fn new(presses: &[(u64, Key)]) -> Self {
        let mut keys: BTreeMap<u64, Vec<Key>> = BTreeMap::new();
        for (frame, key) in presses {
            keys.entry(*frame).or_default().push(*key);
        }
        Self(keys)
    }

    pub fn down_in(&self, frame: u64) -> &[Key] {
        self.0.get(&frame).map_or(&[], Vec::as_slice)
    }

    pub fn has_any_from(&self, frame: u64) -> bool {
        self.first_from(frame).is_some()
    }

    /// The first frame, from `frame` on, in which a key is down.
    pub fn first_from(&self, frame: u64) -> Option<u64> {
        self.0.range(frame..).next().map(|(frame, _)| *frame)
    }
}

pub(super) fn parse_key(text: &str) -> Result<(u64, Key), String> {
    let (frame, name) = text.split_once(':').ok_or("write it as FRAME:NAME, such as 3:space")?;
    let frame = frame.parse().map_err(|_| "the frame is a whole number, counted from 0")?;
    Ok((frame, name.parse().map_err(|error| format!("{error}"))?))
}
