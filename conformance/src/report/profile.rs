//! What a probe has learnt of an engine, in words.

use crate::probe::Probed;

/// A set's definition is cut to this many characters.
const LONGEST_LINE: usize = 200;

pub fn in_words(probed: &Probed) -> Vec<String> {
    let Probed { info, profile, unconfirmed, .. } = probed;
    let (who, base) = (format!("{} {}", info.name, info.version), profile.rules().base());
    let (sets, rules): (Vec<_>, Vec<_>) =
        profile.described_changes().into_iter().partition(|change| change.is_set);
    let mut lines = vec![match rules.is_empty() {
        true => format!("{who} follows the rules of the {base} dialect."),
        false => format!("{who} is nearest to the {base} dialect, and differs in these rules:"),
    }];
    for rule in &rules {
        let departure =
            probed.standard_left_by(&rule.name).map(|name| format!(" [departs from {name}]"));
        let doubt = if unconfirmed.contains(&rule.name) { " [unconfirmed]" } else { "" };
        lines.push(format!("  {}{}{doubt}", rule.sentence, departure.unwrap_or_default()));
    }
    if rules.iter().any(|rule| probed.standard_left_by(&rule.name).is_some()) {
        lines.push(
            "If the engine means to follow that standard, each departure is a fault.".to_owned(),
        );
    }
    if !unconfirmed.is_empty() {
        lines.push(
            "An unconfirmed rule has another value that fits the answers as well.".to_owned(),
        );
    }
    if !sets.is_empty() {
        lines.push("These sets fit no known definition, and were learnt by code point. Confirm that they are meant:".to_owned());
        for set in sets {
            let cut: String = set.sentence.chars().take(LONGEST_LINE).collect();
            lines.push(format!("  {cut}{}", if cut == set.sentence { "" } else { "…" }));
        }
    }
    let lack = |text: &String| match text.split_once(' ') {
        Some((outer, inner)) if inner.starts_with("> ") => {
            format!("{} directly in {outer}", &inner[2..])
        }
        Some((outer, inner)) => format!("{inner} in {outer}"),
        None => text.clone(),
    };
    if !profile.without.is_empty() {
        let lacks: Vec<String> = profile.without.iter().map(lack).collect();
        lines.push(format!("It refuses these, which are left out: {}.", lacks.join(", ")));
    }
    lines
}
