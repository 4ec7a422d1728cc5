//! PCRE2's other algorithm, `pcre2_dfa_match`, which checks our leftmost-longest answers.

use pcre2_sys as sys;
use rexam_engine::Dialect;
use rexam_engine::internals::hir::{self, Features, Node, Scan};

use super::pcre2::{Pcre2, each_match};
use super::pcre2_ffi::dfa::Workspace;
use super::{Info, Subject, each_haystack, gave_up, pcre2_ffi, pcre2_older, refusal};
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::{Case, MatchPolicy};

/// What it returns on meeting an item that it lacks, such as a condition on a group.
const LACKS_AN_ITEM: [i32; 2] = [sys::PCRE2_ERROR_DFA_UITEM, sys::PCRE2_ERROR_DFA_UCOND];

struct Pcre2Dfa(Workspace);

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(Pcre2Dfa(Workspace::default()))]
}

/// Its manual lists what it lacks. Atomic groups and calls have another meaning: each takes its longest
/// match, and no other. A possessive repeat of one character means the same either way.
fn is_beyond_it(node: &Node) -> bool {
    let is_one_character = |kind: &hir::Kind| {
        matches!(kind, hir::Kind::Char(_) | hir::Kind::Class(_) | hir::Kind::Byte(_))
    };
    match &node.kind {
        hir::Kind::Atomic(body) => !matches!(&body.kind,
            hir::Kind::Repeat(repeat, item) if repeat.greedy && is_one_character(&item.kind)),
        hir::Kind::Backref(_) | hir::Kind::Call { .. } | hir::Kind::Keep => true,
        hir::Kind::Behind { branches, .. } => branches
            .iter()
            .any(|branch| matches!(branch.scan, Scan::Furthest { min, max } if min != max)),
        _ => node.has(Features::VERB | Features::DETOUR | Features::SCRIPT_RUN),
    }
}

impl Pcre2Dfa {
    fn answer(&mut self, case: &Case) -> Reply {
        let taken = [
            "case-insensitive",
            "unicode",
            "utf8",
            "anchored",
            "bounds",
            "match-limit",
            "match-kind",
            "alt-extended-classes",
        ];
        if case.options.kind != MatchPolicy::LeftmostLongest {
            return Reply::Unsupported("a kind of match other than leftmost-longest".to_owned());
        } else if let Some(refusal) = refusal(case, &taken) {
            return refusal;
        } else if case.hir().is_ok_and(|hir| hir.root.descendants().any(is_beyond_it)) {
            return Reply::Unsupported(
                "a construct that pcre2_dfa_match lacks, or reads otherwise".to_owned(),
            );
        }
        let mut code = match Pcre2::Interpreter.compile(case) {
            Ok(code) => code,
            Err(refusal) => return refusal,
        };
        each_haystack(case, |haystack| {
            let matches = each_match(case, haystack, &mut code, |code, search| {
                let found =
                    code.longest(haystack, search.start, &mut self.0).map_err(unfinished)?;
                Ok((found.map(|span| vec![Some(span)]), None))
            })?;
            Ok(Matches::new(None, matches.find, None))
        })
    }
}

fn unfinished(error: i32) -> Answer {
    let why = pcre2_ffi::message(error);
    if LACKS_AN_ITEM.contains(&error) { Answer::Declined(why) } else { gave_up(why) }
}

impl Subject for Pcre2Dfa {
    fn info(&self) -> Info {
        let info = Info::peer("pcre2-dfa", "pcre2", &pcre2_ffi::version(), Dialect::Pcre2);
        Info { longest_only: true, ..info }
    }

    fn run(&mut self, case: &Case) -> Reply {
        let reply = self.answer(case);
        if *pcre2_older::IS_LINKED { pcre2_older::excuse(case, reply) } else { reply }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn longest(pattern: &str, haystack: &str) -> String {
        let mut case = Case::new(Dialect::Pcre2, pattern, [haystack]);
        case.options.kind = MatchPolicy::LeftmostLongest;
        subjects()[0].run(&case).show(0)
    }

    #[test]
    fn it_finds_the_longest_of_more_matches_than_it_has_room_for() {
        assert_eq!(longest("a|ab|abc", "abcab"), "0..3 ; 3..5");
        assert_eq!(longest("a+?", "aaaa"), "0..4");
    }

    #[test]
    fn it_declines_what_it_lacks_or_reads_otherwise() {
        assert!(longest(r"(a)\1", "aa").starts_with("declines"));
        assert!(longest("(?>a|ab)", "ab").starts_with("declines"));
        assert_eq!(longest("a++b?", "aab"), "0..3");
    }
}
