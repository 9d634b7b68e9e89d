//! A value of the manifest that knows its key and its place, so that an error can give them.

use std::fmt::Display;
use std::str::FromStr;

use assemble_compilers::Diagnostic;
use assemble_compilers::internal::closest;
use serde_json::Value;

use super::written::Written;
use crate::Error;
use crate::place::{Place, at};
use crate::report::{MAX_REPORTED, error};

pub(super) struct Field<'a> {
    /// Dotted, as TOML writes it.
    key: String,
    pub value: &'a Value,
    written: Option<Written<'a>>,
}

impl<'a> Field<'a> {
    pub fn new(key: &str, value: &'a Value, written: Option<Written<'a>>) -> Self {
        Self { key: key.to_owned(), value, written }
    }

    pub fn key_place(&self) -> Option<Place> {
        self.written.as_ref().map(Written::key_place)
    }

    pub fn value_place(&self) -> Option<Place> {
        self.written.as_ref().map(Written::value_place)
    }

    pub fn text(&self) -> Result<&'a str, Error> {
        self.value.as_str().ok_or_else(|| self.expected("a string"))
    }

    pub fn flag(&self) -> Result<bool, Error> {
        self.value.as_bool().ok_or_else(|| self.expected("`true` or `false`"))
    }

    pub fn number<T: TryFrom<u64>>(&self) -> Result<T, Error> {
        let number = self.value.as_u64().ok_or_else(|| self.expected("an integer from 0 up"))?;
        T::try_from(number).map_err(|_| self.refused(format!("{number} is too large")))
    }

    /// The meaning of one of two words.
    pub fn either<T>(&self, one: (&str, T), other: (&str, T)) -> Result<T, Error> {
        match self.value.as_str() {
            Some(word) if word == one.0 => Ok(one.1),
            Some(word) if word == other.0 => Ok(other.1),
            _ => Err(self.expected(&format!("`{:?}` or `{:?}`", one.0, other.0))),
        }
    }

    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|cause| self.refused(cause))
    }

    /// Reads the items of a list. Any other value is a list of one.
    pub fn each_item<T>(
        &self,
        mut read: impl FnMut(&Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let Some(items) = self.value.as_array() else { return Ok(vec![read(self)?]) };
        let written = |index| self.written.as_ref()?.item(index);
        let item = |(index, value)| read(&Self::new(&self.key, value, written(index)));
        items.iter().enumerate().map(item).collect()
    }

    /// Calls `read` for every entry of a table, and gathers the errors of them all.
    pub fn each_entry(
        &self,
        mut read: impl FnMut(&'a str, &Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let table = self.value.as_object().ok_or_else(|| self.expected("a table"))?;
        let mut errors = Vec::new();
        for (name, value) in table {
            let written = self.written.as_ref().and_then(|it| it.entry(name));
            let is_bare =
                name.chars().all(|it| it.is_ascii_alphanumeric() || matches!(it, '-' | '_'));
            let part = if is_bare { name.clone() } else { format!("{name:?}") };
            if let Err(error) =
                read(name, &Self { key: format!("{}.{part}", self.key), value, written })
            {
                errors.extend(error.errors);
            }
            if errors.len() >= MAX_REPORTED {
                break;
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::new(errors)) }
    }

    pub fn expected(&self, what: &str) -> Error {
        self.refused(format!("expected {what}, not `{}`", self.value))
    }

    pub fn refused(&self, cause: impl Display) -> Error {
        Error::new(vec![error_at(self.value_place(), format!("`{}`: {cause}", self.key))])
    }

    /// The error for this field, whose own key `name` is none of `known`.
    pub fn unknown(&self, name: &str, known: &[&str]) -> Error {
        let mut error = error_at(self.key_place(), format!("unknown key `{}`", self.key));
        let longer = known.iter().copied().find(|it| name.len() > 3 && it.starts_with(name));
        error.suggestion =
            longer.or_else(|| closest(name, known.iter().copied())).map(str::to_owned);
        if error.suggestion.is_none() {
            error.notes.push(format!("the keys are {}", known.join(", ")));
        }
        Error::new(vec![error])
    }
}

fn error_at(place: Option<Place>, message: String) -> Diagnostic {
    match place {
        Some(place) => at(Some(&place), error(message)),
        None => error(format!("Cargo.toml: {message}")),
    }
}
