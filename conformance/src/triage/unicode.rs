//! Tells a difference between versions of Unicode from a fault.

use crate::case::{Case, features, unicode_versions};
use crate::judge::{Panel, SubjectId, Symptom};
use crate::subjects::Role;

/// A character of the minimized case that the subject's version of Unicode describes otherwise.
pub fn changed_character(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    symptom: Symptom,
) -> Option<char> {
    if panel.info(subject).role == Role::Ours || !matches!(symptom, Symptom::Span | Symptom::Groups)
    {
        return None;
    }
    let mut characters: Vec<char> = String::from_utf8_lossy(case.haystack()).chars().collect();
    if !case.options.utf8 {
        // Without UTF, PCRE2 takes each byte for the code point of that value.
        characters.extend(case.haystack().iter().copied().map(char::from));
    }
    characters.retain(|&c| !unicode_versions::is_stable(c));
    if characters.is_empty() {
        return None;
    }
    let version = panel.unicode_version(subject, case.dialect);
    let features = features::of_case(case);
    characters.into_iter().find(|&c| unicode_versions::differs(c, version, &features))
}
