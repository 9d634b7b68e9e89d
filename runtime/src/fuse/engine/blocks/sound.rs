//! Sounds, which the machine only tells the host about.

use super::Blocks;
use crate::fuse::Sound;
use crate::fuse::engine::word::Word;
use crate::fuse::rules::maths;
use crate::fuse::rules::number::BUFFER;

impl Blocks<'_> {
    pub(super) fn sound(&mut self, event: Sound<'_>) {
        self.host.sound(self.engine.sprite(self.program, self.engine.me), event);
    }

    /// Plays a sound by its name or, failing that, by its number.
    pub(super) fn play_sound(&mut self, choice: Word) {
        let target = self.target_of(self.engine.me);
        let sounds = &target.sounds;
        let texts = &self.engine.texts;
        let numbered = || {
            let index = maths::modulo(maths::floor(texts.parse(choice)) - 1.0, sounds.len() as f64);
            sounds.get(index as usize).filter(|_| index.is_finite())
        };
        let named = target.find_sound(texts.text(choice, &mut { BUFFER }));
        if let Some(name) = named.map(|index| &sounds[index]).or_else(numbered) {
            self.sound(Sound::Play(name));
        }
    }

    pub(super) fn set_volume(&mut self, volume: f64) {
        let volume = volume.clamp(0.0, 100.0);
        self.look().volume = volume;
        self.sound(Sound::Volume(volume));
    }

    pub(super) fn set_sound_effect(&mut self, name: Word, amount: Word, is_change: bool) {
        let Some(effect) = self.engine.texts.choice(name, &["pitch", "pan"]) else { return };
        let before = if is_change { self.look().sound_effects[effect] } else { 0.0 };
        let most = [360.0, 100.0][effect];
        let value = (before + self.number(amount)).clamp(-most, most);
        self.look().sound_effects[effect] = value;
        self.sound([Sound::Pitch(value), Sound::Pan(value)][effect]);
    }

    pub(super) fn clear_sound_effects(&mut self) {
        self.look().sound_effects = [0.0; 2];
        self.sound(Sound::Pitch(0.0));
        self.sound(Sound::Pan(0.0));
    }
}
