//! Shows how backtracking grows on one pattern, as text and as JSON.

use std::ops::Range;

use clap::ValueEnum;
use rexam_analysis::explain::backtracking::text::Attack;
use rexam_analysis::explain::backtracking::{self, Complexity, Growth, mend};
use rexam_engine::internals::hir::Hir;
use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::text::{quoted, thousands};
use serde_json::{Value, json};
use textwrap::core::display_width;

use crate::cli::gate::Alert;
use crate::report::output::{BAD, GOOD};

/// Marks would not line up under a pattern that a terminal folds.
const WIDEST_MARKED: usize = 100;
/// So many characters of a part are shown in its place.
const LONGEST_PART: usize = 40;

/// The least grave verdict that gives exit status 1.
#[derive(Clone, Copy, ValueEnum)]
pub enum FailOnGrowth {
    Exponential,
    /// Also exponential
    Polynomial,
    /// Anything but linear
    Unknown,
}

impl FailOnGrowth {
    fn is_met_by(self, class: Complexity) -> bool {
        match self {
            FailOnGrowth::Exponential => class == Complexity::Exponential,
            FailOnGrowth::Polynomial => class > Complexity::Unknown,
            FailOnGrowth::Unknown => class > Complexity::Linear,
        }
    }
}

/// All that is said of the speed of one pattern.
pub struct Speed {
    pub growth: Growth,
    /// Places in the pattern as the user wrote it.
    slow_parts: Vec<Range<usize>>,
    mend: Option<String>,
}

impl Speed {
    pub fn of(listed: &Listed, case: &Case, hir: &Hir) -> Speed {
        let growth = backtracking::growth(case, hir);
        let advice = mend::advise(case, &growth);
        // Some flags were written in front of the pattern.
        let shift = case.pattern.len() - listed.pattern.len();
        let unshifted = |part: &Range<usize>| part.start.saturating_sub(shift)..part.end - shift;
        Speed {
            growth,
            slow_parts: advice.slow_parts.iter().map(unshifted).collect(),
            mend: advice.mend.and_then(|change| mend::changed(&listed.pattern, &change, shift)),
        }
    }

    /// The class, with its degree and whether it is bounded.
    fn summary(&self) -> String {
        let Growth { class, is_bounded, .. } = self.growth;
        let degree = class.degree().map_or(String::new(), |degree| format!(" of degree {degree}"));
        format!("{}{degree}{}", class.name(), if is_bounded { ", bounded" } else { "" })
    }

    pub fn headline(&self) -> String {
        let style = if self.growth.class == Complexity::Linear { GOOD } else { BAD };
        format!("{style}{}{style:#}", self.summary())
    }

    /// The reason, and the slow haystack and the mend if there are any.
    pub fn details(&self) -> Vec<String> {
        let growth = &self.growth;
        let cap = if growth.is_bounded { ", up to a limit that the pattern sets" } else { "" };
        let haystack =
            growth.attack.iter().map(|attack| format!("a slow haystack: {}", recipe(attack)));
        let mend =
            self.mend.iter().map(|mend| format!("linear, and proved to match the same: {mend}"));
        [format!("{}{cap}", growth.reason)].into_iter().chain(haystack).chain(mend).collect()
    }

    fn slow_parts_in_words(&self, pattern: &str) -> Option<String> {
        let in_words = |part: &Range<usize>| {
            let column = pattern[..part.start].chars().count() + 1;
            let text = &pattern[part.clone()];
            let cut =
                text.char_indices().nth(LONGEST_PART).map(|(end, _)| format!("{}…", &text[..end]));
            format!("`{}` at column {column}", cut.as_deref().unwrap_or(text))
        };
        let each: Vec<String> = self.slow_parts.iter().map(in_words).collect();
        (!each.is_empty()).then(|| format!("the slow part: {}", each.join(", ")))
    }

    /// A line to go under the pattern as it is `shown`, which marks the slow parts or names them.
    pub fn marks(&self, pattern: &str, shown: &str) -> Option<String> {
        if shown != pattern || display_width(pattern) > WIDEST_MARKED {
            return self.slow_parts_in_words(pattern);
        }
        let mark = |(at, c): (usize, char)| {
            let depth = self.slow_parts.iter().filter(|part| part.contains(&at)).count();
            [" ", "~", "^"][depth.min(2)].repeat(display_width(c.encode_utf8(&mut [0; 4])))
        };
        let marks: String = pattern.char_indices().map(mark).collect();
        let marks = if marks.contains('^') { marks } else { marks.replace('~', "^") };
        Some(marks.trim_end().to_owned()).filter(|marks| !marks.is_empty())
    }

    /// `None` for a linear pattern.
    pub fn alert<'a>(
        &self,
        listed: &'a Listed,
        case: &Case,
        fail_on: Option<FailOnGrowth>,
    ) -> Option<Alert<'a>> {
        let class = self.growth.class;
        let meaning = match class {
            Complexity::Linear => return None,
            Complexity::Unknown => {
                "The pattern is not shown to be linear in a backtracking engine."
            }
            Complexity::Polynomial { .. } => {
                "A backtracking engine can take polynomial time on the pattern."
            }
            Complexity::Exponential => {
                "A backtracking engine can take exponential time on the pattern."
            }
        };
        let mut lines = vec![format!("{} in a plain backtracking engine", self.summary())];
        lines.extend(self.slow_parts_in_words(&listed.pattern));
        lines.extend(self.details());
        Some(Alert {
            listed,
            case: case.clone(),
            verdict: class.name(),
            meaning,
            message: lines.join("\n"),
            is_grave: fail_on.is_some_and(|least| least.is_met_by(class)),
            is_known: false,
        })
    }

    pub fn add_json(&self, document: &mut Value, pattern: &str) {
        let part = |part: &Range<usize>| json!({ "start": part.start, "end": part.end, "text": pattern[part.clone()] });
        let growth = &self.growth;
        document["backtracking"] = json!(growth.class.name());
        document["degree"] = json!(growth.class.degree());
        document["bounded"] = json!(growth.is_bounded);
        document["backtracking_reason"] = json!(growth.reason);
        document["attack"] = json!(growth.attack.as_ref().map(attack_json));
        document["slow_parts"] = self.slow_parts.iter().map(part).collect();
        document["mend"] = json!(self.mend);
    }
}

fn recipe(attack: &Attack) -> String {
    let times = match attack.copies {
        1 => String::new(),
        copies => format!(" {} times", thousands(copies as u64)),
    };
    let mut parts = Vec::new();
    for pump in &attack.pumps {
        parts.extend([(&pump.before, ""), (&pump.word, times.as_str())]);
    }
    parts.push((&attack.suffix, ""));
    parts.retain(|(text, _)| !text.is_empty());
    let parts: Vec<String> =
        parts.iter().map(|(text, times)| quoted(text.as_bytes()) + times).collect();
    if parts.is_empty() { quoted(b"") } else { parts.join(", then ") }
}

fn attack_json(attack: &Attack) -> Value {
    let pumps = attack.pumps.iter().map(|pump| json!({ "prefix": pump.before, "pump": pump.word }));
    json!({
        "prefix": attack.pumps[0].before,
        "pump": attack.pumps[0].word,
        "suffix": attack.after_first_pump(attack.copies),
        "copies": attack.copies,
        "pumps": pumps.collect::<Vec<_>>(),
        "ending": attack.suffix,
        "haystack": attack.haystack(attack.copies),
    })
}
