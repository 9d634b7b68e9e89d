//! A costume as pixels, at the scales that it is needed at, and as an outline.

use std::collections::HashMap;
use std::rc::Rc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::Tree;

use super::blank;
use super::picture::Picture;

/// A drawing is not rasterised larger than this, however large its sprite is.
const MAX_RASTER_SIDE: f64 = 2048.0;

/// A drawing's outline is taken from a raster about this large, or at its own size if that is more.
const OUTLINE_SIDE: f64 = 128.0;

pub(super) struct Shape {
    source: Source,
    outline: Option<Vec<(f64, f64)>>,
}

enum Source {
    Fixed(Rc<Raster>),
    /// With its rasters, each by the power of two that is its scale.
    Drawing(Box<Tree>, HashMap<i32, Rc<Raster>>),
}

pub(super) struct Raster {
    pub pixels: Pixmap,
    /// Its pixels to one unit of the costume.
    pub scale: f64,
    /// Whether its pixels should stay square when it is enlarged.
    pub is_bitmap: bool,
}

impl Shape {
    pub fn new(picture: Picture) -> Self {
        let fixed =
            |pixels: Pixmap| Source::Fixed(Rc::new(Raster { pixels, scale: 1.0, is_bitmap: true }));
        let source = match picture {
            Picture::Empty => fixed(blank(1, 1)),
            Picture::Bitmap(pixels) => fixed(pixels),
            Picture::Drawing(tree) => Source::Drawing(tree, HashMap::new()),
        };
        Self { source, outline: None }
    }

    /// A raster that is sharp at `scale`. The pixels of a new one are added to `cached`.
    pub fn raster(&mut self, scale: f64, cached: &mut usize) -> Rc<Raster> {
        let (tree, rasters) = match &mut self.source {
            Source::Fixed(raster) => return Rc::clone(raster),
            Source::Drawing(tree, rasters) => (tree, rasters),
        };
        let (width, height) = (f64::from(tree.size().width()), f64::from(tree.size().height()));
        let most = (MAX_RASTER_SIDE / width.max(height)).log2().floor();
        let power = scale.log2().ceil().min(most).clamp(-8.0, 16.0) as i32;
        Rc::clone(rasters.entry(power).or_insert_with(|| {
            let scale = 2.0_f64.powi(power);
            let mut pixels = blank((width * scale).ceil() as u32, (height * scale).ceil() as u32);
            resvg::render(
                tree,
                Transform::from_scale(scale as f32, scale as f32),
                &mut pixels.as_mut(),
            );
            *cached += pixels.pixels().len();
            Rc::new(Raster { pixels, scale, is_bitmap: false })
        }))
    }

    pub fn forget_rasters(&mut self) {
        if let Source::Drawing(_, rasters) = &mut self.source {
            rasters.clear();
        }
    }

    /// Points of the costume, among which are the outermost in every direction.
    pub fn outline(&mut self, cached: &mut usize) -> &[(f64, f64)] {
        let outline = self.outline.take().unwrap_or_else(|| {
            let scale = match &self.source {
                Source::Drawing(tree, _) => {
                    OUTLINE_SIDE / f64::from(tree.size().width().max(tree.size().height()))
                }
                Source::Fixed(_) => 1.0,
            };
            self.raster(scale.max(1.0), cached).outline()
        });
        self.outline.insert(outline)
    }
}

impl Raster {
    /// The outer corners of the first and the last visible pixel of each row.
    fn outline(&self) -> Vec<(f64, f64)> {
        let mut points = Vec::new();
        for (y, row) in self.pixels.pixels().chunks(self.pixels.width() as usize).enumerate() {
            let first = row.iter().position(|pixel| pixel.alpha() > 0);
            let last = row.iter().rposition(|pixel| pixel.alpha() > 0);
            for x in first.into_iter().chain(last.map(|last| last + 1)) {
                points.extend([y, y + 1].map(|y| (x as f64 / self.scale, y as f64 / self.scale)));
            }
        }
        points
    }
}
