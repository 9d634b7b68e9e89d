//! Writes the payload of an image, as `docs/fuse-image.md` describes it.

use assemble_runtime::fuse::code::{Op, tag};

use super::code::Code;
use crate::fuse::checked::{Project, Stored};
use crate::fuse::project::{Asset, Setup, Target};
use crate::fuse::scalar::Scalar;
use crate::source::Span;
use crate::support::Map;

/// It fails with the place of whatever took it past `limit`.
type Written = Result<(), Span>;

pub(super) fn payload(
    setup: &Setup,
    project: &Project,
    code: &Code,
    limit: usize,
) -> Result<Vec<u8>, Span> {
    let mut out = Writer { bytes: Vec::new(), limit };
    out.whole(code.routines.len());
    for routine in &code.routines {
        out.whole(routine.addresses.len());
        out.whole(routine.window as usize);
        out.whole(routine.warps.into());
        out.whole(routine.locals.len());
        for local in &routine.locals {
            out.string(&project.locals[local.local]);
            for number in [local.register, local.addresses.start, local.addresses.end] {
                out.whole(number as usize);
            }
        }
    }
    out.whole(code.constants.len());
    for (constant, span) in &code.constants {
        out.value(constant, *span)?;
    }
    out.whole(code.events.len());
    for (hat, name) in &code.events {
        out.whole(*hat as usize);
        out.units(name);
    }
    out.targets(setup, project, code)?;
    let layers = setup.layers();
    out.whole(layers.len());
    layers.into_iter().for_each(|target| out.whole(target));
    out.check(setup.span)?;

    for instruction in &code.instructions {
        out.bytes.push(instruction.op as u8);
        for operand in &instruction.operands[..instruction.op.operands().len()] {
            out.whole(*operand as usize);
        }
        if instruction.op == Op::Call {
            out.whole(instruction.arguments.len());
            instruction.arguments.iter().for_each(|argument| out.whole(*argument as usize));
        }
        out.check(instruction.span)?;
    }
    Ok(out.bytes)
}

struct Writer {
    bytes: Vec<u8>,
    limit: usize,
}

/// Takes the items at the start of `rest` that belong to a target.
fn take<'a, T>(rest: &mut &'a [T], belongs: impl Fn(&T) -> bool) -> &'a [T] {
    let own;
    (own, *rest) = rest.split_at(rest.partition_point(belongs));
    own
}

impl Writer {
    fn targets(&mut self, setup: &Setup, project: &Project, code: &Code) -> Written {
        // Costumes with one path share their content.
        let mut numbers: Map<&str, usize> = Map::default();
        let mut pictures: Vec<&Asset> = Vec::new();
        for costume in setup.targets.iter().flat_map(|target| &target.costumes) {
            numbers.get_or_insert_with(&costume.path, || {
                pictures.push(costume);
                pictures.len() - 1
            });
        }
        self.whole(pictures.len());
        for picture in pictures {
            self.whole(picture.content.len());
            self.bytes.extend_from_slice(&picture.content);
            self.check(picture.span)?;
        }

        let (mut variables, mut lists, mut scripts) =
            (&code.variables[..], &code.lists[..], &code.scripts[..]);
        self.whole(setup.targets.len());
        for (index, target) in setup.targets.iter().enumerate() {
            self.appearance(target, &numbers)?;
            let own = take(&mut variables, |it| project.variables[*it].target == index);
            self.whole(own.len());
            for variable in own.iter().map(|it| &project.variables[*it]) {
                self.names(variable);
                self.value(&variable.initial, variable.span)?;
            }
            let own = take(&mut lists, |it| project.lists[*it].target == index);
            self.whole(own.len());
            for list in own.iter().map(|it| &project.lists[*it]) {
                self.names(list);
                self.whole(list.initial.len());
                list.initial.iter().try_for_each(|item| self.value(item, list.span))?;
            }
            let own = take(&mut scripts, |it| it.0 == index);
            self.whole(own.len());
            for (_, event, routine) in own {
                self.whole(*event as usize);
                self.whole(*routine as usize);
            }
        }
        Ok(())
    }

    fn appearance(&mut self, target: &Target, pictures: &Map<&str, usize>) -> Written {
        self.string(&target.name);
        self.whole(target.costumes.len());
        for costume in &target.costumes {
            self.string(&costume.name);
            self.string(&costume.path);
            self.whole(pictures[costume.path.as_str()]);
            self.number(costume.center.0);
            self.number(costume.center.1);
            self.check(costume.span)?;
        }
        self.whole(target.costume);
        for number in [target.x, target.y, target.direction, target.size, target.volume] {
            self.number(number);
        }
        self.whole(target.visible.into());
        self.whole(target.rotation_style);
        self.whole(target.sounds.len());
        target.sounds.iter().try_for_each(|sound| {
            self.string(&sound.name);
            self.check(sound.span)
        })
    }

    fn names<T>(&mut self, stored: &Stored<T>) {
        self.string(&stored.name);
        self.whole(stored.label.is_some().into());
        stored.label.iter().for_each(|label| self.string(label));
    }

    fn value(&mut self, value: &Scalar, span: Span) -> Written {
        match value {
            Scalar::Bool(truth) => self.bytes.push(if *truth { tag::TRUE } else { tag::FALSE }),
            Scalar::Number(number) => self.number(*number),
            Scalar::Text(_) | Scalar::Numeral(_) => {
                self.bytes.push(tag::TEXT);
                self.units(&value.text());
            }
        }
        self.check(span)
    }

    fn number(&mut self, number: f64) {
        if f64::from(number as u32).to_bits() == number.to_bits() {
            self.bytes.push(tag::WHOLE);
            self.whole(number as usize);
        } else {
            // The sign of a computed NaN differs between processors.
            let bits = if number.is_nan() { 0x7ff8 << 48 } else { number.to_bits() };
            self.bytes.push(tag::NUMBER);
            self.bytes.extend(bits.to_le_bytes());
        }
    }

    fn units(&mut self, units: &[u16]) {
        self.whole(units.len());
        units.iter().for_each(|unit| self.whole(usize::from(*unit)));
    }

    fn string(&mut self, text: &str) {
        self.whole(text.len());
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn whole(&mut self, mut whole: usize) {
        while whole >= 0x80 {
            self.bytes.push(whole as u8 | 0x80);
            whole >>= 7;
        }
        self.bytes.push(whole as u8);
    }

    fn check(&self, span: Span) -> Written {
        if self.bytes.len() > self.limit { Err(span) } else { Ok(()) }
    }
}
