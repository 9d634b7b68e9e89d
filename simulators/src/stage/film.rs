//! Records the stage as an animated GIF.

use std::error::Error;

use gif::{DisposalMethod, Encoder, Frame, Repeat};
use resvg::tiny_skia::Pixmap;

use super::{HEIGHT, Stage, View, WIDTH};

/// A program that never ends must not fill the memory.
const MAX_BYTES: usize = 256 << 20;

/// How coarsely a frame of over 256 colours is sampled for its palette, from 1 to 30.
const PALETTE_SAMPLING: i32 = 10;

/// How long the last picture stays before the film starts again, in hundredths of a second.
const FINAL_PAUSE: u64 = 100;

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

pub(crate) struct Film {
    encoder: Encoder<Vec<u8>>,
    /// What is shown now. Its frame is written when it changes, as only then is its length known.
    shown: Option<Shown>,
}

struct Shown {
    view: View,
    picture: Pixmap,
    frame: Frame<'static>,
    /// In hundredths of a second.
    since: u64,
}

impl Film {
    pub fn new() -> Outcome<Self> {
        let mut encoder = Encoder::new(Vec::new(), WIDTH as u16, HEIGHT as u16, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, shown: None })
    }

    /// Shows `view` from the machine's frame number `frame` on.
    pub fn show(&mut self, stage: &mut Stage, view: View, frame: u64) -> Outcome {
        if self.shown.as_ref().is_some_and(|shown| shown.view == view) {
            return Ok(());
        }
        let picture = stage.render(&view);
        let Some(change) = change(self.shown.as_ref().map(|shown| &shown.picture), &picture) else {
            self.shown = self.shown.take().map(|shown| Shown { view, ..shown });
            return Ok(());
        };
        let since = hundredths(frame);
        self.write_until(since)?;
        self.shown = Some(Shown { view, picture, frame: change, since });
        Ok(())
    }

    /// The file, for a run that took `frames`.
    pub fn finish(mut self, frames: u64) -> Outcome<Vec<u8>> {
        self.write_until(hundredths(frames) + FINAL_PAUSE)?;
        Ok(self.encoder.into_inner()?)
    }

    fn write_until(&mut self, time: u64) -> Outcome {
        let Some(Shown { frame, since, .. }) = &mut self.shown else { return Ok(()) };
        frame.delay = u16::try_from(time - *since).unwrap_or(u16::MAX);
        self.encoder.write_frame(frame)?;
        if self.encoder.get_ref().len() > MAX_BYTES {
            return Err(format!(
                "it is over {} MiB; `--max-frames` ends a run sooner",
                MAX_BYTES >> 20
            )
            .into());
        }
        Ok(())
    }
}

/// The machine runs 30 frames a second.
fn hundredths(frame: u64) -> u64 {
    frame * 100 / 30
}

/// A frame of just the box in which `new` differs from `old`, if it does.
fn change(old: Option<&Pixmap>, new: &Pixmap) -> Option<Frame<'static>> {
    const ROW_BYTES: usize = WIDTH as usize * 4;
    let row = |y: usize| &new.data()[y * ROW_BYTES..][..ROW_BYTES];
    let (mut left, mut right, mut rows) = (0, WIDTH as usize, 0..HEIGHT as usize);
    if let Some(old) = old {
        let old_row = |y: usize| &old.data()[y * ROW_BYTES..][..ROW_BYTES];
        let changed: Vec<usize> = rows.filter(|y| row(*y) != old_row(*y)).collect();
        rows = *changed.first()?..*changed.last()? + 1;
        (left, right) = (right, left);
        for y in changed {
            let pairs = || row(y).iter().zip(old_row(y));
            left = left.min(pairs().position(|(new, old)| new != old)? / 4);
            right = right.max(pairs().rposition(|(new, old)| new != old)? / 4 + 1);
        }
    }
    let mut pixels =
        rows.clone().map(|y| &row(y)[left * 4..right * 4]).collect::<Vec<&[u8]>>().concat();
    let frame = Frame::from_rgba_speed(
        (right - left) as u16,
        rows.len() as u16,
        &mut pixels,
        PALETTE_SAMPLING,
    );
    Some(Frame {
        left: left as u16,
        top: rows.start as u16,
        dispose: DisposalMethod::Keep,
        ..frame
    })
}
