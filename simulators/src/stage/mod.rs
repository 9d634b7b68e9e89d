//! The FUSE stage: what a program looks like, and the shapes behind touching and bouncing.

mod film;
mod pen;
mod picture;
mod placement;
mod shape;
mod touch;

use std::collections::HashMap;

use assemble_runtime::fuse::{Machine, Pen, Sprite};
use resvg::tiny_skia::{Color, IntRect, Pixmap, PixmapPaint, Transform};

pub(crate) use film::Film;

use self::picture::Loader;
use self::placement::{Placed, Pose};
use self::shape::Shape;

const WIDTH: u32 = 480;
const HEIGHT: u32 = 360;

/// Drawings are rasterised again as they are needed, once they take this many pixels together.
const MAX_CACHED_PIXELS: usize = 32 << 20;

pub(crate) struct Stage {
    shapes: Vec<Shape>,
    /// The index of each costume's shape, by its file.
    files: HashMap<String, usize>,
    cached_pixels: usize,
    pen_layer: Pixmap,
    /// How often the pen's layer has changed.
    pen_changes: u64,
}

/// Equal views give equal pictures.
#[derive(PartialEq)]
pub(crate) struct View {
    /// The backdrop, and the visible sprites from the back to the front.
    backdrop: Option<Pose>,
    sprites: Vec<Pose>,
    pen_changes: u64,
}

impl Stage {
    /// Decodes every costume of `machine`, which was loaded from `image`. An error names the file.
    pub fn new(machine: &Machine, image: &[u8]) -> Result<Self, String> {
        let (mut shapes, mut files, mut loader) = (Vec::new(), HashMap::new(), Loader::default());
        for costume in machine.sprites().flat_map(Sprite::costumes) {
            if let Some(file) = costume.file().filter(|file| !files.contains_key(*file)) {
                let picture = loader.load(costume.content(image));
                let picture = picture
                    .map_err(|reason| format!("cannot draw the costume `{file}`: {reason}"))?;
                files.insert(file.to_owned(), shapes.len());
                shapes.push(Shape::new(picture));
            }
        }
        Ok(Self {
            shapes,
            files,
            cached_pixels: 0,
            pen_layer: blank(WIDTH, HEIGHT),
            pen_changes: 0,
        })
    }

    pub fn pen(&mut self, event: Pen<'_>) {
        self.pen_changes += 1;
        match event {
            Pen::Clear => self.pen_layer.fill(Color::TRANSPARENT),
            Pen::Stroke(stroke) => pen::draw(&mut self.pen_layer, &stroke),
            Pen::Stamp(sprite) => {
                if let Some(placed) = self.pose(sprite).and_then(|pose| self.place(pose)) {
                    placed.draw(&mut self.pen_layer, Transform::identity());
                }
            }
            _ => {}
        }
    }

    pub fn view<'a>(&self, scene: impl Iterator<Item = Sprite<'a>>) -> View {
        let mut view = View { backdrop: None, sprites: Vec::new(), pen_changes: self.pen_changes };
        for sprite in scene.filter(|sprite| sprite.is_visible()) {
            if sprite.is_stage() {
                view.backdrop = self.pose(sprite);
            } else {
                view.sprites.extend(self.pose(sprite));
            }
        }
        view
    }

    /// The whole stage. It is opaque.
    pub fn render(&mut self, view: &View) -> Pixmap {
        let mut canvas = blank(WIDTH, HEIGHT);
        self.paint(view, &mut canvas, (0, 0));
        canvas
    }

    /// Fills `canvas` with the part of the stage whose top left pixel is `corner`.
    fn paint(&mut self, view: &View, canvas: &mut Pixmap, (left, top): (i32, i32)) {
        let shift = Transform::from_translate(-left as f32, -top as f32);
        canvas.fill(Color::WHITE);
        if let Some(backdrop) = view.backdrop.and_then(|pose| self.place(pose)) {
            backdrop.draw(canvas, shift);
        }
        if view.pen_changes > 0 {
            let (layer, paint) = (self.pen_layer.as_ref(), PixmapPaint::default());
            canvas.draw_pixmap(-left, -top, layer, &paint, Transform::identity(), None);
        }
        let region = IntRect::from_xywh(left, top, canvas.width(), canvas.height());
        for pose in &view.sprites {
            if let Some(placed) = self.place(*pose)
                && region.and_then(|region| region.intersect(&placed.pixels)).is_some()
            {
                placed.draw(canvas, shift);
            }
        }
    }

    /// `None` for the blank costume.
    fn pose(&self, sprite: Sprite<'_>) -> Option<Pose> {
        Some(Pose::of(sprite, *self.files.get(sprite.costume().file()?)?))
    }

    /// `None` if nothing of it can be on the stage.
    fn place(&mut self, pose: Pose) -> Option<Placed> {
        if self.cached_pixels > MAX_CACHED_PIXELS {
            self.shapes.iter_mut().for_each(Shape::forget_rasters);
            self.cached_pixels = 0;
        }
        Placed::new(pose, self.shapes[pose.shape].raster(pose.scale, &mut self.cached_pixels))
    }
}

fn blank(width: u32, height: u32) -> Pixmap {
    Pixmap::new(width.max(1), height.max(1)).expect("every size has been bounded")
}
