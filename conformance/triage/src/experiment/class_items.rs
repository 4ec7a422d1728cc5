//! Cuts a class into its items, where no dialect would cut it otherwise.

use rexam_engine::internals::syntax::ast::{Class, ClassKind};

/// The texts of a class's items, if it has several and every dialect would part them as we do.
pub fn separable_items<'p>(pattern: &'p str, class: &Class) -> Option<Vec<&'p str>> {
    let ClassKind::Bracket { inner, .. } = &class.kind else { return None };
    let ClassKind::Union(items) = &inner.kind else { return None };
    let text = |item: &Class| {
        let text = pattern.get(item.span.clone())?;
        let is_plain = match item.kind {
            ClassKind::Range(low, high) => [low, high]
                .iter()
                .all(|end| !b"&-[]~|^:\\ ".iter().any(|&c| end.value == u32::from(c))),
            _ => item.children().is_empty() && !matches!(item.kind, ClassKind::Strings(_)),
        };
        is_plain.then_some(text)
    };
    let texts: Vec<&str> = items.iter().map(text).collect::<Option<_>>()?;
    let are_apart = texts.windows(2).all(|pair| !runs_on(pair[0], pair[1]))
        && items.windows(2).all(|pair| pair[0].span.end == pair[1].span.start);
    (texts.len() > 1 && are_apart).then_some(texts)
}

/// Whether an escape ends in a code that the next text could lengthen.
pub fn runs_on(first: &str, next: &str) -> bool {
    let is_hex = |c: char| c.is_ascii_hexdigit();
    let code = first.rsplit_once('\\').map_or("", |(_, code)| code);
    code.starts_with(|c: char| c.is_ascii_digit() || "xuU".contains(c))
        && code.chars().skip(1).all(is_hex)
        && next.starts_with(is_hex)
}
