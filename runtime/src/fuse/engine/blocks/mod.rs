//! The instructions that may allocate, call the host or end a turn.

mod data;
mod looks;
mod motion;
mod pen;
mod sensing;
mod sound;

use alloc::string::String;

pub(super) use pen::PenState;

use super::instances::{Look, STAGE};
use super::threads::{Interval, Status};
use super::word::Word;
use super::{Engine, Outcome};
use crate::fuse::code::{Hat, Instruction, Op, Operand};
use crate::fuse::program::{Program, Target};
use crate::fuse::rules::maths;
use crate::fuse::rules::number::BUFFER;
use crate::fuse::{FaultKind, Host, Pen, Sound, Speech};

/// An opcode is quoted in a fault up to this many characters.
const MAX_QUOTED: usize = 100;

pub(super) struct Blocks<'a> {
    pub engine: &'a mut Engine,
    pub program: &'a Program,
    pub host: &'a mut dyn Host,
}

impl<'a> Blocks<'a> {
    /// Runs an instruction that [`Engine::interpret`] left. If the turn ends, it gives the status.
    pub fn run(&mut self, &Instruction { op, operands }: &Instruction) -> Outcome<Option<Status>> {
        let mut inputs = [Word::EMPTY; 3];
        let (mut count, mut list) = (0, 0);
        for (operand, kind) in operands.into_iter().zip(op.operands()) {
            if *kind == Operand::In {
                inputs[count] = self.engine.registers[operand as usize];
                self.engine.fuel -= self.engine.texts.cost(inputs[count]);
                count += 1;
            } else if *kind == Operand::List {
                list = operand as usize;
            }
        }
        if op.operands().first() == Some(&Operand::Out) {
            self.engine.registers[operands[0] as usize] = self.report(op, list, inputs)?;
            return Ok(None);
        }
        self.command(op, list, inputs)
    }

    fn report(&mut self, op: Op, list: usize, [a, b, _]: [Word; 3]) -> Outcome<Word> {
        Ok(match op {
            Op::Random => Word::number(self.random_between(a, b)),
            Op::Contains => Word::bool(self.contains(a, b)?),
            Op::Item => self.item(list, a),
            Op::Contents => self.contents(list)?,
            Op::X => Word::number(motion::tidy(self.look().x)),
            Op::Y => Word::number(motion::tidy(self.look().y)),
            Op::Direction => Word::number(self.look().direction),
            Op::Size => Word::number(maths::round(self.look().size)),
            Op::Costume => self.costume_of(self.engine.me, self.engine.texts.is(a, "number"))?,
            Op::Backdrop => self.costume_of(STAGE, self.engine.texts.is(a, "number"))?,
            Op::Volume => Word::number(self.look().volume),
            Op::Touching => Word::bool(self.touching(a)),
            Op::TouchingColor => Word::bool(self.touching_color(None, a)),
            Op::ColorTouchingColor => Word::bool(self.touching_color(Some(a), b)),
            Op::DistanceTo => Word::number(self.distance_to(a)),
            Op::Answer => self.engine.answer,
            Op::KeyPressed => Word::bool(self.is_key_pressed(a)),
            Op::Timer => Word::number((self.engine.clock - self.engine.timer_start) / 1000.0),
            Op::Of => self.property_of(a, b)?,
            Op::Current => Word::number(self.current(a)),
            Op::DaysSince2000 => Word::number(self.days_since_2000()),
            _ => Word::EMPTY,
        })
    }

