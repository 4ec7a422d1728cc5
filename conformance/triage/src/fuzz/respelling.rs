//! Checks our parser, by holding two spellings of one pattern against each other.

use rexam_oracle::case::{Case, FULL_BUDGET};
use rexam_oracle::generate::respell::respell;
use rexam_oracle::judge::{Grade, Oracle, Symptom, Verdict};
use rexam_oracle::subjects::{Info, our_replies};

use crate::Finding;
use crate::finding::evidence::ANOTHER_SPELLING;

/// Tries one other spelling of the case, the same each time.
pub fn check(case: &Case) -> Option<Finding> {
    let choice = case.pattern.bytes().map(u64::from).sum();
    let other = respell(case, choice)?;
    misread(case, &mut Oracle::new(case), &other, &mut Oracle::new(&other))
}

/// Two spellings of one pattern must mean the same to the model, or our parser misreads one.
pub fn misread(
    case: &Case,
    oracle: &mut Oracle,
    other: &Case,
    other_oracle: &mut Oracle,
) -> Option<Finding> {
    // Where the dialect leaves the answer open, the spelling may decide which one the model gives.
    let anyone = Info::new("", "", case.dialect);
    let given = other_oracle.reply();
    let differs = |&index: &usize| {
        given.matches(index).is_some()
            && matches!(
                oracle.grade(&anyone, &given, index),
                Grade::Wrong(Symptom::Span | Symptom::Groups)
            )
    };
    let haystack = (0..case.haystacks.len())
        .filter(differs)
        .map(|index| &case.haystacks[index])
        .min_by_key(|haystack| haystack.len())?;
    let alone =
        |case: &Case| Case { budget: FULL_BUDGET, ..case.with_haystacks(vec![haystack.clone()]) };
    let given = Oracle::new(&alone(other)).reply();
    let model = our_replies::info("model");
    let mut finding = Finding::new(Verdict::OwnFault, &model, Symptom::Span, alone(other), given);
    finding.expected = Oracle::new(&alone(case)).reply();
    finding.evidence = vec![format!("{ANOTHER_SPELLING}{}", case.pattern)];
    finding.is_minimal = false;
    Some(finding)
}
