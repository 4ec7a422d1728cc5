//! Our drop-in for the `regex` crate, held against that crate call for call.
//!
//! Where the two differ, the model is asked about the plain searches. If `regex` is wrong in those,
//! or has another version of Unicode, the haystack is declined: that is the other subjects' business.

mod callee;

use rexam_engine::Dialect;
use rexam_engine::internals::syntax::ast::{Ast, AstKind, Literal};

use self::callee::{CalledCrate, HaystackLog, our_bytes, our_text, real_bytes, real_text};
use super::{Info, Subject, guard, our_replies, refusal};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::asks::SetSearch;
use crate::case::calls::Call;
use crate::case::operation::Operation;
use crate::model::{Model, SetModel};

const TAKEN: &[&str] = &[
    "case-insensitive",
    "multi-line",
    "dot-all",
    "swap-greed",
    "ignore-whitespace",
    "crlf",
    "unicode",
    "utf8",
    "line-terminator",
];

/// Each library measures a pattern's size in its own way.
const TOO_BIG: &str = "CompiledTooBig";

struct DropIn;

/// What one pattern finds in one haystack.
pub struct Searches {
    by_start: Vec<Matches>,
    all: Matches,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(DropIn)]
}

impl Subject for DropIn {
    fn info(&self) -> Info {
        let mut info = our_replies::info("drop-in").with_calls();
        info.operations.push(Operation::Set);
        info
    }

    fn run(&mut self, case: &Case) -> Reply {
        let is_text = case.haystacks.iter().all(|haystack| str::from_utf8(haystack).is_ok());
        if case.rules() != Dialect::Rust.into() || case.asks.calls.is_empty() {
            Reply::Unsupported("anything but calls, in the dialect rust".to_owned())
        } else if let Some(refusal) = refusal(case, TAKEN) {
            refusal
        } else if !case.options.utf8 {
            compare::<our_bytes::Calls, real_bytes::Calls>(case)
        } else if is_text {
            compare::<our_text::Calls, real_text::Calls>(case)
        } else {
            Reply::Unsupported("invalid UTF-8".to_owned())
        }
    }
}

fn compare<Ours: CalledCrate, Real: CalledCrate>(case: &Case) -> Reply {
    let Ok(real) = guard::catch(|| Real::logs(case)) else {
        return Reply::Unsupported("regex panics".to_owned());
    };
    let is_valid = case.members().iter().all(|member| member.hir().is_ok());
    let (ours, real) = match (Ours::logs(case), real) {
        _ if !is_valid && case.asks.calls.contains(&Call::Octal) => {
            return Reply::Unsupported("octal escapes, which the model lacks".to_owned());
        }
        (Ok(ours), Ok(real)) => (ours, real),
        (Err(kind), _) if !is_valid && kind != TOO_BIG => return Reply::Rejected(kind),
        (ours, Err(kind)) if !is_valid || kind == TOO_BIG || ours.as_ref().err() == Some(&kind) => {
            return Reply::Unsupported("a pattern that regex does not compile".to_owned());
        }
        (ours, real) => {
            let outcome = |built: Result<_, String>| {
                vec![
                    HaystackLog {
                        lines: vec![format!("build = {:?}", built.map(drop))],
                        ..HaystackLog::default()
                    };
                    case.haystacks.len()
                ]
            };
            (outcome(ours), outcome(real))
        }
    };
    let answer = |((ours, real), haystack): ((HaystackLog, HaystackLog), &Vec<u8>)| {
        let wrong_end =
            ours.shortest_match.and_then(|end| wrong_shortest_match(case, haystack, end));
        let (is_match, ours, real) = (ours.is_match, ours.lines, real.lines);
        let index =
            (0..ours.len().max(real.len())).find(|&index| ours.get(index) != real.get(index));
        if index.is_some() && differs_from_model::<Real>(case, haystack) {
            return Answer::Declined("regex differs from the model here".to_owned());
        }
        let line = |log: &[String], index: usize| log.get(index).cloned().unwrap_or_default();
        let wrong_call = index.map(|index| {
            format!("here {}, and in regex {}", line(&ours, index), line(&real, index))
        });
        Answer::Matches(Matches {
            wrong_call: wrong_call.or(wrong_end),
            is_match,
            ..Matches::default()
        })
    };
    Reply::Results(ours.into_iter().zip(real).zip(&case.haystacks).map(answer).collect())
}

/// `regex` may give any end up to that of the first match. Ours promises the earliest, in text.
fn wrong_shortest_match(case: &Case, haystack: &[u8], end: usize) -> Option<String> {
    let mut set = case.with_set(vec![case.pattern.clone()], SetSearch::Earliest);
    set.options.match_limit = Some(1);
    let hirs = [case.hir().ok().filter(|_| case.options.utf8)?];
    let &(_, earliest) = SetModel::new(&hirs, &set).answer(haystack).ok()?.spans().first()?;
    (end != earliest).then(|| format!("shortest_match gives {end}, and should give {earliest}"))
}

fn differs_from_model<Real: CalledCrate>(case: &Case, haystack: &[u8]) -> bool {
    let Ok(searches) = guard::catch(|| Real::searches(case, haystack)) else { return true };
    let differs = |(member, searches): (&Case, Searches)| {
        let Ok(hir) = member.hir() else { return false };
        let is_right = |asked: &Case, given: &Matches| {
            Model::new(&hir, asked).answer(haystack).is_ok_and(|expected| given.is_like(&expected))
        };
        let is_right_from = |(start, given): (usize, &Matches)| {
            let mut asked = member.clone();
            (asked.options.bounds, asked.options.match_limit) =
                (Some((start, haystack.len())), Some(1));
            is_right(&asked, given)
        };
        !is_right(member, &searches.all) || !searches.by_start.iter().enumerate().all(is_right_from)
    };
    case.members().iter().zip(searches.unwrap_or_default()).any(differs)
}

/// The case's patterns. With octal escapes on, each literal that can be one of those is, but for
/// digits, which must not be taken for a part of what comes before them.
fn written(case: &Case) -> Vec<String> {
    let with_octal = |member: Case| {
        let mut pattern = member.pattern.clone();
        let Some(tree) = member.tree().ok().filter(|_| case.asks.calls.contains(&Call::Octal))
        else {
            return pattern;
        };
        let nodes: Vec<&Ast> = tree.root.descendants().collect();
        for Ast { kind, span, .. } in nodes.into_iter().rev() {
            if let &AstKind::Literal(Literal {
                value: value @ (..0x30 | 0x3A..=0o777),
                byte: false,
            }) = kind
            {
                let is_before_digit = pattern[span.end..].starts_with(|c: char| c.is_ascii_digit());
                let digits = if is_before_digit { 3 } else { 1 };
                pattern.replace_range(span.clone(), &format!("\\{value:0digits$o}"));
            }
        }
        pattern
    };
    case.members().into_iter().map(with_octal).collect()
}
