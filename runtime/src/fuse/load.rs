//! Reads an image. A right checksum proves nothing about its maker, so every count and index is
//! checked here, and the engine relies on that.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::code::{Hat, Instruction, Op, Operand, bank, tag};
use super::engine::{Engine, Look, Texts, Word};
use super::program::{
    Call, Costume, Event, Local, Names, Orders, Program, Routine, Script, Target,
};
use super::room::Room;
use super::rules::maths::Function;
use super::sprite::RotationStyle;
use crate::image::{self, HEADER_BYTES, ImageError, Kind};

pub(super) fn load(bytes: &[u8], limit: usize) -> Result<(Program, Engine), ImageError> {
    let payload = image::open(bytes, Kind::Fuse)?;
    let (payload_length, room) = (payload.len(), Room::new(limit));
    let mut loader = Loader { rest: payload, payload_length, room, ..Loader::default() };
    let Some(layers) = loader.load() else {
        return Err(if loader.room.has_run_out {
            ImageError::TooLarge
        } else {
            ImageError::Malformed
        });
    };
    let Loader { program, mut registers, lists, texts, looks, .. } = loader;
    registers.shrink_to_fit();
    let engine = Engine::new(&program, registers, lists, texts, &looks, layers);
    Ok((program, engine))
}

#[derive(Default)]
struct Loader<'a> {
    rest: &'a [u8],
    payload_length: usize,
    room: Room,
    program: Program,
    texts: Texts,
    registers: Vec<Word>,
    first_variable: usize,
    lists: Vec<Vec<Word>>,
    pictures: Vec<Range<usize>>,
    looks: Vec<Look>,
}

impl<'a> Loader<'a> {
    /// Reads everything, and gives the layers.
    fn load(&mut self) -> Option<Vec<u32>> {
        let mut address = 0;
        self.program.routines = self.sequence(|loader| loader.routine(&mut address))?;
        let window = self.program.routines.iter().map(|routine| routine.window).max();
        self.program.first_constant = window.unwrap_or(0) as usize;
        self.room.reserve(&mut self.registers, self.program.first_constant)?;
        self.registers.resize(self.program.first_constant, Word::ZERO);
        let constants = self.sequence(Self::value)?;
        self.room.reserve(&mut self.registers, constants.len())?;
        self.registers.extend(&constants);
        self.room.release(constants);
        self.first_variable = self.registers.len();

        self.program.events = self.sequence(|loader| {
            Some(Event { hat: *Hat::ALL.get(loader.index()?)?, name: loader.units()? })
        })?;
        self.pictures = self.sequence(|loader| {
            let length = loader.bytes()?.len();
            let end = HEADER_BYTES + loader.payload_length - loader.rest.len();
            Some(end - length..end)
        })?;
        self.program.targets = self.sequence(Self::target)?;
        let layers = self.layers()?;

        check(address as usize <= self.rest.len())?;
        self.room.reserve(&mut self.program.code, address as usize)?;
        for routine in 0..self.program.routines.len() {
            for _ in self.program.routines[routine].addresses.clone() {
                let instruction = self.instruction(routine)?;
                self.program.code.push(instruction);
            }
            check(self.program.code.last()?.op == Op::Return)?;
        }
        check(self.rest.is_empty())?;
        self.program.sort(&mut self.room)?;
        self.room.claim(Engine::first_bytes(&self.program))?;
        Some(layers)
    }

    fn routine(&mut self, address: &mut u32) -> Option<Routine> {
        let start = *address;
        *address = start.checked_add(self.whole().filter(|length| *length > 0)?)?;
        // A register that nothing names is of no use, so this keeps memory in step with the image.
        let window = self.below(self.payload_length)?;
        let warps = self.flag()?;
        let locals = self.sequence(|loader| {
            let (name, register) = (loader.string()?, loader.below(window as usize)?);
            Some(Local { name, register, addresses: loader.whole()?..loader.whole()? })
        })?;
        Some(Routine { addresses: start..*address, window, warps, locals })
    }

    fn target(&mut self) -> Option<Target> {
        let name = self.string()?;
        let costumes = self.sequence(|loader| {
            let (name, file, picture) = (loader.string()?, loader.string()?, loader.index()?);
            let content = loader.pictures.get(picture)?.clone();
            Some(Costume { name, file, content, center: (loader.number()?, loader.number()?) })
        })?;
        let look = Look {
            costume: self.below(costumes.len())?,
            x: self.number()?,
            y: self.number()?,
            direction: self.number()?,
            size: self.number()?,
            volume: self.number()?,
            visible: self.flag()?,
            rotation_style: RotationStyle::ALL.get(self.index()?)?.0,
            ..Look::default()
        };
        self.room.push(&mut self.looks, look)?;
        let sounds = self.sequence(Self::string)?;
        let (first_register, first_list) = (self.registers.len(), self.lists.len());
        let variables = self.sequence(|loader| {
            let (names, value) = (loader.names()?, loader.value()?);
            loader.room.push(&mut loader.registers, value)?;
            Some(names)
        })?;
        let lists = self.sequence(|loader| {
            let (names, items) = (loader.names()?, loader.sequence(Self::value)?);
            loader.room.push(&mut loader.lists, items)?;
            Some(names)
        })?;
        let scripts = self.sequence(|loader| {
            let event = loader.below(loader.program.events.len())?;
            Some(Script { event, routine: loader.below(loader.program.routines.len())? })
        })?;
        Some(Target {
            name,
            costumes,
            sounds,
            variables,
            first_register,
            lists,
            first_list,
            scripts,
            orders: Orders::default(),
        })
    }

