//! The sets that a profile defines for itself, written like `L Nd U+005F -U+00AA..U+00BA`.
//!
//! Each term adds a property, a code point or a range, or with a minus takes one away.

use rexam_engine::internals::dialect::grammar::POSIX_NAMES;
use rexam_engine::internals::dialect::semantics::OwnSet;
use rexam_engine::internals::unicode::{Property, loose};
use rexam_engine::internals::{Encoding, Set};

use super::table_rules::NONE;

/// The sets that have an escape of their own. `\b` stands for what a boundary takes for a word,
/// and `[\w]` for what `\w` has between brackets.
pub const ESCAPES: [&str; 7] = [r"\w", r"[\w]", r"\d", r"\s", r"\h", r"\v", r"\b"];

/// Whether `name` is how a pattern writes a set that a profile can define.
pub fn is_name(name: &str) -> bool {
    let posix = name.strip_prefix("[:").and_then(|rest| rest.strip_suffix(":]"));
    ESCAPES.contains(&name)
        || posix.is_some_and(|posix| POSIX_NAMES.contains(&posix))
        || name.starts_with(r"\p{") && name.ends_with('}')
}

pub fn define(name: &str, definition: &str) -> Result<OwnSet, String> {
    let members = match definition {
        NONE if ESCAPES.contains(&name) => return Err(format!("{name} needs members")),
        NONE => None,
        _ => Some(members(definition)?),
    };
    Ok(OwnSet { name: name.to_owned(), members })
}

pub fn members(definition: &str) -> Result<Set, String> {
    let mut set = Set::empty();
    for term in definition.split_whitespace() {
        let of_term = term_members(term.trim_start_matches('-')).ok_or_else(|| {
            format!(
                "{term:?} is no set: use a property like Lu or sc=Greek, U+0041, or U+0041..U+005A"
            )
        })?;
        set = if term.starts_with('-') { set.difference(&of_term) } else { set.union(&of_term) };
    }
    Ok(set.within(Encoding::Utf8))
}

fn term_members(term: &str) -> Option<Set> {
    let code = |text: &str| {
        u32::from_str_radix(text.strip_prefix("U+")?, 16)
            .ok()
            .filter(|&code| code <= char::MAX.into())
    };
    if term.starts_with("U+") {
        let (low, high) = term.split_once("..").unwrap_or((term, term));
        let (low, high) = (code(low)?, code(high)?);
        return (low <= high).then(|| Set::new([(low, high)]));
    }
    let name = loose(term);
    let property = match name.split_once('=') {
        Some((key, value)) => Property::find(key, value),
        None => Property::find("gc", &name).or_else(|| Property::binary(&name)),
    };
    property.map(Property::set)
}
