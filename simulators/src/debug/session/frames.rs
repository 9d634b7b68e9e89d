//! The macros and calls that the program is inside.

use super::moment::Moment;
use crate::debug::machines::{End, Position};
use crate::debug::sources::{Place, Sources};

/// A line that is under way: the instruction's own, or one that called a macro or a subroutine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::debug) struct Frame {
    pub position: Position,
    /// The macro calls that led to the line, and then the line. It is empty without source.
    places: Vec<Place>,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::debug) enum Role {
    /// It is a part of the instruction, which failed in it.
    Statement,
    Instruction,
    /// It calls the macro of this name.
    Macro(String),
    /// It has called a subroutine, which has not returned.
    Call,
}

/// Which frame to show when the program stops.
pub(super) enum Focus {
    Innermost,
    /// The outermost macro call.
    Outermost,
    /// The innermost that is not in a built-in library.
    Own,
    At(Place),
    /// See [`Frame::neighbor_in`].
    Beside(Frame),
}

impl Focus {
    pub fn index_in(&self, frames: &[Frame], sources: &Sources) -> usize {
        let is_own = |place: Place| !sources.files[place.file].is_built_in;
        let index = match self {
            Self::Innermost => None,
            Self::Outermost => frames.iter().rposition(|frame| frame.role != Role::Call),
            Self::Own => frames.iter().position(|frame| frame.place().is_none_or(is_own)),
            Self::At(place) => frames.iter().position(|frame| frame.place() == Some(*place)),
            Self::Beside(frame) => Some(frame.neighbor_in(frames)),
        };
        index.unwrap_or(0)
    }
}

/// Innermost first.
pub(super) fn frames_of(moment: &Moment<'_>, sources: &Sources) -> Vec<Frame> {
    let Some(position) = moment.position else { return Vec::new() };
    let places = sources.places(position.address);
    let mut frames = Vec::new();
    if let Some(End::Fault { statements, .. }) = &moment.end {
        let known = statements.iter().map(|it| sources.places(*it)).filter(|it| !it.is_empty());
        frames.extend(known.map(|it| Frame {
            position,
            places: it.to_vec(),
            role: Role::Statement,
        }));
    }
    frames.push(Frame { position, places: places.to_vec(), role: Role::Instruction });
    let macros = sources.origin(position.address).map_or(&[][..], |origin| &origin.macros);
    for (level, name) in macros.iter().enumerate().rev() {
        let (places, role) = (places[..=level].to_vec(), Role::Macro(name.clone()));
        frames.push(Frame { position, places, role });
    }
    for (depth, address) in (0..position.depth).rev().zip(moment.machine.calls()) {
        let places = Vec::from_iter(sources.places(address).first().copied());
        let position = Position { address, depth, ..position };
        frames.push(Frame { position, places, role: Role::Call });
    }
    frames
}

impl Frame {
    pub fn place(&self) -> Option<Place> {
        self.places.last().copied()
    }

    /// Whether `position` is in this line, in a macro that it uses, or in a call that it has made.
    pub(super) fn contains(&self, position: Position, sources: &Sources) -> bool {
        let is_same_line = match self.places.as_slice() {
            [] => position.address == self.position.address,
            places => sources.places(position.address).starts_with(places),
        };
        position.thread == self.position.thread
            && (position.depth > self.position.depth
                || position.depth == self.position.depth && is_same_line)
    }

    /// Whether `position` starts another pass through this line.
    pub(super) fn is_repeated_at(&self, position: Position) -> bool {
        self.role == Role::Instruction
            && position.depth == self.position.depth
            && position.address <= self.position.address
    }

    /// The index among `frames` of the line that stands beside this one, or beside a caller of it.
    pub(super) fn neighbor_in(&self, frames: &[Self]) -> usize {
        let callers = &self.places[..self.places.len().saturating_sub(1)];
        let is_beside = |frame: &Self| {
            frame
                .places
                .split_last()
                .is_none_or(|(_, its_callers)| callers.starts_with(its_callers))
        };
        frames.iter().position(is_beside).unwrap_or(0)
    }
}
