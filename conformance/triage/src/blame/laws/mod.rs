//! Holds an engine to its own word.
//!
//! A law is a pair of questions whose answers must correspond in any dialect that has their
//! constructs. Both go to the engine, so a broken law is a fault whatever the model says. The model
//! can only excuse: a pair is passed over if the model breaks the law too, or faults the second answer.

mod list;
mod text;

use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::Notation;
use rexam_engine::internals::hir::Preference;
use rexam_engine::internals::syntax::ast::{Ast, Openness};
use rexam_oracle::case::answer::{Matches, Reply, Span, same_groups};
use rexam_oracle::case::profile::{changes_of, rules_with};
use rexam_oracle::case::{Case, CaseOptions, MEDIUM_BUDGET};
use rexam_oracle::judge::{Oracle, Panel, SubjectId};

pub use self::list::{LAWS, Law};
use self::list::{Pair, Relation};
use self::text::{LawText, Question};
use crate::finding::evidence::COMPARE;

/// The most nodes of a pattern that a law is tried at.
pub const MOST_NODES: usize = 32;

pub struct Breach {
    pub law: &'static Law,
    /// The sentence for the evidence, which ends in the other pattern.
    pub sentence: String,
    /// The engine's answer to that.
    pub other_reply: Reply,
}

/// Puts the laws to one subject.
pub struct Court<'a> {
    panel: &'a mut Panel,
    subject: SubjectId,
    opener: &'static str,
    /// The subject's rules, if their notation is POSIX's basic one. The laws are worked out in the
    /// extended one, and each question is written back.
    basic: Option<Rules>,
}

impl<'a> Court<'a> {
    pub fn new(panel: &'a mut Panel, subject: SubjectId) -> Self {
        let rules = panel.info(subject).rules();
        let is_refused = rules.grammar().notation.is_posix()
            || matches!(
                panel.ask(subject, &Case::under(rules, "(?:a)", ["a"])),
                Reply::Rejected(_)
            );
        Court { panel, subject, opener: if is_refused { "(" } else { "(?:" }, basic: None }
    }

    fn as_asked(&self, case: &Case) -> Case {
        self.basic.and_then(|rules| case.written_for(rules)).unwrap_or_else(|| case.clone())
    }

    fn ask(&mut self, case: &Case) -> Reply {
        let asked = self.as_asked(case);
        // An engine may read what the standard leaves open in any way.
        if asked.tree().is_ok_and(|tree| tree.openness == Openness::Everywhere) {
            return Reply::Unsupported("its meaning is open".to_owned());
        }
        self.panel.ask(self.subject, &asked)
    }

    /// The first of the laws that the subject breaks, at one of the first nodes of the pattern.
    /// The case has one haystack.
    pub fn breach(&mut self, case: &Case, laws: &'static [Law], nodes: usize) -> Option<Breach> {
        let mut case = Case { budget: MEDIUM_BUDGET, ..case.clone() };
        self.basic = Some(case.rules()).filter(|rules| rules.grammar().notation == Notation::Basic);
        if let Some(basic) = self.basic {
            case = case.written_for(
                rules_with(Notation::Extended.fullest_dialect(), &changes_of(basic)).ok()?,
            )?;
        }
        let tree = case.tree().ok().filter(|_| !case.is_set())?;
        let text = LawText::new(&case, &tree, self.opener)?;
        let given = self.ask(&case);
        given.matches(0)?;
        laws.iter().find_map(|law| {
            let at = |ast: &Ast| (law.pairs)(&text, ast).unwrap_or_default();
            let mut pairs = tree.root.descendants().take(nodes).flat_map(at);
            let (pair, other_reply) = pairs.find_map(|pair| {
                let other_reply = self.second_reply_if_broken(&text, &pair, &given)?;
                Some((pair, other_reply))
            })?;
            let shown = if pair.first.case == case { pair.second } else { pair.first };
            let sentence = format!(
                "it breaks the law that {}{COMPARE}{}",
                law.statement,
                self.as_asked(&shown.case).pattern
            );
            self.holds_at_its_plainest(law, &case).then_some(Breach { law, sentence, other_reply })
        })
    }

    fn second_reply_if_broken(
        &mut self,
        text: &LawText,
        pair: &Pair,
        given: &Reply,
    ) -> Option<Reply> {
        let mut second_reply = None;
        let by_engine = holds(text, pair, |case| {
            let reply = if case == text.case { given.clone() } else { self.ask(case) };
            if *case == pair.second.case {
                second_reply = Some(reply.clone());
            }
            reply
        });
        let second_reply = second_reply.filter(|_| by_engine == Some(false))?;
        // The second question may have met a fault of its own, which says nothing about the first.
        let grade =
            Oracle::new(&pair.second.case).grade(self.panel.info(self.subject), &second_reply, 0);
        let by_model = holds(text, pair, |case| Oracle::new(&with_nothing_open(case)).reply());
        (grade.symptom().is_none() && by_model != Some(false)).then_some(second_reply)
    }

