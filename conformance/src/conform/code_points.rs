//! Holds the named classes and case folding against each engine, for every code point.

use std::collections::BTreeSet;

use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::{Notation, POSIX_NAMES};
use rexam_engine::internals::unicode::script_names;
use rexam_engine::internals::{Encoding, Set};
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::unicode_versions;
use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::subjects::Role;
use rexam_triage::Finding;
use rexam_triage::Investigator;

use crate::front_end::sets::{self, Universe};

const CATEGORIES: &str = "L LC Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po S Sm Sc Sk So Z Zs Zl Zp C Cc Cf Co Cn";
const RANGES_PER_CLASS: usize = 100;
const SCRIPTS: &str = "scripts";

/// How one subject did on one group of classes.
#[derive(Default)]
pub struct ClassScore {
    pub same: u64,
    /// Classes that differ only as the data of the subject's version of Unicode does.
    pub by_version: u64,
    pub different: u64,
    pub unsupported: u64,
    pub version_code_points: BTreeSet<char>,
    pub findings: Vec<Finding>,
}

/// Classes, and the characters to try each on.
pub struct Topic {
    pub name: &'static str,
    pub classes: Vec<String>,
    universe: Set,
}

fn ranges_as_class(set: &Set) -> String {
    set.ranges().iter().map(|(low, high)| format!("\\x{{{low:X}}}-\\x{{{high:X}}}")).collect()
}

pub fn topics() -> Vec<Topic> {
    let all = Set::all(Encoding::Utf8);
    let cased = Universe::Cased.characters();
    let stable_cased = Set::of(
        cased.units().filter_map(char::from_u32).filter(|&c| unicode_versions::is_stable(c)),
    );
    let perl = r"\d \D \s \S \w \W \h \H \v \V .".split(' ').map(str::to_owned);
    let posix =
        POSIX_NAMES.iter().flat_map(|name| [format!("[[:{name}:]]"), format!("[[:^{name}:]]")]);
    let categories = CATEGORIES.split(' ').map(|name| format!("\\p{{{name}}}"));
    let scripts =
        script_names().flat_map(|name| [format!("\\p{{sc={name}}}"), format!("\\p{{scx={name}}}")]);
    let folded_characters = cased.units().map(|unit| format!("(?i:\\x{{{unit:X}}})"));
    let folded_classes = stable_cased
        .ranges()
        .chunks(RANGES_PER_CLASS)
        .map(|ranges| format!("(?i:[{}])", ranges_as_class(&Set::new(ranges.iter().copied()))));
    vec![
        Topic::new("Perl classes", &all, perl),
        Topic::new("POSIX classes", &all, posix),
        Topic::new("general categories", &all, categories),
        Topic::new(SCRIPTS, &all, scripts),
        Topic::new("case folding, pair by pair", &cased, folded_characters),
        // With the pairs above, this shows that no other character folds to a cased one.
        Topic::new("case folding, beyond the cased", &all, folded_classes),
    ]
}

impl Topic {
    fn new(name: &'static str, universe: &Set, classes: impl Iterator<Item = String>) -> Topic {
        Topic { name, classes: classes.collect(), universe: universe.clone() }
    }

    pub fn check(
        &self,
        investigator: &mut Investigator,
        subject: SubjectId,
        dialect: Rules,
        mut progress: impl FnMut(),
    ) -> ClassScore {
        let mut case = Case::under(dialect, "", sets::haystacks(&self.universe));
        let mut tally = ClassScore::default();
        let one_or_more =
            if dialect.grammar().notation == Notation::Basic { r"\{1,\}" } else { "+" };
        for class in &self.classes {
            progress();
            let single = Case::under(dialect, class, [""]);
            let Some((expected, _)) = single.hir().ok().and_then(|hir| hir.root.as_set()) else {
                continue;
            };
            let expected = expected.intersection(&self.universe);
            case.pattern = format!("{class}{one_or_more}");
            let given = match investigator.panel.ask(subject, &case) {
                // A script that the subject's version lacks is, to it, an empty one.
                Reply::Rejected(_)
                    if self.name == SCRIPTS
                        && investigator.panel.info(subject).role == Role::Peer =>
                {
                    Some(Set::empty())
                }
                reply => sets::matched(&reply, &case.haystacks)
                    .map(|set| set.intersection(&self.universe)),
            };
            match given {
                Some(given) => tally.count(
                    investigator,
                    subject,
                    single,
                    &expected.symmetric_difference(&given),
                ),
                None => tally.unsupported += 1,
            }
        }
        tally
    }
}

/// The code points of `difference` at which the class differs in the subject's version of Unicode.
fn predicted_part(panel: &mut Panel, subject: SubjectId, class: &Case, difference: &Set) -> Set {
    if difference.is_empty() || panel.info(subject).role == Role::Ours {
        return Set::empty();
    }
    sets::changed_since(panel.unicode_version(subject, class.rules()), class, difference)
}

impl ClassScore {
    fn count(
        &mut self,
        investigator: &mut Investigator,
        subject: SubjectId,
        single: Case,
        difference: &Set,
    ) {
        let predicted = predicted_part(&mut investigator.panel, subject, &single, difference);
        let (by_version, others): (Vec<char>, Vec<char>) = difference
            .units()
            .filter_map(char::from_u32)
            .partition(|&c| predicted.contains(c.into()));
        if !others.is_empty() {
            self.different += 1;
        } else if !by_version.is_empty() {
            self.by_version += 1;
        } else {
            self.same += 1;
        }
        self.version_code_points.extend(by_version);
        if let Some(c) = others.first() {
            let case = single.with_haystacks(vec![c.to_string().into_bytes()]);
            self.findings.extend(investigator.examine(&case).findings);
        }
    }
}
