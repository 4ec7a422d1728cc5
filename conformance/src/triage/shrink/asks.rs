//! Cases that ask for less: no replacement or a plainer one, no split, a smaller set or none.

use crate::case::asks::SetSearch;
use crate::case::{Case, Kind};

/// The longest piece that is cut from a template at once, which is about one reference.
const LONGEST_CUT: usize = 10;

/// Each is strictly simpler than `case`, and the boldest come first.
pub fn simpler(case: &Case) -> Vec<Case> {
    if let Some(patterns) = case.patterns() {
        return simpler_sets(case, &patterns);
    }
    let with = |replace: Option<String>, split: bool| {
        let mut other = case.clone();
        (other.asks.replace, other.asks.split) = (replace, split);
        other
    };
    let mut cases = Vec::new();
    cases.extend(case.splits().then(|| with(case.asks.replace.clone(), false)));
    if let Some(template) = case.template() {
        let templates = [None].into_iter().chain(simpler_templates(template).into_iter().map(Some));
        cases.extend(templates.map(|template| with(template, case.splits())));
    }
    cases
}

fn simpler_sets(case: &Case, patterns: &[String]) -> Vec<Case> {
    let search = case.set_search();
    let mut cases = if case.options.kind == Kind::All { Vec::new() } else { case.members() };
    let mut width = patterns.len().div_ceil(2);
    while width > 0 {
        for start in (0..patterns.len()).step_by(width) {
            let end = (start + width).min(patterns.len());
            cases.push(case.with_set([&patterns[..start], &patterns[end..]].concat(), search));
        }
        width /= 2;
    }
    if search != SetSearch::Leftmost {
        cases.push(case.with_set(patterns.to_vec(), SetSearch::Leftmost));
    }
    cases
}

fn simpler_templates(template: &str) -> Vec<String> {
    let chars: Vec<char> = template.chars().collect();
    let spliced = |start: usize, width: usize, new: &[char]| -> String {
        [&chars[..start], new, &chars[start + width..]].concat().into_iter().collect()
    };
    let mut templates = Vec::new();
    for width in (1..=chars.len().min(LONGEST_CUT)).rev() {
        templates.extend((0..=chars.len() - width).map(|start| spliced(start, width, &[])));
    }
    if !["", "-"].contains(&template) {
        templates.push("-".to_owned());
    }
    for (index, &c) in chars.iter().enumerate() {
        let lower_digits = ('0'..c).filter(|_| c.is_ascii_digit());
        templates.extend(lower_digits.map(|digit| spliced(index, 1, &[digit])));
    }
    templates
}