    /// Every target once, from the back to the front, and the stage first.
    fn layers(&mut self) -> Option<Vec<u32>> {
        let count = self.program.targets.len();
        self.room.claim(count)?;
        let mut seen = alloc::vec![false; count];
        let layers = self.sequence(|loader| {
            let target = loader.below(count)?;
            check(!core::mem::replace(&mut seen[target as usize], true))?;
            Some(target)
        })?;
        (layers.len() == count && layers.first() == Some(&0)).then_some(layers)
    }

    fn instruction(&mut self, routine: usize) -> Option<Instruction> {
        let op = *Op::ALL.get(usize::from(self.byte()?))?;
        let Routine { addresses, window, .. } = &self.program.routines[routine];
        let (addresses, window) = (addresses.clone(), *window as usize);
        let mut operands = [0; 3];
        for (operand, kind) in operands.iter_mut().zip(op.operands()) {
            *operand = match kind {
                Operand::Out | Operand::In => self.register(*kind, window)?,
                Operand::List => self.below(self.lists.len())?,
                Operand::Address => self.whole().filter(|address| addresses.contains(address))?,
                Operand::Routine => self.below(self.program.routines.len())?,
                Operand::Count => self.below(window + 1)?,
                Operand::Function => self.below(Function::ALL.len())?,
            };
        }
        if op == Op::Call {
            let [result, callee, kept] = operands;
            let arguments = self.sequence(|loader| loader.register(Operand::In, window))?;
            let Routine { addresses, window, warps, .. } = &self.program.routines[callee as usize];
            check(arguments.len() <= *window as usize)?;
            operands[1] = self.program.calls.len() as u32;
            let call = Call {
                entry: addresses.start,
                resume: self.program.code.len() as u32 + 1,
                result,
                kept,
                arguments,
                warps: *warps,
                is_self_call: callee as usize == routine,
            };
            self.room.push(&mut self.program.calls, call)?;
        }
        Some(Instruction { op, operands })
    }

    fn register(&mut self, kind: Operand, window: usize) -> Option<u32> {
        let written = self.whole()?;
        let mut registers = match written & 3 {
            bank::LOCAL => 0..window,
            bank::CONSTANT if kind == Operand::In => {
                self.program.first_constant..self.first_variable
            }
            bank::VARIABLE => self.first_variable..self.registers.len(),
            _ => return None,
        };
        u32::try_from(registers.nth((written >> 2) as usize)?).ok()
    }

    fn names(&mut self) -> Option<Names> {
        let declared = self.string()?;
        Some(Names { declared, exported: if self.flag()? { Some(self.string()?) } else { None } })
    }

    fn value(&mut self) -> Option<Word> {
        if self.rest.first() == Some(&tag::TEXT) {
            self.byte()?;
            let units = self.units()?;
            let word = self.texts.load(&units, &mut self.room);
            self.room.release(units);
            return word;
        }
        match self.rest.first()? {
            &(tag::FALSE | tag::TRUE) => self.flag().map(Word::bool),
            _ => self.number().map(Word::number),
        }
    }

    fn number(&mut self) -> Option<f64> {
        match self.byte()? {
            tag::WHOLE => self.whole().map(f64::from),
            tag::NUMBER => Some(f64::from_le_bytes(self.rest.split_off(..8)?.try_into().ok()?)),
            _ => None,
        }
    }

    /// A count, and that many items. Each takes a byte at least, which bounds the count.
    fn sequence<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.index().filter(|count| *count <= self.rest.len())?;
        let mut items = Vec::new();
        self.room.reserve(&mut items, count)?;
        for _ in 0..count {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn units(&mut self) -> Option<Vec<u16>> {
        self.sequence(|loader| u16::try_from(loader.whole()?).ok())
    }

    fn string(&mut self) -> Option<String> {
        let text = str::from_utf8(self.bytes()?).ok()?;
        self.room.claim(text.len()).map(|()| text.into())
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.index()?;
        self.rest.split_off(..length)
    }

    fn flag(&mut self) -> Option<bool> {
        self.below(2).map(|flag| flag == 1)
    }

    fn below(&mut self, end: usize) -> Option<u32> {
        self.whole().filter(|whole| (*whole as usize) < end)
    }

    fn index(&mut self) -> Option<usize> {
        usize::try_from(self.whole()?).ok()
    }

    /// An unsigned LEB128 number of up to 32 bits.
    fn whole(&mut self) -> Option<u32> {
        let mut whole = 0_u64;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.byte()?;
            whole |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return u32::try_from(whole).ok();
            }
        }
        None
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }
}

fn check(holds: bool) -> Option<()> {
    holds.then_some(())
}
