//! Learns the sets that are not what the rules make them.
//!
//! Each set is first tried on a sample of characters. One that differs there is read for every
//! assigned character, and written down in terms of Unicode's properties.

use std::sync::LazyLock;

use rexam_engine::internals::Rules;
use rexam_engine::internals::hir::{Kind, Look};
use rexam_engine::internals::{Encoding, Set};
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, Reply};
use rexam_oracle::case::profile::table_rules::NONE;
use rexam_oracle::case::profile::{sets, with_change};
use rexam_oracle::case::unicode_versions::is_stable;
use rexam_oracle::generate::vocabulary::Vocabulary;

use super::interview::Interview;

const CATEGORIES: &str =
    "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Co Cn";
const WIDER_TERMS: &str =
    "Alphabetic Uppercase Lowercase White_Space Hex_Digit Join_Control L M N P S Z C";
/// Characters that some definition treats otherwise than the rest of their category.
const ODD_ONES: &str = "ſ\u{342}\u{345}\u{61C}\u{903}\u{180E}\u{2007}\u{200B}\u{200C}\u{200D}\u{202F}\u{2066}\u{212A}Ⅰⅰ\u{24B6}ⓐ、〆ー中\u{FEFF}１Ａａαж😀";
/// Of the unassigned and the private code points, this many each are read.
const FEW: usize = 64;
/// A property is worth naming if it saves listing more characters than this.
const LEAST_SAVING: usize = 1;
const CHARS_PER_REQUEST: usize = 8_192;

fn of_term(term: &str) -> Set {
    sets::members(term).unwrap_or_else(|_| Set::empty())
}

/// The members that are the same in every version of Unicode.
fn stable(set: &Set) -> impl Iterator<Item = char> {
    set.units().filter_map(char::from_u32).filter(|&c| is_stable(c))
}

static SAMPLE: LazyLock<Set> = LazyLock::new(|| {
    let beyond_latin = |category| {
        stable(&of_term(&format!("{category} -U+0000..U+00FF"))).take(2).collect::<Vec<_>>()
    };
    let others = CATEGORIES.split(' ').flat_map(beyond_latin).chain(ODD_ONES.chars());
    Set::of(('\0'..='\u{FF}').chain(others).filter(|&c| is_stable(c)))
});

static EVERYTHING: LazyLock<Set> = LazyLock::new(|| {
    let few = |category| Set::of(stable(&of_term(category)).take(FEW));
    Set::of(stable(&of_term("Cn Co").complement(Encoding::Utf8)))
        .union(&few("Cn"))
        .union(&few("Co"))
});

pub fn learn(interview: &mut Interview, mut rules: Rules) -> Rules {
    let vocabulary = Vocabulary::of(rules);
    let same = |name: String| (name.clone(), name);
    let escapes = sets::ESCAPES.map(|name| same(name.to_owned()));
    let posix =
        vocabulary.posix_names.iter().map(|name| (format!("[:{name}:]"), format!("[[:{name}:]]")));
    let properties = vocabulary.properties.iter().chain(&vocabulary.rare_properties);
    let properties = properties.map(|name| same(format!(r"\p{{{name}}}")));
    for (name, pattern) in escapes.into_iter().chain(posix).chain(properties) {
        if let Some(definition) = definition(interview, &Case::under(rules, &pattern, [""])) {
            let is_an_escape = sets::ESCAPES.contains(&&*name);
            if definition != NONE || !is_an_escape {
                rules = with_change(rules, &name, &definition);
            }
        }
    }
    rules
}

/// What the engine makes of the set that is the case's pattern, if that is not what the rules do.
fn definition(interview: &mut Interview, case: &Case) -> Option<String> {
    let (expected, is_boundary) = match &case.hir().ok()?.root.kind {
        Kind::Class(set) => (set.clone(), false),
        Kind::Look(Look::Word(_, set, _)) => (set.clone(), true),
        _ => return None,
    };
    let reach = if interview.info.is_ascii_only() {
        of_term("U+0000..U+007F")
    } else {
        Set::all(Encoding::Utf8)
    };
    let sample = SAMPLE.intersection(&reach);
    if interview.ask(case).refusal().is_some() {
        return Some(NONE.to_owned());
    } else if read(interview, case, &sample, false)? == expected.intersection(&sample) {
        return None;
    }
    let (everything, reads_runs) =
        (EVERYTHING.intersection(&reach), !is_boundary && !interview.info.first_match_only);
    Some(describe(&read(interview, case, &everything, reads_runs)?, &everything, &case.pattern))
}

/// The characters of `universe` that the case's pattern matches. Reading whole runs is far quicker.
fn read(interview: &mut Interview, case: &Case, universe: &Set, reads_runs: bool) -> Option<Set> {
    let characters: Vec<char> = universe.units().filter_map(char::from_u32).collect();
    let mut members = Vec::new();
    for chunk in characters.chunks(CHARS_PER_REQUEST) {
        let text: String = chunk.iter().collect();
        if reads_runs
            && let Some(runs) = spans(&interview.ask(&Case::under(
                case.rules(),
                &format!("{}{{1,64}}", case.pattern),
                [&*text],
            )))
        {
            members.extend(
                runs.into_iter()
                    .filter_map(|(start, end)| text.get(start..end))
                    .flat_map(str::chars),
            );
            continue;
        }
        let reply = interview
            .ask(&case.with_haystacks(chunk.iter().map(|c| c.to_string().into()).collect()));
        for (index, &c) in chunk.iter().enumerate() {
            members.extend(reply.matches(index)?.has_a_match().then_some(c));
        }
    }
    Some(Set::of(members))
}

fn spans(reply: &Reply) -> Option<Vec<(usize, usize)>> {
    let Matches { find, captures, .. } = reply.matches(0)?;
    find.clone().or_else(|| captures.as_ref()?.iter().map(|groups| *groups.first()?).collect())
}

/// A definition that has just `members` of the `universe`.
fn describe(members: &Set, universe: &Set, pattern: &str) -> String {
    let name = pattern
        .trim_start_matches(r"\p{")
        .trim_end_matches('}')
        .rsplit('=')
        .next()
        .unwrap_or_default();
    let own_terms = [name.to_owned(), format!("sc={name}"), format!("scx={name}")];
    let terms = WIDER_TERMS
        .split(' ')
        .chain(CATEGORIES.split(' '))
        .chain(own_terms.iter().map(String::as_str));
    let terms: Vec<(&str, Set)> =
        terms.map(|term| (term, of_term(term).intersection(universe))).collect();
    let (mut words, mut so_far) = (Vec::new(), Set::empty());
    loop {
        let errors = |set: &Set| set.symmetric_difference(members).len();
        let steps = terms.iter().flat_map(|(term, set)| {
            [((*term).to_owned(), so_far.union(set)), (format!("-{term}"), so_far.difference(set))]
        });
        match steps.min_by_key(|(_, set)| errors(set)) {
            Some((word, set)) if errors(&set) + LEAST_SAVING < errors(&so_far) => {
                words.push(word);
                so_far = set;
            }
            _ => break,
        }
    }
    for (sign, rest) in [("", members.difference(&so_far)), ("-", so_far.difference(members))] {
        words.extend(rest.ranges().iter().map(|&(low, high)| {
            if low == high {
                format!("{sign}U+{low:04X}")
            } else {
                format!("{sign}U+{low:04X}..U+{high:04X}")
            }
        }));
    }
    words.join(" ")
}
