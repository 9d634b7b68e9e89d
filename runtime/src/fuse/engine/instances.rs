//! Sprites and their clones, and the variables that each has.

use alloc::vec;
use alloc::vec::Vec;

use super::blocks::PenState;
use super::word::Word;
use super::{Engine, MAX_LIST_ITEMS, Outcome};
use crate::fuse::program::{Program, Target};
use crate::fuse::rules::number::BUFFER;
use crate::fuse::{FaultKind, RotationStyle, Value};

/// Scratch's limit.
const MAX_CLONES: usize = 300;

pub(super) const STAGE: usize = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    pub target: usize,
    pub look: Look,
    pub(super) pen: PenState,
    pub(super) is_alive: bool,
    /// Its own, unless it is resident; then they are only a place to swap with.
    pub(super) variables: Vec<Word>,
    pub(super) lists: Vec<Vec<Word>>,
    /// For each script of its target, the position of its thread in the thread list.
    pub(super) threads: Vec<Option<u32>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    pub x: f64,
    pub y: f64,
    pub direction: f64,
    pub size: f64,
    pub costume: u32,
    pub visible: bool,
    pub rotation_style: RotationStyle,
    pub effects: [f64; 7],
    pub volume: f64,
    /// The pitch and the pan.
    pub sound_effects: [f64; 2],
}

impl Instance {
    pub(super) fn bytes(shape: &Target) -> usize {
        size_of::<Self>()
            + shape.variables.len() * size_of::<Word>()
            + shape.lists.len() * size_of::<Vec<Word>>()
            + shape.scripts.len() * size_of::<Option<u32>>()
    }

    pub(super) fn new(program: &Program, target: usize, look: Look) -> Self {
        let shape = &program.targets[target];
        Self {
            target,
            look,
            pen: PenState::default(),
            is_alive: true,
            variables: vec![Word::ZERO; shape.variables.len()],
            lists: vec![Vec::new(); shape.lists.len()],
            threads: vec![None; shape.scripts.len()],
        }
    }
}

impl Engine {
    pub fn variables_of<'a>(&'a self, program: &Program, instance: usize) -> &'a [Word] {
        let Instance { target, variables, .. } = &self.instances[instance];
        let is_resident = self.residents[*target] == instance;
        if is_resident { &self.registers[program.targets[*target].registers()] } else { variables }
    }

    pub fn lists_of<'a>(&'a self, program: &Program, instance: usize) -> &'a [Vec<Word>] {
        let Instance { target, lists, .. } = &self.instances[instance];
        let is_resident = self.residents[*target] == instance;
        if is_resident { &self.lists[program.targets[*target].list_range()] } else { lists }
    }

    /// Sets a variable of a target itself, by the indices of both.
    pub fn set_variable(
        &mut self,
        program: &Program,
        (target, index): (usize, usize),
        value: &Value,
    ) -> Outcome {
        self.reserve_values(core::slice::from_ref(value))?;
        let word = self.add_value(value);
        if self.residents[target] == target {
            self.registers[program.targets[target].first_register + index] = word;
        } else {
            self.instances[target].variables[index] = word;
        }
        Ok(())
    }

    pub fn set_list(
        &mut self,
        program: &Program,
        (target, index): (usize, usize),
        values: &[Value],
    ) -> Outcome {
        let values = &values[..values.len().min(MAX_LIST_ITEMS)];
        self.claim(values.len() * size_of::<Word>())?;
        self.reserve_values(values)?;
        let items = values.iter().map(|value| self.add_value(value)).collect();
        if self.residents[target] == target {
            self.lists[program.targets[target].first_list + index] = items;
        } else {
            self.instances[target].lists[index] = items;
        }
        Ok(())
    }

    fn reserve_values(&mut self, values: &[Value]) -> Outcome {
        let lengths = values.iter().filter_map(|value| match value {
            Value::Text(text) => Some(text.len()),
            _ => None,
        });
        self.reserve_texts(lengths.clone().count(), lengths.sum())
    }

    fn add_value(&mut self, value: &Value) -> Word {
        match value {
            Value::Number(number) => Word::number(*number),
            Value::Text(text) => self.texts.add(text.encode_utf16()),
            Value::Bool(truth) => Word::bool(*truth),
        }
    }

    /// Puts the variables and lists of `instance` where instructions find them.
    #[inline]
    pub(super) fn make_resident(&mut self, program: &Program, instance: usize) {
        let target = self.instances[instance].target;
        let resident = self.residents[target];
        if resident != instance {
            let shape = &program.targets[target];
            for swapped in [resident, instance] {
                let Instance { variables, lists, .. } = &mut self.instances[swapped];
                variables.swap_with_slice(&mut self.registers[shape.registers()]);
                lists.swap_with_slice(&mut self.lists[shape.list_range()]);
            }
            self.residents[target] = instance;
            self.charge(shape.variables.len() + shape.lists.len());
        }
    }

    /// The sprite, never the stage or a clone, whose name is the text of `name`.
    pub(super) fn sprite_named(&self, program: &Program, name: Word) -> Option<usize> {
        program.find_sprite(self.texts.text(name, &mut { BUFFER }))
    }

    pub(super) fn layer_of(&self, instance: usize) -> usize {
        self.layers.iter().position(|layer| *layer as usize == instance).unwrap_or(0)
    }

    pub(super) fn create_clone(&mut self, program: &Program, source: usize) -> Outcome {
        if source == STAGE || self.layers.len() - program.targets.len() >= MAX_CLONES {
            return Ok(());
        }
        self.reserve(1, |engine| &mut engine.instances)?;
        self.reserve(1, |engine| &mut engine.layers)?;
        let lists = self.lists_of(program, source);
        let items = lists.iter().map(Vec::len).sum::<usize>();
        let Instance { target, look, pen, variables, threads, .. } = &self.instances[source];
        let words = items + variables.len() + threads.len() + 3 * lists.len();
        let mut clone = Instance { target: *target, look: *look, pen: *pen, ..Instance::default() };
        self.claim(words * size_of::<Word>())?;
        self.charge(words);

        clone.is_alive = true;
        (clone.look.volume, clone.look.sound_effects) = (100.0, [0.0; 2]);
        clone.variables = copy(self.variables_of(program, source))?;
        let lists = self.lists_of(program, source);
        clone.lists.reserve_exact(lists.len());
        for items in lists {
            clone.lists.push(copy(items)?);
        }
        clone.threads = vec![None; program.targets[clone.target].scripts.len()];
        self.redraw |= clone.look.visible;
        let gap = self.instances.iter().position(|instance| !instance.is_alive);
        let instance = gap.unwrap_or(self.instances.len());
        match gap {
            Some(gap) => self.instances[gap] = clone,
            None => self.instances.push(clone),
        }
        self.layers.insert(self.layer_of(source), instance as u32);
        match program.clone_event() {
            Some(event) => self.start_scripts(program, instance, event, 0).map(drop),
            None => Ok(()),
        }
    }

    pub(super) fn delete_clone(&mut self, program: &Program, clone: usize) {
        self.finish_threads_of(clone, None);
        let Instance { target, look, .. } = self.instances[clone];
        if self.residents[target] == clone {
            self.make_resident(program, target);
        }
        self.redraw |= look.visible;
        self.layers.remove(self.layer_of(clone));
        self.instances[clone] = Instance { target, ..Instance::default() };
    }
}

fn copy(words: &[Word]) -> Outcome<Vec<Word>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(words.len()).map_err(|_| FaultKind::OutOfMemory)?;
    copy.extend_from_slice(words);
    Ok(copy)
}
