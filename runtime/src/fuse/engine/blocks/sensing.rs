//! What a sprite can find out.

use super::Blocks;
use crate::fuse::engine::Outcome;
use crate::fuse::engine::instances::STAGE;
use crate::fuse::engine::threads::{Question, Status};
use crate::fuse::engine::word::Word;
use crate::fuse::key::NAMED;
use crate::fuse::rules::number::BUFFER;
use crate::fuse::{Key, Speech, Touch};

/// Scratch's distance to something that is not there.
const FAR: f64 = 10_000.0;

const DAY_MILLISECONDS: i64 = 86_400_000;
const DAYS_FROM_1970_TO_2000: f64 = 10_957.0;

impl Blocks<'_> {
    pub(super) fn ask(&mut self, question: Word) -> Outcome<Status> {
        self.speak(Speech::Ask, question)?;
        let engine = &mut *self.engine;
        engine.reserve(1, |engine| &mut engine.questions)?;
        let thread = engine.turn.map_or(0, |turn| turn.serial);
        engine.questions.push(Question {
            thread,
            instance: engine.me,
            address: engine.context.address,
        });
        Ok(Status::Asking)
    }

    pub(super) fn touching(&mut self, name: Word) -> bool {
        let what = if self.engine.texts.is(name, "_edge_") {
            Touch::Edge
        } else if self.engine.texts.is(name, "_mouse_") {
            Touch::Mouse
        } else if let Some(sprite) = self.engine.sprite_named(self.program, name) {
            Touch::Sprite(&self.target_of(sprite).name)
        } else {
            return false;
        };
        self.host.touches(self.engine.sprite(self.program, self.engine.me), what)
    }

    pub(super) fn touching_color(&mut self, own: Option<Word>, other: Word) -> bool {
        let opaque = |word: Word| {
            let [red, green, blue, _] = self.color(word);
            [red, green, blue]
        };
        let what = match own {
            Some(own) => Touch::ColorOnColor { own: opaque(own), other: opaque(other) },
            None => Touch::Color(opaque(other)),
        };
        self.host.touches(self.engine.sprite(self.program, self.engine.me), what)
    }

    pub(super) fn distance_to(&mut self, name: Word) -> f64 {
        let Some(to) = self.place_of(name).filter(|_| self.engine.me != STAGE) else { return FAR };
        let (x, y) = self.position();
        let (dx, dy) = (x - to.0, y - to.1);
        libm::sqrt(dx * dx + dy * dy)
    }

    pub(super) fn is_key_pressed(&self, word: Word) -> bool {
        let (texts, keys) = (&self.engine.texts, &self.engine.keys);
        if keys.is_empty() || texts.is(word, "any") {
            return !keys.is_empty();
        }
        let key = match word.float() {
            32.0 => Some(Key::Space),
            37.0 => Some(Key::Left),
            38.0 => Some(Key::Up),
            39.0 => Some(Key::Right),
            40.0 => Some(Key::Down),
            code @ 48.0..=90.0 => Some(Key::Character(char::from(code as u8))),
            _ => NAMED.iter().find(|(_, name)| texts.is(word, name)).map(|(key, _)| *key),
        };
        let first = || {
            let unit = *texts.text(word, &mut { BUFFER }).first()?;
            char::from_u32(u32::from(unit)).map(Key::Character)
        };
        key.or_else(first).is_some_and(|key| keys.contains(&key.plain()))
    }

    pub(super) fn property_of(&mut self, owner: Word, property: Word) -> Outcome<Word> {
        let is_stage = self.engine.texts.is(owner, "_stage_");
        let owner =
            if is_stage { Some(STAGE) } else { self.engine.sprite_named(self.program, owner) };
        let Some(owner) = owner else { return Ok(Word::ZERO) };

        let is = |name: &str| self.engine.texts.is(property, name);
        let [number, name] =
            if is_stage { ["backdrop #", "backdrop name"] } else { ["costume #", "costume name"] };
        if is(number) || is(name) {
            return self.costume_of(owner, is(number));
        }
        let look = &self.engine.instances[owner].look;
        let numbers = [
            ("volume", look.volume),
            ("x position", look.x),
            ("y position", look.y),
            ("direction", look.direction),
            ("size", look.size),
        ];
        let numbers = if is_stage { &numbers[..1] } else { &numbers };
        if let Some((_, number)) = numbers.iter().find(|(name, _)| is(name)) {
            return Ok(Word::number(*number));
        }
        let index =
            self.target_of(owner).find_variable(self.engine.texts.text(property, &mut { BUFFER }));
        Ok(index.map_or(Word::ZERO, |index| self.engine.variables_of(self.program, owner)[index]))
    }

    pub(super) fn current(&mut self, name: Word) -> f64 {
        let time = self.host.unix_time();
        let (days, second) =
            (time.div_euclid(DAY_MILLISECONDS), time.rem_euclid(DAY_MILLISECONDS) / 1000);
        let (year, month, date) = civil_date(days);
        // 1970 began on a Thursday, and Sunday is 1.
        let weekday = (days + 4).rem_euclid(7) + 1;
        let names = ["year", "month", "date", "dayofweek", "hour", "minute", "second"];
        let parts = [year, month, date, weekday, second / 3600, second / 60 % 60, second % 60];
        self.engine.texts.choice(name, &names).map_or(0.0, |index| parts[index] as f64)
    }

    pub(super) fn days_since_2000(&mut self) -> f64 {
        self.host.unix_time() as f64 / DAY_MILLISECONDS as f64 - DAYS_FROM_1970_TO_2000
    }
}

/// The Gregorian year, month and date of a day counted from 1970.
fn civil_date(days: i64) -> (i64, i64, i64) {
    const CYCLE_DAYS: i64 = 146_097;
    let (mut year, mut day) =
        (1970 + 400 * days.div_euclid(CYCLE_DAYS), days.rem_euclid(CYCLE_DAYS));
    let leap = |year: i64| i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    while day >= 365 + leap(year) {
        day -= 365 + leap(year);
        year += 1;
    }
    let mut month = 1;
    for length in [31, 28 + leap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day < length {
            break;
        }
        day -= length;
        month += 1;
    }
    (year, month, day + 1)
}
