//! Defines, each of which is a macro without parameters.

use super::declarations::Declarations;
use super::token::TokenKind;
use super::tree::{Kind, Macro, MacroId, NodeId, Tree};
use crate::diagnostic::Problem;
use crate::session::{Define, Session};

/// Returns the macros, which are numbered after those of the source.
pub(super) fn declare(
    session: &mut Session<'_>,
    declarations: &mut Declarations,
    tree: &mut Tree,
) -> Vec<Macro> {
    let mut macros = Vec::new();
    for define in session.defines() {
        let id = MacroId((declarations.macros.len() + macros.len()) as u32);
        let item = value(&define, tree);
        match item.and_then(|item| claim_name(&define, declarations, id).map(|()| item)) {
            Ok(item) => {
                let items = tree.add_children(&[item]);
                let body = tree.add(Kind::Block(items), define.value_span);
                let name = define.name_span;
                macros.push(Macro { name, atomic: false, parameters: 0, labels: Vec::new(), body });
            }
            Err(problem) => session.report(problem),
        }
    }
    macros
}

fn claim_name(
    define: &Define<'_>,
    declarations: &mut Declarations,
    id: MacroId,
) -> Result<(), Problem> {
    let Define { name: text, name_span, .. } = *define;
    let name = declarations.names.intern(text);
    let is_word = text.starts_with(|first: char| !first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if !is_word || TokenKind::of_word(name) != TokenKind::Name(name) {
        return Err(Problem::error(name_span, format!("`{text}` cannot be the name of a macro")));
    }
    let overloads = &mut declarations.overloads;
    if let Some(shapes) =
        overloads.of(name).filter(|shapes| overloads.selected(Some(*shapes)).is_none())
    {
        let rival = &declarations.macros[overloads.macros_from(shapes)[0].0 as usize];
        let message = format!("cannot define `{text}`: a macro with parameters has that name");
        return Err(Problem::error(name_span, message).related(rival.signature, "that macro"));
    }
    overloads.insert(name, &[], id);
    Ok(())
}

fn value(define: &Define<'_>, tree: &mut Tree) -> Result<NodeId, Problem> {
    let Define { name, value, value_span, .. } = *define;
    let Some(integer) = value.as_integer() else {
        return Ok(tree.add_text(value.as_text().unwrap_or_default(), value_span));
    };
    // As in the source, only decimal and octal digits cannot spell a 32-bit pattern.
    let pattern = integer.to::<u32>().filter(|_| !matches!(integer.written, Some((8 | 10, _))));
    match integer.to::<i32>().or(pattern.map(u32::cast_signed)) {
        Some(number) => Ok(tree.add(Kind::Number(number), value_span)),
        None => {
            let message = format!("the value {value} of `{name}` is not a signed 32-bit number");
            Err(Problem::error(value_span, message))
        }
    }
}
