//! Speech, costumes, size, effects and layers.

use super::Blocks;
use crate::fuse::code::Hat;
use crate::fuse::engine::Outcome;
use crate::fuse::engine::instances::STAGE;
use crate::fuse::engine::word::{Content, Word};
use crate::fuse::rules::maths;
use crate::fuse::rules::number::BUFFER;
use crate::fuse::{FaultKind, Speech};

/// In the order of [`Effect`](crate::fuse::Effect).
const EFFECTS: [&str; 7] =
    ["color", "fisheye", "whirl", "pixelate", "mosaic", "brightness", "ghost"];

impl Blocks<'_> {
    pub(super) fn speak(&mut self, kind: Speech, word: Word) -> Outcome {
        let text = self.string(word)?;
        self.engine.redraw |= kind != Speech::Ask && !text.is_empty() && self.look().visible;
        let sprite = self.engine.sprite(self.program, self.engine.me);
        self.host.speak(sprite, kind, &text).map_err(|_| FaultKind::Output)
    }

    pub(super) fn costume_of(&mut self, instance: usize, as_number: bool) -> Outcome<Word> {
        let index = self.engine.instances[instance].look.costume as usize;
        if as_number {
            return Ok(Word::count(index + 1));
        }
        self.engine.new_text(&self.target_of(instance).costumes[index].name)
    }

    pub(super) fn switch_costume(&mut self, choice: Word) {
        self.choose_costume(self.engine.me, choice, ["next costume", "previous costume"]);
    }

    /// With no choice, it switches to the next one.
    pub(super) fn switch_backdrop(&mut self, choice: Option<Word>) -> Outcome {
        let backdrops = &self.target_of(STAGE).costumes;
        match choice {
            None => self.step_costume(STAGE, 1.0),
            Some(choice) => {
                let found =
                    self.choose_costume(STAGE, choice, ["next backdrop", "previous backdrop"]);
                if !found && backdrops.len() > 1 && self.engine.texts.is(choice, "random backdrop")
                {
                    let step = maths::floor(self.engine.random() * (backdrops.len() - 1) as f64);
                    self.step_costume(STAGE, 1.0 + step);
                }
            }
        }
        let current = &backdrops[self.engine.instances[STAGE].look.costume as usize];
        self.engine.start_named(self.program, Hat::Backdrop, &current.name)
    }

    pub(super) fn step_costume(&mut self, instance: usize, step: f64) {
        self.wear(instance, f64::from(self.engine.instances[instance].look.costume) + step);
    }

    /// Says whether `choice` meant a costume.
    fn choose_costume(
        &mut self,
        instance: usize,
        choice: Word,
        [next, previous]: [&str; 2],
    ) -> bool {
        let target = self.target_of(instance);
        let texts = &self.engine.texts;
        if let Content::Number(number) = choice.content() {
            self.wear(instance, number - 1.0);
        } else if let Some(index) = target.find_costume(texts.text(choice, &mut { BUFFER })) {
            self.wear(instance, index as f64);
        } else if texts.is(choice, next) {
            self.step_costume(instance, 1.0);
        } else if texts.is(choice, previous) {
            self.step_costume(instance, -1.0);
        } else if !texts.parse(choice).is_nan() {
            self.wear(instance, texts.parse(choice) - 1.0);
        } else {
            return false;
        }
        true
    }

    fn wear(&mut self, instance: usize, index: f64) {
        let count = self.target_of(instance).costumes.len() as u32;
        // What is not finite wraps to NaN, which becomes 0.
        let index = maths::modulo(maths::round(index), f64::from(count)) as u32;
        self.change_look(instance, |look| look.costume = index.min(count - 1));
    }

    pub(super) fn resize(&mut self, size: f64) {
        self.change_sprite(|look| look.size = size.max(0.0));
    }

    pub(super) fn set_effect(&mut self, name: Word, amount: Word, is_change: bool) {
        let Some(effect) = self.engine.texts.choice(name, &EFFECTS) else { return };
        let value = self.number(amount) + if is_change { self.look().effects[effect] } else { 0.0 };
        let value = match EFFECTS[effect] {
            "ghost" => value.clamp(0.0, 100.0),
            "brightness" => value.clamp(-100.0, 100.0),
            _ => value,
        };
        self.change_look(self.engine.me, |look| look.effects[effect] = value);
    }

    pub(super) fn change_layer(&mut self, is_forward: bool, places: f64) {
        let engine = &mut *self.engine;
        if engine.me != STAGE {
            let from = engine.layer_of(engine.me);
            let to = (from as f64 + if is_forward { places } else { -places }) as usize;
            let moved = engine.layers.remove(from);
            engine.layers.insert(to.min(engine.layers.len()).max(1), moved);
            engine.charge(engine.layers.len());
        }
    }
}
