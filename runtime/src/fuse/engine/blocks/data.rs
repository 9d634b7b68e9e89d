//! Random numbers, and the operations on lists and text that the hot loop leaves.

use super::Blocks;
use crate::fuse::engine::word::{Content, Word};
use crate::fuse::engine::{MAX_LIST_ITEMS, Outcome};
use crate::fuse::rules::number::BUFFER;
use crate::fuse::rules::{maths, text};

impl Blocks<'_> {
    pub(super) fn random_between(&mut self, from: Word, to: Word) -> f64 {
        let is_whole = |word: Word| match word.content() {
            Content::Number(number) => number.is_nan() || maths::floor(number) == number,
            _ => !self.engine.texts.text(word, &mut { BUFFER }).contains(&u16::from(b'.')),
        };
        let are_whole = is_whole(from) && is_whole(to);
        let (from, to) = (self.number(from), self.number(to));
        let (low, high) = if from <= to { (from, to) } else { (to, from) };
        if low == high {
            low
        } else if are_whole {
            low + maths::floor(self.engine.random() * (high + 1.0 - low))
        } else {
            self.engine.random() * (high - low) + low
        }
    }

    pub(super) fn contains(&mut self, whole: Word, part: Word) -> Outcome<bool> {
        let (mut first, mut second) = (BUFFER, BUFFER);
        let texts = &self.engine.texts;
        let (haystack, needle) = (texts.text(whole, &mut first), texts.text(part, &mut second));
        if let Some(found) = text::contains_short(haystack, needle) {
            return Ok(found);
        }
        self.engine.claim((haystack.len() + needle.len()).saturating_mul(4))?;
        let texts = &self.engine.texts;
        Ok(text::contains(texts.text(whole, &mut first), texts.text(part, &mut second)))
    }

    pub(super) fn item(&mut self, list: usize, position: Word) -> Word {
        let index = self.index(position, self.engine.lists[list].len());
        index.map_or(Word::EMPTY, |index| self.engine.lists[list][index])
    }

    pub(super) fn replace(&mut self, list: usize, position: Word, item: Word) {
        if let Some(index) = self.index(position, self.engine.lists[list].len()) {
            self.engine.lists[list][index] = item;
        }
    }

    pub(super) fn insert(&mut self, list: usize, position: Word, item: Word) -> Outcome {
        let length = self.engine.lists[list].len();
        if let Some(index) = self.index(position, length + 1).filter(|at| *at < MAX_LIST_ITEMS) {
            if length >= MAX_LIST_ITEMS {
                self.engine.lists[list].pop();
            }
            self.engine.reserve(1, |engine| &mut engine.lists[list])?;
            self.engine.lists[list].insert(index, item);
            self.engine.charge(length - index);
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, list: usize, position: Word) {
        let length = self.engine.lists[list].len();
        if let Some(index) = self.index(position, length) {
            self.engine.lists[list].remove(index);
            self.engine.charge(length - index);
        } else if position.is_text() && self.engine.texts.is(position, "all") {
            self.engine.lists[list].clear();
        }
    }

    pub(super) fn contents(&mut self, list: usize) -> Outcome<Word> {
        let engine = &mut *self.engine;
        let items = &engine.lists[list];
        let is_spaced = !items.iter().all(|item| matches!(item.content(), Content::Letter(_)));
        let lengths = items.iter().map(|item| engine.texts.length(*item) + usize::from(is_spaced));
        let length = lengths.fold(0, usize::saturating_add);
        engine.reserve_texts(1, length)?;
        engine.charge(length);
        let start = engine.texts.units.len();
        for (index, item) in engine.lists[list].iter().enumerate() {
            if is_spaced && index > 0 {
                engine.texts.units.push(u16::from(b' '));
            }
            engine.texts.push(*item);
        }
        Ok(engine.texts.finish(start))
    }

    /// The index that `position` means among `length` places.
    fn index(&mut self, position: Word, length: usize) -> Option<usize> {
        let is = |word: &str| position.is_text() && self.engine.texts.is(position, word);
        let position = if is("last") {
            length
        } else if is("random") || is("any") {
            1 + (self.engine.random() * length as f64) as usize
        } else {
            self.number(position) as usize
        };
        (1..=length).contains(&position).then(|| position - 1)
    }
}
