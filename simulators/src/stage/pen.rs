//! Pen strokes.

use assemble_runtime::fuse::Stroke;
use resvg::tiny_skia::{self, FillRule, LineCap, Paint, PathBuilder, Pixmap, Transform};

use super::placement::on_canvas;

type Point = (f64, f64);

/// The widest pen cannot reach the stage from this far off its centre.
const REACH: f64 = 1000.0;

pub(super) fn draw(layer: &mut Pixmap, stroke: &Stroke) {
    let Some(ends) = clip(stroke.from, stroke.to) else { return };
    // As in Scratch, the thin odd widths are moved to cover whole pixels.
    let nudge = if stroke.width == 1.0 || stroke.width == 3.0 { 0.5 } else { 0.0 };
    let [from, to] =
        ends.map(|(x, y)| on_canvas((x + nudge, y + nudge))).map(|(x, y)| (x as f32, y as f32));
    let [red, green, blue, opacity] = stroke.color;
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);

    let width = stroke.width as f32;
    let outline = if from == to {
        PathBuilder::from_circle(from.0, from.1, width / 2.0)
    } else {
        let mut line = PathBuilder::new();
        line.move_to(from.0, from.1);
        line.line_to(to.0, to.1);
        let nib = tiny_skia::Stroke { width, line_cap: LineCap::Round, ..Default::default() };
        line.finish().and_then(|line| line.stroke(&nib, 1.0))
    };
    if let Some(outline) = outline {
        layer.fill_path(&outline, &paint, FillRule::Winding, Transform::identity(), None);
    }
}

/// The part of a line that is within [`REACH`]. Single precision would bend one from far away.
fn clip(mut from: Point, mut to: Point) -> Option<[Point; 2]> {
    if ![from.0, from.1, to.0, to.1].iter().all(|coordinate| coordinate.is_finite()) {
        return None;
    }
    // Each pass cuts at the right, and then turns both ends by a quarter.
    for _ in 0..4 {
        let cut = |inner: Point, outer: Point| {
            (REACH, inner.1 + (outer.1 - inner.1) * ((REACH - inner.0) / (outer.0 - inner.0)))
        };
        match (from.0 > REACH, to.0 > REACH) {
            (true, true) => return None,
            (true, false) => from = cut(to, from),
            (false, true) => to = cut(from, to),
            (false, false) => {}
        }
        (from, to) = ((from.1, -from.0), (to.1, -to.0));
    }
    Some([from, to])
}
