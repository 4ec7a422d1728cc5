//! Whether two patterns, each in its dialect, give the same answers on every text.
//!
//! "Same" rests on a proof about the two meanings. "Differs" rests on a witness that the caller has
//! confirmed, which most often means that the real engines answer it differently.

pub mod assertions;
mod backward;
mod bytes;
mod fates;
mod forward;
pub mod halves;
mod labels;
pub mod normal_form;
pub mod probes;
mod problem;
pub mod proof;
pub mod referee;
pub mod restriction;
pub mod second_opinion;
mod sketch;
#[cfg(test)]
mod tests;
pub mod texts;

use rexam_engine::internals::hir::Node;
use rexam_oracle::case::Case;
use rexam_oracle::text::counted;

use self::probes::SampleLetters;
use self::proof::Proof;
use self::referee::Witness;
use self::texts::Texts;

/// Steps for one haystack.
pub const BUDGET: usize = 200_000;

/// There are several guesses, and none of them proves anything.
const MOST_WORK_FOR_A_GUESS: usize = 10_000_000;

/// The shorter texts that are tried in place of one witness.
const MOST_CUTS: usize = 400;

/// What the two must agree on.
#[derive(Clone, Copy)]
pub struct Sameness {
    pub texts: Texts,
    /// Whether the groups count, beside the span of each match.
    pub has_groups: bool,
}

/// The work that a proof may take: before haystacks are tried, and after none has shown anything.
#[derive(Clone, Copy)]
pub struct Effort {
    pub before_probes: usize,
    after_probes: usize,
}

impl Effort {
    /// For one of the several questions about each pattern of a file.
    pub const MODERATE: Effort = Effort { before_probes: 500_000, after_probes: 5_000_000 };
    /// For a search for further witnesses, where a proof that there is none changes nothing.
    pub const SLIGHT: Effort = Effort { after_probes: 0, ..Effort::MODERATE };
    /// For a question of its own. It takes a few seconds at most.
    pub const FULL: Effort = Effort { before_probes: 100_000_000, after_probes: 0 };
}

pub enum Settled {
    /// How that was proved.
    Same(&'static str),
    Differs {
        witness: Witness,
        /// Whether no shorter text can tell the two meanings apart.
        is_shortest: bool,
    },
    /// Why there is no proof, and what was tried.
    Unknown(String),
}

/// Takes haystacks, and returns the first that is a witness.
pub type Confirm<'c> = &'c mut dyn FnMut(&[String]) -> Option<Witness>;

/// The witness, cut down for as long as it stays one.
pub fn shrunk(mut witness: Witness, confirm: Confirm) -> Witness {
    let mut length = witness.haystack.chars().count().next_power_of_two();
    let mut tried = 0;
    while length > 0 && tried < MOST_CUTS {
        let remainders = probes::shorter(&witness.haystack, length);
        tried += remainders.len();
        match confirm(&remainders) {
            Some(shorter) => witness = shorter,
            None => length /= 2,
        }
    }
    witness
}

/// The haystacks of the cases serve as samples.
pub fn settle(cases: &[Case; 2], scope: Sameness, effort: Effort, confirm: Confirm) -> Settled {
    let hirs = cases.each_ref().map(Case::hir);
    let prove = |most_work| match &hirs {
        [Ok(a), Ok(b)] => proof::prove([a, b], scope, most_work),
        [Err(error), _] | [_, Err(error)] => Proof::Open(error.message().to_owned()),
    };
    let conclude = |proof: &Proof, confirm: Confirm| match proof {
        Proof::Same(how) => Some(Settled::Same(how)),
        Proof::Separated(text) => confirm(std::slice::from_ref(text))
            .map(|witness| Settled::Differs { witness, is_shortest: true }),
        Proof::TooLarge | Proof::Open(_) => None,
    };
    let mut proof = prove(effort.before_probes);
    if let Some(settled) = conclude(&proof, confirm) {
        return settled;
    }

    if let (Proof::Separated(_), [Ok(a), Ok(b)]) = (&proof, &hirs) {
        let through = proof::prove_through_the_text([a, b], scope, effort.before_probes);
        if let Some(settled) = conclude(&through, confirm) {
            return settled;
        }
    }

    let nothing = Node::empty();
    let roots = hirs.each_ref().map(|hir| {
        let shallow = hir.as_ref().ok().filter(|hir| hir.nesting <= proof::DEEPEST);
        shallow.map_or(&nothing, |hir| &hir.root)
    });
    let letters = SampleLetters::of(roots, scope.texts);
    let (short_words, length) = letters.exhaustive();
    if let Some(witness) = confirm(&short_words) {
        return Settled::Differs { witness, is_shortest: true };
    }
    let guesses = match &proof {
        Proof::Separated(text) => vec![text.clone()],
        _ => proof::guesses(roots, scope.texts, effort.before_probes.min(MOST_WORK_FOR_A_GUESS)),
    };
    let mut tried = short_words.len();
    let mut try_out = |haystacks: Vec<String>| {
        tried += haystacks.len();
        confirm(&haystacks)
    };
    let samples = || [guesses.as_slice(), &probes::samples(cases, scope.texts)].concat();
    let found = try_out(guesses.clone())
        .or_else(|| try_out(letters.varied(&samples())))
        .or_else(|| try_out(letters.slightly_varied(&probes::far_reaching(cases, scope.texts))));
    if let Some(witness) = found {
        let witness = shrunk(witness, confirm);
        let is_shortest = witness.haystack.chars().count() == length + 1;
        return Settled::Differs { witness, is_shortest };
    }

    if matches!(proof, Proof::TooLarge) && effort.after_probes > 0 {
        proof = prove(effort.after_probes);
        if let Some(settled) = conclude(&proof, confirm) {
            return settled;
        }
    }
    let why_open = match &proof {
        Proof::Open(why) => why,
        Proof::Separated(_) => proof::HIDDEN,
        Proof::Same(_) | Proof::TooLarge => "the automata are too large for a proof",
    };
    let tried = counted(tried as u64, "haystack");
    let all = counted(length as u64, "character");
    Settled::Unknown(format!(
        "{why_open}; no difference shows on {tried}, which include every kind of text of up to {all}"
    ))
}
