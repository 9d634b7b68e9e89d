//! Overload resolution.

use std::cmp::Ordering;

use super::{FormId, Part};
use crate::asb::description::{Description, Item, ItemKind};
use crate::support::Name;

/// Any other way to suit a parameter is better than as a label, and any group better than none.
const AS_LABEL: u32 = u32::MAX;
const WITHOUT_GROUP: u32 = u32::MAX - 1;

pub(super) enum Choice {
    One(FormId),
    None,
    Ambiguous(Vec<FormId>),
}

impl Description {
    pub(super) fn choose(&self, name: Name, items: &[Item]) -> Choice {
        match self.best(name, items, false) {
            Choice::None => self.best(name, items, true),
            choice => choice,
        }
    }

    fn best(&self, name: Name, items: &[Item], numbers_are_labels: bool) -> Choice {
        let (mut choice, mut forms) = (Choice::None, self.meaning(name).forms.as_slice());
        while let [id, rest @ ..] = forms {
            forms = rest;
            let parts = self.form(*id).parts.as_slice();
            if parts.len() != items.len()
                || self.first_unsuited(parts, items, numbers_are_labels).is_some()
            {
                continue;
            }
            let leader = match &choice {
                Choice::None => None,
                Choice::One(leader) => Some(*leader),
                Choice::Ambiguous(tied) => Some(tied[0]),
            };
            let ranks = |id: FormId| {
                let pairs = self.form(id).parts.iter().zip(items);
                pairs.map(|(part, item)| self.rank(*part, &item.kind, numbers_are_labels))
            };
            match (
                leader.map_or(Ordering::Less, |leader| ranks(*id).cmp(ranks(leader))),
                &mut choice,
            ) {
                (Ordering::Less, _) => choice = Choice::One(*id),
                (Ordering::Equal, Choice::One(leader)) => {
                    choice = Choice::Ambiguous(vec![*leader, *id])
                }
                (Ordering::Equal, Choice::Ambiguous(tied)) => tied.push(*id),
                _ => {}
            }
        }
        choice
    }

    /// The first place, among those that both have, where the item does not suit the part.
    pub(super) fn first_unsuited(
        &self,
        parts: &[Part],
        items: &[Item],
        numbers_are_labels: bool,
    ) -> Option<usize> {
        let mut index = 0;
        while index < parts.len() && index < items.len() {
            if self.rank(parts[index], &items[index].kind, numbers_are_labels).is_none() {
                return Some(index);
            }
            index += 1;
        }
        None
    }

    /// How well an item suits a part, if it does. Less is better.
    #[inline(always)]
    fn rank(&self, part: Part, item: &ItemKind, numbers_are_labels: bool) -> Option<u32> {
        match (part, item) {
            (Part::Symbol(wanted), ItemKind::Symbol(symbol)) if wanted == *symbol => Some(0),
            (
                Part::Register { lengths, group },
                ItemKind::Variable(_, typed) | ItemKind::Slice(typed),
            ) if lengths.min <= typed.lengths.max && typed.lengths.min <= lengths.max => {
                let Some(group) = group else { return Some(WITHOUT_GROUP) };
                let groups = &self.groups[typed.groups.range()];
                groups.iter().position(|own| *own == group).map(|index| index as u32)
            }
            (
                Part::Immediate(bits),
                ItemKind::Number(Some(number)) | ItemKind::Word(_, Some(number)),
            ) if !numbers_are_labels && self.model.numbers[*number as usize].fit <= bits => {
                Some(bits as u32)
            }
            (Part::Label, ItemKind::Variable(..) | ItemKind::Word(..)) => Some(AS_LABEL),
            (Part::Label, ItemKind::Number(_)) if numbers_are_labels => Some(AS_LABEL),
            (Part::Text, ItemKind::Text(_)) => Some(0),
            _ => None,
        }
    }
}
