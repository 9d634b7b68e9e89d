//! Position and direction.

use core::f64::consts::PI;

use super::Blocks;
use crate::fuse::engine::instances::STAGE;
use crate::fuse::engine::threads::{Interval, Status};
use crate::fuse::engine::word::Word;
use crate::fuse::rules::maths;
use crate::fuse::{Bounds, RotationStyle};

const HALF_WIDTH: f64 = 240.0;
const HALF_HEIGHT: f64 = 180.0;

type Point = (f64, f64);

/// Hides the rounding errors of moving at an angle.
pub(super) fn tidy(coordinate: f64) -> f64 {
    let whole = maths::round(coordinate);
    if (coordinate - whole).abs() < 1e-9 { whole } else { coordinate }
}

/// A step of 1 in `direction`.
fn heading(direction: f64) -> Point {
    let angle = (90.0 - direction) * PI / 180.0;
    (libm::cos(angle), libm::sin(angle))
}

impl Blocks<'_> {
    pub(super) fn position(&self) -> Point {
        let look = &self.engine.instances[self.engine.me].look;
        (look.x, look.y)
    }

    pub(super) fn move_to(&mut self, to: Point) {
        let from = self.position();
        self.change_sprite(|look| (look.x, look.y) = to);
        if self.pen().is_down && self.engine.me != STAGE {
            self.draw(from, to);
        }
    }

    pub(super) fn move_steps(&mut self, steps: f64) {
        let ((x, y), (dx, dy)) = (self.position(), heading(self.look().direction));
        self.move_to((x + steps * dx, y + steps * dy));
    }

    pub(super) fn point(&mut self, direction: f64) {
        if direction.is_finite() {
            self.change_sprite(|look| look.direction = maths::wrap_direction(direction));
        }
    }

    pub(super) fn point_towards(&mut self, name: Word) {
        if self.engine.texts.is(name, "_random_") {
            let direction = maths::round(self.engine.random() * 360.0) - 180.0;
            self.point(direction);
        } else if let Some(to) = self.place_of(name) {
            let (x, y) = self.position();
            self.point(90.0 - libm::atan2(to.1 - y, to.0 - x) * 180.0 / PI);
        }
    }

    pub(super) fn set_rotation_style(&mut self, name: Word) {
        if let Some((style, _)) =
            RotationStyle::ALL.iter().find(|it| self.engine.texts.is(name, it.1))
        {
            self.change_sprite(|look| look.rotation_style = *style);
        }
    }

    /// Where the mouse or a sprite is.
    pub(super) fn place_of(&mut self, name: Word) -> Option<Point> {
        if self.engine.texts.is(name, "_mouse_") {
            return Some((0.0, 0.0));
        }
        let sprite = self.engine.sprite_named(self.program, name)?;
        Some(self.engine.sprite(self.program, sprite).position())
    }

    pub(super) fn destination(&mut self, name: Word) -> Option<Point> {
        if !self.engine.texts.is(name, "_random_") {
            return self.place_of(name);
        }
        let mut within = |half: f64| maths::round(2.0 * half * (self.engine.random() - 0.5));
        Some((within(HALF_WIDTH), within(HALF_HEIGHT)))
    }

    pub(super) fn glide(&mut self, seconds: f64, to: Point) -> Option<Status> {
        if seconds <= 0.0 {
            self.move_to(to);
            return None;
        }
        let time = Interval { start: self.engine.clock, length: 1000.0 * seconds };
        let from = self.position();
        let is_warp = self.engine.context.warp > 0;
        Some(if is_warp {
            self.glide_on(time, from, to)
        } else {
            Status::Gliding { time, from, to }
        })
    }

    /// A later turn of a glide.
    pub fn glide_on(&mut self, time: Interval, from: Point, to: Point) -> Status {
        if let Some(part) = time.part_gone(self.engine.clock) {
            self.move_to((from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1)));
            Status::Gliding { time, from, to }
        } else {
            self.move_to(to);
            Status::Ready
        }
    }

    /// Turns away from an edge that the sprite has reached, and steps back onto the stage.
    pub(super) fn bounce(&mut self) {
        let Some(bounds) = self.bounds() else { return };
        let (mut dx, mut dy) = heading(self.look().direction);
        // A sprite that runs along an edge must still leave it.
        let away = |speed: f64| speed.abs().max(0.2);
        if bounds.left <= -HALF_WIDTH {
            dx = away(dx);
        } else if bounds.top >= HALF_HEIGHT {
            dy = -away(dy);
        } else if bounds.right >= HALF_WIDTH {
            dx = -away(dx);
        } else if bounds.bottom <= -HALF_HEIGHT {
            dy = away(dy);
        } else {
            return;
        }
        self.point(90.0 - libm::atan2(dy, dx) * 180.0 / PI);

        let Bounds { left, right, bottom, top } = self.bounds().unwrap_or(bounds);
        let back = |low: f64, high: f64, half: f64| (-half - low).max(0.0) + (half - high).min(0.0);
        let (x, y) = self.position();
        self.move_to((x + back(left, right, HALF_WIDTH), y + back(bottom, top, HALF_HEIGHT)));
    }

    fn bounds(&mut self) -> Option<Bounds> {
        let sprite = self.engine.sprite(self.program, self.engine.me);
        if sprite.is_stage() { None } else { self.host.bounds(sprite) }
    }
}
