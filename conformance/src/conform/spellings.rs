//! The built-in suite of equivalent spellings, which must match each other under normalization.
//!
//! No other engine has normalization, and the model shares the normalizing of the pattern with ours.
//! So these answers come from Unicode's data alone.

use std::collections::{BTreeMap, BTreeSet};

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::case::normal_form::NormalForm;
use rexam_oracle::generate::characters::CHANGING;

pub const NAME: &str = "spellings";

/// Two marks, in the order that every form swaps.
const MARKS: &str = "\u{301}\u{323}";

pub fn tests() -> Vec<Test> {
    let stand_ins = stand_ins();
    let mut tests = Vec::new();
    for text in texts(&stand_ins) {
        for form in NormalForm::ALL {
            let spellings = spellings(&text, form, &stand_ins);
            let parts: Vec<String> = spellings.iter().flat_map(|text| patterns(text)).collect();
            let (mut haystack, mut matches) = (String::new(), Vec::new());
            for spelling in &spellings {
                let start = haystack.len();
                haystack += &vec![spelling.as_str(); parts.len()].join("-");
                matches.push(vec![Some((start, haystack.len()))]);
                haystack.push('\n');
            }
            let mut case = Case::new(Dialect::default(), &parts.join("-"), [haystack]);
            case.options.normalization = Some(form);
            let name = format!("{}-{form:?}", text.escape_unicode());
            let expected = Expected::Spans { matches, width: usize::MAX };
            tests.push(Test::new(name, tests.len() + 1, case, expected));
        }
    }
    tests
}

/// For a character, another that the compatibility forms turn into it.
fn stand_ins() -> BTreeMap<char, char> {
    let with_its_form =
        |&c: &char| Some((NormalForm::Nfkd.of_text(&c.to_string()).parse().ok()?, c));
    CHANGING.iter().flatten().filter_map(with_its_form).collect()
}

/// The two ends of each kind of character that some form changes, alone and among other characters.
/// Besides, a composed character for each last part that has a stand-in.
fn texts(stand_ins: &BTreeMap<char, char>) -> BTreeSet<String> {
    let ends = CHANGING.iter().flat_map(|kind| [kind[0], kind[kind.len() - 1]]);
    let by_last_part: BTreeMap<char, char> = (CHANGING.iter().flatten())
        .filter_map(|&c| Some((NormalForm::Nfd.of_text(&c.to_string()).chars().skip(1).last()?, c)))
        .filter(|(last, _)| stand_ins.contains_key(last))
        .collect();
    let texts = |c: char| [c.to_string(), format!("q{c}{MARKS}")];
    ends.flat_map(texts).chain(by_last_part.into_values().map(String::from)).collect()
}

fn spellings(text: &str, form: NormalForm, stand_ins: &BTreeMap<char, char>) -> BTreeSet<String> {
    let parts = NormalForm::Nfd.of_text(text);
    let with_stand_ins = parts.chars().map(|c| *stand_ins.get(&c).unwrap_or(&c)).collect();
    let candidates = NormalForm::ALL.map(|form| form.of_text(text)).into_iter();
    let candidates = candidates.chain([text.to_owned(), with_stand_ins]);
    candidates.filter(|other| form.of_text(other) == form.of_text(text)).collect()
}

/// The text as it is, with its last character escaped, and with all escaped. One character is also
/// written as a class.
fn patterns(text: &str) -> Vec<String> {
    let count = text.chars().count();
    let escaped_from = |first: usize| -> String {
        let write = |(index, c): (usize, char)| {
            let is_plain = index < first && (c.is_alphanumeric() || !c.is_ascii());
            if is_plain { c.to_string() } else { format!(r"\x{{{:X}}}", u32::from(c)) }
        };
        text.chars().enumerate().map(write).collect()
    };
    let class = (count == 1).then(|| format!("[{}~]", escaped_from(0)));
    [count, count - 1, 0].map(escaped_from).into_iter().chain(class).collect()
}
