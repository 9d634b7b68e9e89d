//! Decodes the file of a costume, within bounds.

use std::sync::Arc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, Group, ImageHrefResolver, ImageKind, Node, Tree, fontdb};

use super::blank;

/// More than eight times the stage's width.
const MAX_SIDE: f32 = 4096.0;

/// Of all the bitmaps of a project, at four bytes each.
const MAX_TOTAL_PIXELS: f32 = (96 << 20) as f32;

const MAX_SVG_BYTES: usize = 16 << 20;

/// Each filter is applied to a layer as large as its region.
const MAX_FILTER_STEPS: usize = 100;

pub(super) enum Picture {
    Empty,
    Drawing(Box<Tree>),
    Bitmap(Pixmap),
}

#[derive(Default)]
pub(super) struct Loader {
    pixels: f32,
    /// Finding the system's fonts takes time, so it waits for a costume with text.
    fonts: Option<Arc<fontdb::Database>>,
}

impl Loader {
    /// The content tells the format. An error says what is wrong with it.
    pub fn load(&mut self, content: &[u8]) -> Result<Picture, String> {
        let wrap: fn(Arc<Vec<u8>>) -> ImageKind = match content {
            [0x89, b'P', b'N', b'G', ..] => ImageKind::PNG,
            [0xff, 0xd8, ..] => ImageKind::JPEG,
            [b'G', b'I', b'F', b'8', ..] => ImageKind::GIF,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => ImageKind::WEBP,
            _ => return self.drawing(content),
        };
        self.bitmap(content, wrap(Arc::new(content.to_vec())))
    }

    fn drawing(&mut self, content: &[u8]) -> Result<Picture, String> {
        let text = String::from_utf8_lossy(content);
        if !text.contains("<svg") {
            return Err("it is not an SVG, PNG, JPEG, GIF or WebP picture".to_owned());
        }
        if content.len() > MAX_SVG_BYTES {
            return Err(format!("it is over {} MiB", MAX_SVG_BYTES >> 20));
        }
        let mut options = usvg::Options::default();
        // A costume is one file, as in Scratch, and may not pull in others.
        options.image_href_resolver.resolve_string = Box::new(|_, _| None);
        if text.contains("<text") {
            options.fontdb = Arc::clone(self.fonts.get_or_insert_with(system_fonts));
        }
        let tree = match Tree::from_str(&text, &options) {
            Ok(tree) => tree,
            // Scratch saves an empty costume with a width of 0.
            Err(usvg::Error::InvalidSize) => return Ok(Picture::Empty),
            Err(error) => return Err(format!("it is damaged: {error}")),
        };
        check_size(tree.size())?;
        self.check_parts(tree.root(), &mut 0)?;
        Ok(Picture::Drawing(Box::new(tree)))
    }

    fn check_parts(&mut self, group: &Group, filter_steps: &mut usize) -> Result<(), String> {
        *filter_steps += group.filters().iter().map(|it| it.primitives().len()).sum::<usize>();
        if *filter_steps > MAX_FILTER_STEPS {
            return Err(format!("it has over {MAX_FILTER_STEPS} filters"));
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.check_parts(inner, filter_steps)?,
                Node::Image(image) => self.count_bitmap(image.size())?,
                _ => {}
            }
            let mut outcome = Ok(());
            node.subroots(|root| {
                outcome = outcome.clone().and_then(|()| self.check_parts(root, filter_steps))
            });
            outcome?;
        }
        Ok(())
    }

    fn bitmap(&mut self, content: &[u8], kind: ImageKind) -> Result<Picture, String> {
        let damaged = || "it is damaged".to_owned();
        // `resvg` has the decoders, and tells a bitmap's size before it decodes it.
        let resolver = ImageHrefResolver {
            resolve_string: Box::new(|_, _| Some(kind.clone())),
            ..ImageHrefResolver::default()
        };
        let options = usvg::Options { image_href_resolver: resolver, ..usvg::Options::default() };
        let frame = r#"<svg xmlns="http://www.w3.org/2000/svg"><image href="costume"/></svg>"#;
        let tree = Tree::from_str(frame, &options).ok().filter(|tree| tree.root().has_children());
        let tree = tree.ok_or_else(damaged)?;
        self.count_bitmap(tree.size())?;
        if let ImageKind::PNG(_) = kind {
            let pixels =
                Pixmap::decode_png(content).map_err(|error| format!("it is damaged: {error}"));
            return pixels.map(Picture::Bitmap);
        }
        let mut pixels = blank(tree.size().width() as u32, tree.size().height() as u32);
        resvg::render(&tree, Transform::identity(), &mut pixels.as_mut());
        // A decoder that fails leaves it blank, and the one for JPEG forgives a missing end.
        let is_whole = match kind {
            ImageKind::GIF(_) => gif::Decoder::new(content)
                .is_ok_and(|mut it| matches!(it.read_next_frame(), Ok(Some(_)))),
            ImageKind::JPEG(_) if !content.windows(2).any(|marker| marker == [0xff, 0xd9]) => false,
            _ => pixels.pixels().iter().any(|pixel| pixel.alpha() > 0),
        };
        is_whole.then_some(Picture::Bitmap(pixels)).ok_or_else(damaged)
    }

    fn count_bitmap(&mut self, size: usvg::Size) -> Result<(), String> {
        check_size(size)?;
        self.pixels += size.width() * size.height();
        if self.pixels > MAX_TOTAL_PIXELS {
            return Err(format!(
                "with it, the bitmaps have over {} million pixels",
                (MAX_TOTAL_PIXELS / 1e6) as u32
            ));
        }
        Ok(())
    }
}

fn check_size(size: usvg::Size) -> Result<(), String> {
    let (width, height) = (size.width(), size.height());
    if width.max(height) > MAX_SIDE {
        return Err(format!("it is {width} by {height}, and no side may be over {MAX_SIDE}"));
    }
    Ok(())
}

fn system_fonts() -> Arc<fontdb::Database> {
    let mut fonts = fontdb::Database::new();
    fonts.load_system_fonts();
    // Scratch's own fonts are seldom installed. A font that is missing falls back to this family.
    let families = fonts.faces().filter_map(|face| Some(face.families.first()?.0.clone()));
    if let Some(family) =
        families.min_by_key(|name| (!name.contains("Sans"), name.len(), name.clone()))
    {
        fonts.set_serif_family(family);
    }
    Arc::new(fonts)
}