    /// Whether the subject answers some plainest instance of the law, and breaks none.
    fn holds_at_its_plainest(&mut self, law: &Law, like: &Case) -> bool {
        let mut outcomes = Vec::new();
        for &(pattern, haystack) in law.plainest {
            let mut case = Case::under(like.rules(), pattern, [haystack]);
            case.options = CaseOptions { bounds: None, ..like.options };
            let Ok(tree) = case.tree() else { continue };
            let Some(text) = LawText::new(&case, &tree, self.opener) else { continue };
            for pair in tree.root.descendants().filter_map(|ast| (law.pairs)(&text, ast)).flatten()
            {
                outcomes.extend(holds(&text, &pair, |case| self.ask(case)));
            }
        }
        !outcomes.is_empty() && !outcomes.contains(&false)
    }
}

/// The case under rules that leave the model an answer. A rule that is open says nothing against the
/// others, and one of those may be why a law does not hold.
fn with_nothing_open(case: &Case) -> Case {
    let mut changes = changes_of(case.rules());
    changes.retain(|rule, _| !rule.starts_with("open-"));
    case.with_rules(rules_with(case.rules().base(), &changes).unwrap_or(case.rules()))
}

/// `None` if the answers do not say.
fn holds(text: &LawText, pair: &Pair, mut ask: impl FnMut(&Case) -> Reply) -> Option<bool> {
    // POSIX can be read to put the parts in parentheses first, so a new group may move the others.
    let rules = text.case.rules();
    let is_about_spans =
        rules.grammar().notation.is_posix() || rules.semantics().preference == Preference::Posix;
    let mut answer = |question: &Question| {
        let mut matches =
            question.as_original(ask(&question.case).matches(0)?, text.tree.names.len());
        if is_about_spans {
            matches.captures.iter_mut().flatten().for_each(|groups| groups.truncate(1));
            matches.replaced = None;
        }
        Some(matches)
    };
    if let Relation::SameUnless(third) = &pair.relation
        && answer(third)?.has_a_match()
    {
        return None;
    }
    let (first, second) = (answer(&pair.first)?, answer(&pair.second)?);
    Some(match pair.relation {
        Relation::Same | Relation::SameUnless(_) => first.is_like(&second),
        Relation::SameFirstMatch => match (first.captures?.first(), second.captures?.first()) {
            (Some(first), Some(second)) => same_groups(first, second),
            (first, second) => first == second,
        },
        Relation::SameFirstStart => first_start(&first)? == first_start(&second)?,
        Relation::StartsNoLater => {
            let latest = first_start(&first)??;
            first_start(&second)?.is_some_and(|start| start <= latest)
        }
        Relation::BothOrNeitherMatch => first.has_a_match() == second.has_a_match(),
        Relation::OneMatches => first.has_a_match() != second.has_a_match(),
    })
}

/// Where the first match starts, if there is one. `None` if the answer has no spans.
pub fn first_start(matches: &Matches) -> Option<Option<usize>> {
    let of_groups = || Some(matches.captures.as_ref()?.first().and_then(|groups| *groups.first()?));
    let first: Option<Span> =
        matches.find.as_ref().map(|all| all.first().copied()).or_else(of_groups)?;
    Some(first.map(|(start, _)| start))
}

#[cfg(test)]
mod tests {
    use rexam_oracle::case::profile::Profile;

    use super::*;

    /// Where the model lacks some syntax, it cannot excuse an engine from a law that is unsound.
    #[test]
    fn the_model_keeps_the_laws_whatever_stands_around_a_node() {
        let samples = [
            ("oniguruma", "(?i)c|bc", "C"),
            ("oniguruma", "(?<n>b)", "ab"),
            ("pcre2", "(?n)b", "ab"),
            ("pcre2", r"(?|(a)|(b))\1", "aa"),
            ("re2", "(?:(d)*?c)+", "ddcdc"),
        ];
        for (dialect, pattern, haystack) in samples {
            let case =
                Case::under(dialect.parse::<Profile>().unwrap().rules(), pattern, [haystack]);
            let tree = case.tree().unwrap();
            let text = LawText::new(&case, &tree, "(?:").unwrap();
            for law in &LAWS {
                let pairs = tree.root.descendants().filter_map(|ast| (law.pairs)(&text, ast));
                for pair in pairs.flatten() {
                    let kept = holds(&text, &pair, |case| Oracle::new(case).reply());
                    assert_ne!(kept, Some(false), "{pattern}: {}", law.statement);
                }
            }
        }
    }
}
