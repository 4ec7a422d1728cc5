//! Simpler patterns that no single cut leads to. They let one cause end as one case, where a case
//! needs some context to show a fault and any of several will do.

use rexam_engine::internals::syntax::ast::{Ast, AstKind, Group, Pattern};
use rexam_oracle::case::features::{self, Feature};

/// Leaps are tried only from patterns of up to this many bytes.
const LONGEST: usize = 40;

pub fn from(text: &str, tree: &Pattern) -> Vec<String> {
    if text.len() > LONGEST {
        return Vec::new();
    }
    let mut patterns = Vec::new();
    for ast in tree.root.descendants() {
        let (Some(before), Some(written), Some(after)) =
            (text.get(..ast.span.start), text.get(ast.span.clone()), text.get(ast.span.end..))
        else {
            continue;
        };
        if !matches!(ast.kind, AstKind::Literal(_) | AstKind::Dot | AstKind::Empty) {
            patterns.extend([format!("a{written}"), format!("{written}a"), format!("a{written}a")]);
        }
        // A reference may need only that its group exists.
        if ast.descendants().any(|inner| matches!(inner.kind, AstKind::Group(Group::Capture(_), _)))
        {
            patterns.push(format!("{before}{after}()"));
        }
    }
    patterns.extend(without_swapped_greed(text, tree));
    patterns
}

/// The pattern without its flag `U`, and with each repeat's greed turned round instead.
fn without_swapped_greed(text: &str, tree: &Pattern) -> Option<String> {
    let sets_it = |ast: &&Ast| features::of_node(ast).contains(&Feature::SwapGreed);
    let flags = tree.root.descendants().find(sets_it)?;
    let letter = flags.span.start + text.get(flags.span.clone())?.find('U')?;
    let mut edits = vec![(letter..letter + 1, "")];
    for ast in tree.root.descendants() {
        let end = ast.span.end;
        match &ast.kind {
            AstKind::Repeat(repeat, _) if repeat.lazy => edits.push((end - 1..end, "")),
            AstKind::Repeat(repeat, _) if !repeat.possessive => edits.push((end..end, "?")),
            _ => {}
        }
    }
    edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut pattern = text.to_owned();
    for (span, new) in edits {
        pattern.get(span.clone())?;
        pattern.replace_range(span, new);
    }
    Some(pattern.replacen("(?)", "", 1))
}
