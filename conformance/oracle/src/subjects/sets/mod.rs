//! The sets of the built-in engines. A subject that has one answers a set through it.

mod automata;
mod fancy;
mod library;
mod ours;
mod regex;

use super::{Info, Subject};
use crate::case::Case;
use crate::case::answer::Reply;
use crate::case::operation::Operation;

type RunSet = fn(&Case) -> Reply;

/// By the name of the subject.
const SETS: [(&str, RunSet); 18] = [
    ("meta", ours::meta),
    ("meta-warm", ours::meta_warm),
    ("meta-avx2", ours::meta_avx2),
    ("meta-scalar", ours::meta_scalar),
    ("pikevm", ours::pikevm),
    ("dfa", ours::dfa),
    ("lazy", ours::lazy),
    ("lazy-evicting", ours::lazy_evicting),
    ("lazy-handing-over", ours::lazy_handing_over),
    ("library", library::text),
    ("library-bytes", library::bytes),
    ("regex", regex::text),
    ("regex-bytes", regex::bytes),
    ("automata-meta", automata::meta),
    ("automata-pikevm", automata::pikevm),
    ("automata-lazy", automata::lazy),
    ("fancy-regex", fancy::optimized),
    ("fancy-regex-unoptimized", fancy::unoptimized),
];

struct WithSet {
    single: Box<dyn Subject>,
    run_set: RunSet,
}

/// The subject, which now offers sets too if its engine has them.
pub fn add_to(single: Box<dyn Subject>) -> Box<dyn Subject> {
    let name = single.info().name;
    match SETS.iter().find(|(listed, _)| *listed == name) {
        Some(&(_, run_set)) => Box::new(WithSet { single, run_set }),
        None => single,
    }
}

impl Subject for WithSet {
    fn info(&self) -> Info {
        let mut info = self.single.info();
        info.operations.push(Operation::Set);
        info
    }

    fn run(&mut self, case: &Case) -> Reply {
        if case.is_set() { (self.run_set)(case) } else { self.single.run(case) }
    }
}

fn patterns(case: &Case) -> Vec<String> {
    case.patterns().expect("only a set is run here")
}

/// The reply to a case with an option that our engine has only for one pattern.
fn beyond_our_sets(case: &Case) -> Option<Reply> {
    let is_lacking = |name: &&str| ["perl-iteration", "normalization"].contains(name);
    let name = case.options.names().into_iter().find(is_lacking)?;
    Some(declined(&format!("the option {name}")))
}

fn declined(what: &str) -> Reply {
    Reply::Unsupported(what.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_set_belongs_to_a_subject() {
        let subjects = crate::subjects::built_in();
        for (name, _) in SETS {
            let mut infos = subjects.iter().map(|subject| subject.info());
            assert!(infos.any(|info| info.name == name && info.offers(Operation::Set)), "{name}");
        }
    }
}
