//! Where a costume lands on the stage.

use std::rc::Rc;

use assemble_runtime::fuse::{Effect, RotationStyle, Sprite};
use resvg::tiny_skia::{
    ColorU8, FilterQuality, IntRect, Paint, Pattern, Pixmap, Rect, SpreadMode, Transform,
};

use super::shape::Raster;
use super::{HEIGHT, WIDTH};

/// Beyond this, one pixel of a costume covers the stage many times.
const MAX_SCALE: f64 = 1e4;

/// All that decides how a sprite is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pose {
    pub shape: usize,
    center: (f64, f64),
    position: (f64, f64),
    pub scale: f64,
    /// The sine and cosine of its clockwise turn.
    turn: (f64, f64),
    is_mirrored: bool,
    opacity: f32,
}

impl Pose {
    pub fn of(sprite: Sprite<'_>, shape: usize) -> Self {
        let style = sprite.rotation_style();
        let degrees =
            if style == RotationStyle::AllAround { sprite.direction() - 90.0 } else { 0.0 };
        // A quarter turn must give exact zeros, or edges would blur.
        let exact = |ratio: f64| (ratio * 1e12).round() / 1e12;
        Self {
            shape,
            center: sprite.costume().center(),
            position: sprite.position(),
            scale: (sprite.size() / 100.0).clamp(0.0, MAX_SCALE),
            turn: (exact(degrees.to_radians().sin()), exact(degrees.to_radians().cos())),
            is_mirrored: style == RotationStyle::LeftRight && sprite.direction() < 0.0,
            opacity: 1.0 - sprite.effect(Effect::Ghost) as f32 / 100.0,
        }
    }

    /// Where a point of the costume, whose y is down, is on the stage, whose y is up.
    pub fn on_stage(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let (sine, cosine) = self.turn;
        let right = (x - self.center.0) * if self.is_mirrored { -self.scale } else { self.scale };
        let up = (self.center.1 - y) * self.scale;
        (self.position.0 + right * cosine + up * sine, self.position.1 + up * cosine - right * sine)
    }
}

/// From the stage's coordinates to those of its picture.
pub(super) fn on_canvas((x, y): (f64, f64)) -> (f64, f64) {
    (x + f64::from(WIDTH / 2), f64::from(HEIGHT / 2) - y)
}

/// A raster in a pose.
pub(super) struct Placed {
    raster: Rc<Raster>,
    to_canvas: Transform,
    from_canvas: Transform,
    opacity: f32,
    /// The pixels of the stage that it may cover.
    pub pixels: IntRect,
}

impl Placed {
    pub fn new(pose: Pose, raster: Rc<Raster>) -> Option<Self> {
        let at = |x: u32, y: u32| {
            on_canvas(pose.on_stage((f64::from(x) / raster.scale, f64::from(y) / raster.scale)))
        };
        let (origin, across, down) = (at(0, 0), at(1, 0), at(0, 1));
        let terms = [
            across.0 - origin.0,
            across.1 - origin.1,
            down.0 - origin.0,
            down.1 - origin.1,
            origin.0,
            origin.1,
        ];
        let [a, b, c, d, e, f] = terms.map(|term| term as f32);
        let to_canvas = Some(Transform::from_row(a, b, c, d, e, f)).filter(Transform::is_finite)?;

        let (width, height) = (raster.pixels.width(), raster.pixels.height());
        let corners = [origin, at(width, 0), at(0, height), at(width, height)];
        let extent = |along: [f64; 4], most: u32| {
            let ends = [
                along.into_iter().fold(f64::MAX, f64::min).floor(),
                along.into_iter().fold(f64::MIN, f64::max).ceil(),
            ];
            ends.map(|end| end.clamp(0.0, f64::from(most)) as i32)
        };
        let [left, right] = extent(corners.map(|corner| corner.0), WIDTH);
        let [top, bottom] = extent(corners.map(|corner| corner.1), HEIGHT);
        let pixels = IntRect::from_ltrb(left, top, right, bottom)?;
        Some(Self {
            raster,
            to_canvas,
            from_canvas: to_canvas.invert()?,
            opacity: pose.opacity,
            pixels,
        })
    }

    pub fn draw(&self, canvas: &mut Pixmap, shift: Transform) {
        let Transform { sx, kx, .. } = self.to_canvas;
        let is_crisp = self.raster.is_bitmap && sx * kx == 0.0 && (sx + kx).abs() >= 1.0;
        let quality = if is_crisp { FilterQuality::Nearest } else { FilterQuality::Bilinear };
        let pixels = self.raster.pixels.as_ref();
        let shader =
            Pattern::new(pixels, SpreadMode::Pad, quality, self.opacity, Transform::identity());
        // A costume that fills its box has no clear border to soften a slanted edge.
        let paint = Paint { shader, anti_alias: sx * kx != 0.0, ..Paint::default() };
        if let Some(whole) =
            Rect::from_xywh(0.0, 0.0, pixels.width() as f32, pixels.height() as f32)
        {
            canvas.fill_rect(whole, &paint, self.to_canvas.post_concat(shift), None);
        }
    }

    /// Its colour at the centre of a pixel of the stage, unless it is clear there. Being a ghost
    /// makes no difference.
    pub fn color_at(&self, x: i32, y: i32) -> Option<ColorU8> {
        let Transform { sx, kx, ky, sy, tx, ty } = self.from_canvas;
        let (x, y) = (x as f32 + 0.5, y as f32 + 0.5);
        let (column, row) = (sx * x + kx * y + tx, ky * x + sy * y + ty);
        let pixels = &self.raster.pixels;
        let is_inside = (0.0..pixels.width() as f32).contains(&column)
            && (0.0..pixels.height() as f32).contains(&row);
        let pixel = if is_inside { pixels.pixel(column as u32, row as u32)? } else { return None };
        (pixel.alpha() > 0).then(|| pixel.demultiply())
    }
}