    fn command(&mut self, op: Op, list: usize, [a, b, c]: [Word; 3]) -> Outcome<Option<Status>> {
        let (program, me) = (self.program, self.engine.me);
        let Look { x, y, direction, size, volume, .. } = self.engine.instances[me].look;
        match op {
            Op::Unknown => {
                self.engine.unknown_opcode = self.string(a)?.chars().take(MAX_QUOTED).collect();
                return Err(FaultKind::UnknownOpcode);
            }
            Op::Replace => self.replace(list, a, b),
            Op::Insert => self.insert(list, a, b)?,
            Op::Remove => self.remove(list, a),

            Op::Wait => return Ok(self.wait(self.number(a))),
            Op::Park => return Ok(Some(Status::UNTIL_NEXT_FRAME)),
            Op::Broadcast => _ = self.engine.start_hats(program, Hat::Message, a, 0)?,
            Op::BroadcastAwait => {
                let wait = self.engine.new_serial();
                let any = self.engine.start_hats(program, Hat::Message, a, wait)?;
                return Ok(any.then_some(Status::Awaiting { wait, is_parked: false }));
            }
            Op::StopAll => {
                self.engine.stop_all(program);
                self.sound(Sound::StopAll);
                return Ok(Some(Status::Finished));
            }
            Op::StopOthers => {
                self.engine.finish_threads_of(me, self.engine.turn.map(|turn| turn.serial));
            }
            Op::Clone if self.engine.texts.is(a, "_myself_") => {
                self.engine.create_clone(program, me)?;
            }
            Op::Clone => {
                if let Some(sprite) = self.engine.sprite_named(program, a) {
                    self.engine.create_clone(program, sprite)?;
                }
            }
            Op::DeleteClone if me >= program.targets.len() => {
                self.engine.delete_clone(program, me);
                return Ok(Some(Status::Finished));
            }

            Op::MoveSteps => self.move_steps(self.number(a)),
            Op::TurnRight => self.point(direction + self.number(a)),
            Op::TurnLeft => self.point(direction - self.number(a)),
            Op::SetXY => self.move_to((self.number(a), self.number(b))),
            Op::SetX => self.move_to((self.number(a), y)),
            Op::SetY => self.move_to((x, self.number(a))),
            Op::ChangeX => self.move_to((x + self.number(a), y)),
            Op::ChangeY => self.move_to((x, y + self.number(a))),
            Op::GoTo => self.destination(a).into_iter().for_each(|point| self.move_to(point)),
            Op::Glide => return Ok(self.glide(self.number(a), (self.number(b), self.number(c)))),
            Op::GlideTo => {
                return Ok(self.destination(b).and_then(|to| self.glide(self.number(a), to)));
            }
            Op::Point => self.point(self.number(a)),
            Op::PointTowards => self.point_towards(a),
            Op::Bounce => self.bounce(),
            Op::SetRotationStyle => self.set_rotation_style(a),

            Op::Say => self.speak(Speech::Say, a)?,
            Op::Think => self.speak(Speech::Think, a)?,
            Op::SayFor | Op::ThinkFor => {
                self.speak(if op == Op::SayFor { Speech::Say } else { Speech::Think }, a)?;
                return Ok(Some(Status::Parked(self.engine.clock + 1000.0 * self.number(b))));
            }
            Op::SwitchCostume => self.switch_costume(a),
            Op::NextCostume => self.step_costume(me, 1.0),
            Op::SwitchBackdrop => self.switch_backdrop(Some(a))?,
            Op::NextBackdrop => self.switch_backdrop(None)?,
            Op::SetSize => self.resize(self.number(a)),
            Op::ChangeSize => self.resize(size + self.number(a)),
            Op::Show | Op::Hide => self.change_sprite(|look| look.visible = op == Op::Show),
            Op::SetEffect | Op::ChangeEffect => self.set_effect(a, b, op == Op::ChangeEffect),
            Op::ClearEffects => self.change_look(me, |look| look.effects = [0.0; 7]),
            Op::SetLayer => self.change_layer(self.engine.texts.is(a, "front"), f64::INFINITY),
            Op::ChangeLayer => {
                self.change_layer(self.engine.texts.is(a, "forward"), self.number(b))
            }

            Op::PlaySound => self.play_sound(a),
            Op::StopSounds => self.sound(Sound::StopAll),
            Op::SetSoundEffect | Op::ChangeSoundEffect => {
                self.set_sound_effect(a, b, op == Op::ChangeSoundEffect);
                return Ok(Some(Status::UNTIL_NEXT_FRAME));
            }
            Op::ClearSoundEffects => self.clear_sound_effects(),
            Op::SetVolume | Op::ChangeVolume => {
                self.set_volume(self.number(a) + if op == Op::SetVolume { 0.0 } else { volume });
                return Ok(Some(Status::UNTIL_NEXT_FRAME));
            }

            Op::Ask => return self.ask(a).map(Some),
            Op::ResetTimer => self.engine.timer_start = self.engine.clock,

            Op::PenClear | Op::Stamp => {
                self.engine.redraw = true;
                let stamp = Pen::Stamp(self.engine.sprite(program, me));
                self.host.pen(if op == Op::Stamp { stamp } else { Pen::Clear });
            }
            Op::PenDown => self.lower_pen(),
            Op::PenUp => self.pen().is_down = false,
            Op::SetPenColor => self.set_pen_color(a),
            Op::SetPenSize | Op::ChangePenSize => self.set_pen_size(a, op == Op::ChangePenSize),
            Op::SetPenParam | Op::ChangePenParam => {
                self.set_pen_parameter(a, b, op == Op::ChangePenParam);
            }
            _ => {}
        }
        Ok(None)
    }

    fn wait(&mut self, seconds: f64) -> Option<Status> {
        self.engine.redraw = true;
        let time = Interval { start: self.engine.clock, length: 1000.0 * seconds };
        (seconds > 0.0 || self.engine.context.warp == 0).then_some(Status::Waiting(time))
    }

    fn number(&self, word: Word) -> f64 {
        self.engine.texts.number(word)
    }

    /// The text of `word` as UTF-8, counted against the memory limit.
    fn string(&mut self, word: Word) -> Outcome<String> {
        let mut buffer = BUFFER;
        let characters = |units: &[u16]| -> usize {
            char::decode_utf16(units.iter().copied()).map(|it| it.map_or(3, char::len_utf8)).sum()
        };
        let bytes = characters(self.engine.texts.text(word, &mut buffer));
        self.engine.claim(bytes)?;
        let mut string = String::new();
        string.try_reserve_exact(bytes).map_err(|_| FaultKind::OutOfMemory)?;
        let decoded = char::decode_utf16(self.engine.texts.text(word, &mut buffer).iter().copied());
        string.extend(decoded.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)));
        Ok(string)
    }

    fn look(&mut self) -> &mut Look {
        &mut self.engine.instances[self.engine.me].look
    }

    fn target_of(&self, instance: usize) -> &'a Target {
        &self.program.targets[self.engine.instances[instance].target]
    }

    /// A change that can be seen asks for a redraw.
    fn change_look(&mut self, instance: usize, change: impl FnOnce(&mut Look)) {
        let look = &mut self.engine.instances[instance].look;
        change(look);
        self.engine.redraw |= look.visible;
    }

    /// For what the stage does not have.
    fn change_sprite(&mut self, change: impl FnOnce(&mut Look)) {
        if self.engine.me != STAGE {
            self.change_look(self.engine.me, change);
        }
    }
}
