//! What a probe has learnt of an engine, in words.

use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::Info;

/// A set's definition is cut to this many characters.
const LONGEST_LINE: usize = 200;

pub fn in_words(info: &Info, profile: &Profile) -> Vec<String> {
    let (who, base) = (format!("{} {}", info.name, info.version), profile.rules().base());
    let (sets, rules): (Vec<_>, Vec<_>) =
        profile.described_changes().into_iter().partition(|change| change.is_set);
    let mut lines = vec![match rules.is_empty() {
        true => format!("{who} follows the rules of the {base} dialect."),
        false => format!("{who} is nearest to the {base} dialect, and differs in these rules:"),
    }];
    lines.extend(rules.iter().map(|rule| format!("  {}", rule.sentence)));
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
