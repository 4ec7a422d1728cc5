//! Writes a class again in the target dialect, and keeps those of its items that mean the same there.

use rexam_engine::internals::hir::Node;
use rexam_engine::internals::syntax::ast::{AstKind, Class, ClassKind};

use super::nodes::Speller;

/// A class that keeps the user's items may be so many times as long as one that does not.
const WORTH_OF_ITEMS: usize = 4;

/// What a class means in the source.
pub type ClassMeaning<'m> = &'m dyn Fn(Class) -> Option<Node>;

/// The ways in which dialects name a script.
fn synonyms(class: &Class) -> Vec<String> {
    let ClassKind::Property { name, negated } = &class.kind else { return Vec::new() };
    let (letter, value) =
        (if *negated { 'P' } else { 'p' }, name.rsplit('=').next().unwrap_or(name));
    ["", "sc=", "scx="].map(|key| format!(r"\{letter}{{{key}{value}}}")).to_vec()
}

fn in_brackets(item: &Class) -> Class {
    let inner =
        Box::new(Class { span: item.span.clone(), kind: ClassKind::Union(vec![item.clone()]) });
    Class { span: item.span.clone(), kind: ClassKind::Bracket { inner, negated: false } }
}

/// One item, as it stands between brackets.
fn item(
    speller: &Speller,
    written: Option<&str>,
    class: &Class,
    meaning: ClassMeaning,
    most_growth: usize,
) -> Option<String> {
    let (target, wanted) = (&speller.target, meaning(in_brackets(class))?);
    let plainest = target.print(AstKind::Class(Box::new(class.clone())), &[]);
    let candidates =
        written.map(str::to_owned).into_iter().chain([plainest]).chain(synonyms(class));
    // The item stands twice, so that it is neither first nor last, where a symbol may be literal.
    let fitting = candidates.into_iter().find(|text| {
        let trials = [format!("[{text}]"), format!("[{text}{text}]")];
        trials.into_iter().all(|trial| target.first_meaning(&wanted, [trial]).is_some())
    });
    fitting.or_else(|| {
        let members = wanted.as_set()?.0.intersection(target.texts.characters());
        let exact = speller.vocabulary.items(target, &members);
        let kept =
            written.filter(|written| exact.len().saturating_sub(written.len()) > most_growth);
        Some(kept.map_or(exact, str::to_owned))
    })
}

/// The class with its items in their order. Without `pattern`, each is in its plainest spelling. One
/// that would grow by more than `most_growth` bytes stays, whatever it then means.
pub fn by_items(
    speller: &Speller,
    pattern: Option<&str>,
    class: &Class,
    meaning: ClassMeaning,
    most_growth: usize,
) -> Option<String> {
    let ClassKind::Bracket { inner, negated } = &class.kind else { return None };
    let ClassKind::Union(items) = &inner.kind else { return None };
    let mut text = if *negated { "[^" } else { "[" }.to_owned();
    for member in items {
        let written = pattern.and_then(|pattern| pattern.get(member.span.clone()));
        text += &item(speller, written, member, meaning, most_growth)?;
    }
    Some(text + "]")
}

/// `pattern` is the text that the class stands in, and `wanted` is what it means there.
pub fn respell(
    speller: &Speller,
    pattern: &str,
    class: &Class,
    wanted: &Node,
    meaning: ClassMeaning,
) -> Option<String> {
    let itemized = [Some(pattern), None].into_iter();
    let itemized =
        itemized.filter_map(|pattern| by_items(speller, pattern, class, meaning, usize::MAX));
    let near = speller.target.first_meaning(wanted, synonyms(class).into_iter().chain(itemized));
    match (near, speller.atom(wanted)) {
        (Some(near), Some(anew)) if near.len() > WORTH_OF_ITEMS * anew.len() => Some(anew),
        (near, anew) => near.or(anew),
    }
}
