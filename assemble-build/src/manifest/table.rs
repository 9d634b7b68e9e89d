//! Reads `[package.metadata.assemble]` into a [`Build`].

use std::path::PathBuf;

use assemble_compilers::{Addressing, ByteOrder, DefineValue, Layout, Limit};
use serde_json::Value;

use super::field::Field;
use crate::build::{Places, Root};
use crate::settings::{Given, Origin, Setting};
use crate::{Build, Error, Settings};

const BUILD_KEYS: &[&str] = &["roots", "exclude", "extensions", "programs"];

/// With the limits, the keys that a program's own table takes too.
const SETTING_KEYS: &[&str] = &[
    "include-dirs",
    "preludes",
    "defines",
    "index-base",
    "formats",
    "layout",
    "listing",
    "symbols",
    "cells",
    "align",
    "link-section",
];

const LAYOUT_KEYS: &[&str] = &[
    "size",
    "fill",
    "byte-order",
    "word-bytes",
    "lanes",
    "base-address",
    "addressing",
    "row-width",
    "separator",
];

/// Whether `value` is a table with a key of ours.
pub(super) fn has_our_keys(value: &Value) -> bool {
    BUILD_KEYS.iter().chain(SETTING_KEYS).any(|key| value.get(key).is_some())
}

pub(super) fn read(table: &Field<'_>, build: &mut Build) -> Result<(), Error> {
    // A program's layout starts from this one. Its errors are reported below, with the others.
    let shared =
        table.value.get("layout").map(|it| layout(&Field::new("", it, None), Layout::new()));
    let shared = shared.and_then(Result::ok).unwrap_or_default();
    table.each_entry(|key, field| {
        match key {
            "roots" => build.roots = field.each_item(|it| root(it, &mut build.places))?,
            "exclude" => build.excluded = field.each_item(|it| path(it, &mut build.places))?,
            "extensions" => field.each_entry(|extension, field| {
                build.extension(extension, field.parse()?);
                Ok(())
            })?,
            "programs" => field.each_entry(|path, table| {
                build.places.extend(table.key_place().map(|place| (path.into(), place)));
                build.programs.push((path.into(), program(table, &shared)?));
                Ok(())
            })?,
            _ => build.settings.extend(setting(key, field, &shared, BUILD_KEYS)?),
        }
        Ok(())
    })?;
    if build.roots.is_empty() {
        return Err(table.refused("there is no root: add `roots = [\"FOLDER\"]`"));
    }
    Ok(())
}

fn program(table: &Field<'_>, shared: &Layout) -> Result<Settings, Error> {
    let mut settings = Vec::new();
    table.each_entry(|key, field| {
        setting(key, field, shared, &[]).map(|more| settings.extend(more))
    })?;
    Ok(Settings { settings })
}

/// A path, whose place is noted in case it turns out to be wrong.
fn path(field: &Field<'_>, places: &mut Places) -> Result<PathBuf, Error> {
    let path = PathBuf::from(field.text()?);
    places.extend(field.value_place().map(|place| (path.clone(), place)));
    Ok(path)
}

/// `"PATH"`, or `{ path = "PATH", name = "NAME" }`.
fn root(field: &Field<'_>, places: &mut Places) -> Result<Root, Error> {
    if !field.value.is_object() {
        return Ok(Root { path: path(field, places)?, name: None });
    }
    let (mut folder, mut name) = (None, None);
    field.each_entry(|key, field| {
        match key {
            "path" => folder = Some(path(field, places)?),
            "name" => name = Some(field.text()?.to_owned()),
            _ => return Err(field.unknown(key, &["path", "name"])),
        }
        Ok(())
    })?;
    Ok(Root { path: folder.ok_or_else(|| field.refused("a root needs a `path`"))?, name })
}

/// The settings under `key`. An unknown key may have meant one of `other_keys`.
fn setting(
    key: &str,
    field: &Field<'_>,
    shared: &Layout,
    other_keys: &[&str],
) -> Result<Vec<Given>, Error> {
    let one = match key {
        "include-dirs" => return each(field, |it| Ok(Setting::IncludeDir(it.text()?.into()))),
        "preludes" => return each(field, |it| Ok(Setting::Prelude(it.text()?.into()))),
        "formats" => return each(field, |it| Ok(Setting::Format(it.parse()?))),
        "defines" => return defines(field),
        "index-base" => Setting::IndexBase(field.number()?),
        "layout" => Setting::Layout {
            whole: layout(field, shared.clone())?,
            own_part: layout(field, Layout::new())?,
        },
        "listing" => Setting::Listing(field.flag()?),
        "symbols" => Setting::Symbols(field.flag()?),
        "cells" => Setting::Cells(field.flag()?),
        "align" => Setting::Align(field.number()?),
        "link-section" => Setting::LinkSection(field.text()?.to_owned()),
        _ => {
            let limits: Vec<String> =
                Limit::ALL.iter().map(|it| it.name().replace('_', "-")).collect();
            let limits: Vec<&str> = limits.iter().map(String::as_str).collect();
            let Some(index) = limits.iter().position(|limit| *limit == key) else {
                return Err(field.unknown(key, &[other_keys, SETTING_KEYS, &limits].concat()));
            };
            Setting::Limit(Limit::ALL[index], field.number()?)
        }
    };
    one.fault().map_or(Ok(vec![given(one, field)]), |fault| Err(field.refused(fault)))
}

/// A setting for each item of `list`.
fn each(
    list: &Field<'_>,
    read: impl Fn(&Field<'_>) -> Result<Setting, Error>,
) -> Result<Vec<Given>, Error> {
    list.each_item(|item| Ok(given(read(item)?, item)))
}

fn given(setting: Setting, field: &Field<'_>) -> Given {
    Given { setting, origin: Origin::Table, place: field.key_place() }
}

fn defines(table: &Field<'_>) -> Result<Vec<Given>, Error> {
    let mut defines = Vec::new();
    table.each_entry(|name, field| {
        defines.push(given(Setting::Define(name.to_owned(), define_value(field)?), field));
        Ok(())
    })?;
    Ok(defines)
}

/// An integer, a string, or `{ literal = "0x00ff" }` for the digits and sizes that TOML would lose.
fn define_value(field: &Field<'_>) -> Result<DefineValue, Error> {
    let mut value = field.value.as_i64().map(DefineValue::from);
    if field.value.is_object() {
        field.each_entry(|key, field| match key {
            "literal" => field.parse().map(|parsed| value = Some(parsed)),
            _ => Err(field.unknown(key, &["literal"])),
        })?;
    }
    let text = || field.value.as_str().map(DefineValue::from);
    value.or_else(text).ok_or_else(|| field.expected("an integer or a string"))
}

/// `layout`, with what the table changes.
fn layout(table: &Field<'_>, mut layout: Layout) -> Result<Layout, Error> {
    table.each_entry(|key, field| {
        match key {
            "size" => layout.size(field.number()?),
            "fill" => layout.fill(field.number()?),
            "byte-order" => layout
                .byte_order(field.either(("little", ByteOrder::Little), ("big", ByteOrder::Big))?),
            "word-bytes" => layout.word_bytes(field.number()?),
            "lanes" => layout.lanes(field.number()?),
            "base-address" => layout.base_address(field.number()?),
            "addressing" => layout
                .addressing(field.either(("byte", Addressing::Byte), ("word", Addressing::Word))?),
            "row-width" => layout.row_width(field.number()?),
            "separator" => layout.separator(field.text()?),
            _ => return Err(field.unknown(key, LAYOUT_KEYS)),
        };
        Ok(())
    })?;
    Ok(layout)
}
