//! Touching, by the pixels of costumes. As in Scratch, only what is on the stage can touch.

use assemble_runtime::fuse::{Bounds, Sprite, Touch};
use resvg::tiny_skia::{ColorU8, IntRect};

use super::placement::Placed;
use super::{HEIGHT, Stage, WIDTH, blank};

/// The bits of red, green and blue that Scratch compares.
const TOUCHED_BITS: [u8; 3] = [0xf8, 0xf8, 0xf0];
const OWN_BITS: [u8; 3] = [0xfc; 3];

impl Stage {
    /// The box around the visible part of a sprite's costume. An empty one is a point.
    pub fn bounds(&mut self, sprite: Sprite<'_>) -> Bounds {
        let point = |(x, y): (f64, f64)| Bounds { left: x, right: x, bottom: y, top: y };
        let around = self.pose(sprite).and_then(|pose| {
            let outline = self.shapes[pose.shape].outline(&mut self.cached_pixels).iter();
            outline.map(|corner| point(pose.on_stage(*corner))).reduce(|a, b| Bounds {
                left: a.left.min(b.left),
                right: a.right.max(b.right),
                bottom: a.bottom.min(b.bottom),
                top: a.top.max(b.top),
            })
        });
        around.unwrap_or(point(sprite.position()))
    }

    pub fn touches(&mut self, sprite: Sprite<'_>, what: Touch<'_>) -> bool {
        let (half_width, half_height) = (WIDTH as i32 / 2, HEIGHT as i32 / 2);
        if what == Touch::Edge {
            let Bounds { left, right, bottom, top } = self.bounds(sprite);
            return right.max(-left) > half_width.into() || top.max(-bottom) > half_height.into();
        }
        let Some(own) = self.pose(sprite).and_then(|pose| self.place(pose)) else { return false };
        let others = sprite.scene().filter(|other| other.id() != sprite.id() && other.is_visible());
        match what {
            Touch::Mouse => own.color_at(half_width, half_height).is_some(),
            Touch::Sprite(name) if sprite.is_visible() => others
                .filter(|other| !other.is_stage() && other.name() == name)
                .filter_map(|other| self.pose(other).and_then(|pose| self.place(pose)))
                .any(|other| overlap(&own, &other)),
            Touch::Color(color) => self.touches_color(&own, None, color, others),
            Touch::ColorOnColor { own: part, other } => {
                self.touches_color(&own, Some(part), other, others)
            }
            _ => false,
        }
    }

    fn touches_color<'a>(
        &mut self,
        own: &Placed,
        part: Option<[u8; 3]>,
        color: [u8; 3],
        others: impl Iterator<Item = Sprite<'a>>,
    ) -> bool {
        let mut behind = blank(own.pixels.width(), own.pixels.height());
        self.paint(&self.view(others), &mut behind, (own.pixels.left(), own.pixels.top()));
        pixels_of(own.pixels).zip(behind.pixels()).any(|((x, y), behind)| {
            is_like(behind.demultiply(), color, TOUCHED_BITS)
                && own
                    .color_at(x, y)
                    .is_some_and(|own| part.is_none_or(|part| is_like(own, part, OWN_BITS)))
        })
    }
}

fn overlap(a: &Placed, b: &Placed) -> bool {
    let mut shared = a.pixels.intersect(&b.pixels).into_iter().flat_map(pixels_of);
    shared.any(|(x, y)| a.color_at(x, y).is_some() && b.color_at(x, y).is_some())
}

/// Row by row.
fn pixels_of(area: IntRect) -> impl Iterator<Item = (i32, i32)> {
    (area.top()..area.bottom()).flat_map(move |y| (area.left()..area.right()).map(move |x| (x, y)))
}

fn is_like(found: ColorU8, wanted: [u8; 3], bits: [u8; 3]) -> bool {
    let found = [found.red(), found.green(), found.blue()];
    (0..3).all(|channel| (found[channel] ^ wanted[channel]) & bits[channel] == 0)
}
