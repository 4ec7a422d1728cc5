//! Cases that ask for less: no replacement or a plainer one, no split, fewer calls, a smaller set or none.

use rexam_oracle::case::asks::{Asks, SetSearch};
use rexam_oracle::case::calls::Call;
use rexam_oracle::case::{Case, MatchPolicy};

/// The longest piece that is cut from a template at once, which is about one reference.
const LONGEST_CUT: usize = 10;

/// Each is strictly simpler than `case`, and the boldest come first.
pub fn simpler(case: &Case) -> Vec<Case> {
    let mut cases = simpler_calls(case);
    if let Some(patterns) = case.patterns() {
        return [cases, simpler_sets(case, &patterns)].concat();
    }
    let with = |replace: Option<String>, split: bool| {
        let mut other = case.clone();
        (other.asks.replace, other.asks.split) = (replace, split);
        other
    };
    cases.extend(case.splits().then(|| with(case.asks.replace.clone(), false)));
    if let Some(template) = case.template() {
        let templates = [None].into_iter().chain(simpler_templates(template).into_iter().map(Some));
        cases.extend(templates.map(|template| with(template, case.splits())));
    }
    cases
}

fn simpler_calls(case: &Case) -> Vec<Case> {
    let calls = &case.asks.calls;
    let mut lists: Vec<Vec<Call>> = (!calls.is_empty()).then(Vec::new).into_iter().collect();
    for (index, call) in calls.iter().enumerate() {
        let in_its_place =
            |new: Option<Call>| [&calls[..index], new.as_slice(), &calls[index + 1..]].concat();
        lists.push(in_its_place(None));
        if let Call::Replace { limit, with, text } = call {
            let with_text = |text| Call::Replace { limit: *limit, with: *with, text };
            lists.extend(
                simpler_templates(text).into_iter().map(with_text).map(Some).map(in_its_place),
            );
        }
    }
    let with_calls = |calls| Case { asks: Asks { calls, ..case.asks.clone() }, ..case.clone() };
    lists.into_iter().map(with_calls).collect()
}

fn simpler_sets(case: &Case, patterns: &[String]) -> Vec<Case> {
    let search = case.set_search();
    let mut cases = if case.options.kind == MatchPolicy::All { Vec::new() } else { case.members() };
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
