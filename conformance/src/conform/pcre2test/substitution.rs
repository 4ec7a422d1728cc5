//! Reads pcre2test's `replace=` and the modifiers that go with it, and what it prints for them.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, Replaced};
use rexam_oracle::case::case_file::{Expected, Substituted};
use rexam_oracle::subjects::pcre2_ffi::substitute::TEMPLATE_ERRORS;

use super::Line;
use super::modifiers::Modifiers;

const FAILED: &str = "Failed: error ";
const NO_ROOM: &str = "-48: no more memory";
/// These change how the call is made, and not its result.
const OF_THE_CALL: [&str; 2] = ["substitute_matched", "substitute_overflow_length"];

pub struct SubstituteModifiers {
    template: String,
    is_literal: bool,
    is_extended: bool,
    unset_is_empty: bool,
    unknown_is_unset: bool,
    replacements_only: bool,
}

/// What follows the number of matches in a line such as ` 2: result`.
fn after_count(line: &[u8]) -> Option<&[u8]> {
    let (count, rest) = line.split_at(line.iter().position(|&byte| byte == b':')?);
    let count = str::from_utf8(count).ok()?;
    let is_padded = format!("{:2}", count.trim_start().parse::<usize>().ok()?) == count;
    is_padded.then(|| rest.strip_prefix(b": ").unwrap_or_default())
}

pub fn is_result(line: &[u8]) -> bool {
    after_count(line).is_some()
}

/// The line with the result, and how many lines belong to it. A callout prints ` 1(2) Old ..` before
/// it, and `allvector` prints numbered lines after it.
pub fn result(lines: &[Line]) -> Option<(String, usize)> {
    let is_of_callout = |line: &&Line| {
        let text = String::from_utf8_lossy(line.text);
        text.contains(") Old ") && text.trim_start().starts_with(|c: char| c.is_ascii_digit())
    };
    let index = lines.iter().take_while(is_of_callout).count();
    let line = lines.get(index)?.text;
    let further = lines[index + 1..].iter().take_while(|line| is_result(line.text)).count();
    let is_outcome =
        is_result(line) || line.starts_with(FAILED.as_bytes()) || line.starts_with(b"** ");
    is_outcome.then(|| (String::from_utf8_lossy(line).into_owned(), index + 1 + further))
}

/// A template may start with the size of the buffer for the result, as in `[10]text`.
fn without_buffer_size(written: &str) -> &str {
    let sized = written.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    sized.filter(|(size, _)| size.parse::<usize>().is_ok()).map_or(written, |(_, rest)| rest)
}

impl SubstituteModifiers {
    /// Removes the modifiers that are read here. An empty `replace=` asks for a plain search.
    pub fn take_from(modifiers: &mut Modifiers) -> Option<SubstituteModifiers> {
        let written = modifiers.take("replace").unwrap_or_default();
        for name in OF_THE_CALL {
            modifiers.take(name);
        }
        let mut has = |name| modifiers.take(name).is_some();
        let substitution = SubstituteModifiers {
            template: without_buffer_size(&written).to_owned(),
            is_literal: has("substitute_literal"),
            is_extended: has("substitute_extended"),
            unset_is_empty: has("substitute_unset_empty"),
            unknown_is_unset: has("substitute_unknown_unset"),
            replacements_only: has("substitute_replacement_only"),
        };
        (!written.is_empty()).then_some(substitution)
    }

    /// The search `case` as a replacement, and what `result` says of it. Fails with what is unsupported.
    pub fn test(
        self,
        mut case: Case,
        result: &str,
        modifiers: &Modifiers,
    ) -> Result<(Case, Expected), String> {
        let options = &mut case.options;
        if options.bounds.is_some() || options.anchored {
            return Err("a substitution from an offset, or with an anchor".to_owned());
        } else if modifiers.room(None) != Modifiers::default().room(None)
            || !modifiers.requests().is_empty()
        {
            return Err("a substitution with ovector, copy or get".to_owned());
        } else if self.template.contains(char::REPLACEMENT_CHARACTER) {
            return Err("a template that cannot be written as text".to_owned());
        }
        options.perl_iteration = false;
        options.extended_template = self.is_extended && !self.is_literal;
        options.unset_is_empty = self.unset_is_empty;
        options.unknown_is_unset = self.unknown_is_unset;
        options.replacements_only = self.replacements_only;
        let template =
            if self.is_literal { self.template.replace('$', "$$") } else { self.template };
        case.asks.replace = Some(template);
        let expected = expected(result, modifiers.is_utf(&case.pattern))?;
        Ok((case, expected))
    }
}

fn expected(result: &str, is_utf: bool) -> Result<Expected, &'static str> {
    if let Some(text) = after_count(result.as_bytes()) {
        let text = String::from_utf8_lossy(text).into_owned();
        return Ok(Expected::Substituted(Substituted::Printed { text, is_utf }));
    }
    let error = result.strip_prefix(FAILED).ok_or("a line that pcre2test refuses")?;
    if let Some(detail) = error.strip_prefix(NO_ROOM) {
        // The count includes a final zero.
        let needed = detail.split(' ').find_map(|word| word.parse::<usize>().ok()?.checked_sub(1));
        let length = needed.ok_or("a substitution that says only that its buffer is too small")?;
        return Ok(Expected::Substituted(Substituted::Length(length)));
    }
    let code = error.split([' ', ':']).next().and_then(|code| code.parse().ok());
    if !code.is_some_and(|code| TEMPLATE_ERRORS.contains(&code)) {
        return Err("a search that ends in an error");
    }
    let refused = Matches { replaced: Some(Replaced::Refused), ..Matches::default() };
    Ok(Expected::Unstated.with_further(refused))
}
