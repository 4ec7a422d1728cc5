//! Tells a difference between versions of Unicode from a fault.
//!
//! An answer is put down to the subject's version only if the model, given that version's data,
//! allows that very answer. So a fault is still a fault when it lies beside a changed character.

use std::collections::HashMap;

use rexam_engine::internals::Set;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Replaced, Reply};
use rexam_oracle::case::earlier_hir::{self, EarlierHir};
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::unicode_versions::{Earlier, affected};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::model::NoAnswer;
use rexam_oracle::subjects::Role;

/// A character of the haystack that the subject's version of Unicode describes otherwise, if that
/// version accounts for the subject's whole answer. The case has one haystack. Unless that answer
/// is `given`, the subject is asked for it, but only if the versions differ here.
pub fn changed_character(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    symptom: Symptom,
    given: Option<&Reply>,
) -> Result<Option<char>, NoAnswer> {
    // Two builds that differ in their version of Unicode do differ.
    if panel.info(subject).role == Role::Ours
        || !symptom.is_wrong_answer()
        || panel.builds().is_some()
    {
        return Ok(None);
    }
    let Some((mut earlier_oracle, character)) = under_its_version(panel, subject, case) else {
        return Ok(None);
    };
    let reply = given.cloned().unwrap_or_else(|| panel.ask(subject, case));
    let info = panel.info(subject);
    let respelled = with_stand_ins(reply.clone(), case.haystack(), earlier_oracle.haystack(0));
    let predicted = earlier_oracle.grade(info, &respelled, 0);
    if predicted == Grade::Unchecked {
        return Err(NoAnswer("out of fuel under the other version's data"));
    }
    // A subject that is right this time had a fault that comes and goes.
    let is_right = || Oracle::new(case).grade(info, &reply, 0).is_right();
    Ok((predicted.is_right() && !is_right()).then_some(character))
}

/// The model under the subject's version, if that differs on a character of the haystack.
fn under_its_version(panel: &mut Panel, subject: SubjectId, case: &Case) -> Option<(Oracle, char)> {
    if affected(&units_of(case)).is_empty() {
        return None;
    }
    let earlier = Earlier::of(panel.unicode_version(subject, case.rules())?)?;
    let replaced = with_new_characters_unassigned(case, earlier);
    let (case, new) = replaced.as_ref().map_or((case, None), |(case, new)| (case, Some(*new)));
    let EarlierHir { hir, changed } = earlier_hir::translate(case, earlier, &units_of(case))?;
    let character = new.or(changed.units().find_map(char::from_u32))?;
    let mut oracle = Oracle::new(case);
    for (member, hir) in case.members().iter().zip(&mut oracle.members) {
        if let Some(earlier) = earlier_hir::translate(member, earlier, &units_of(case)) {
            *hir = earlier.hir;
        }
    }
    oracle.hir = Ok(hir);
    Some((oracle, character))
}

/// A caseless backreference, a script run and a class with strings go by our data. So where the
/// pattern has one, each character that the earlier version lacked gives way to one that ours lacks
/// too. Also returns the first such character.
fn with_new_characters_unassigned(case: &Case, earlier: &Earlier) -> Option<(Case, char)> {
    let used = features::of_case(case);
    let folds = used.contains(&Feature::Backref) && used.contains(&Feature::CaseInsensitive);
    if !folds && !used.contains(&Feature::ScriptRun) && !used.contains(&Feature::ClassString) {
        return None;
    }
    let (unassigned, _) = Case::under(case.rules(), r"\p{Cn}", [""]).hir().ok()?.root.as_set()?;
    let new = earlier.named_class(&unassigned).difference(&unassigned);
    let mut text = str::from_utf8(case.haystack()).ok()?.to_owned();
    let mut pattern = case.pattern.clone();
    let is_replaced = |c: &char| new.contains((*c).into());
    let first = text.chars().find(is_replaced)?;
    while let Some(c) = text.chars().find(is_replaced) {
        let is_free = |other: &char| unassigned.contains((*other).into()) && !text.contains(*other);
        let stand_in =
            (c..=char::MAX).find(is_free).filter(|free| free.len_utf8() == c.len_utf8())?;
        text = text.replace(c, &stand_in.to_string());
        pattern = pattern.replace(c, &stand_in.to_string());
    }
    Some((case.with_pattern(pattern).with_haystacks(vec![text.into_bytes()]), first))
}

/// A replacement and the pieces of a split quote the haystack, so they get its stand-ins too.
fn with_stand_ins(mut reply: Reply, haystack: &[u8], changed: &[u8]) -> Reply {
    let Reply::Results(answers) = &mut reply else { return reply };
    let [Answer::Matches(matches)] = &mut answers[..] else { return reply };
    let [before, after] = [haystack, changed].map(String::from_utf8_lossy);
    let stand_ins: HashMap<char, char> = before.chars().zip(after.chars()).collect();
    let replaced = match &mut matches.replaced {
        Some(Replaced::Text(text)) => Some(text),
        _ => None,
    };
    for text in replaced.into_iter().chain(matches.pieces.iter_mut().flatten()) {
        if let Ok(valid) = str::from_utf8(text) {
            let respelled: String =
                valid.chars().map(|c| *stand_ins.get(&c).unwrap_or(&c)).collect();
            *text = respelled.into_bytes();
        }
    }
    reply
}

/// Every code point that a pattern may read in the haystack.
fn units_of(case: &Case) -> Set {
    let mut characters: Vec<char> = String::from_utf8_lossy(case.haystack()).chars().collect();
    if !case.options.utf8 {
        // Without UTF, PCRE2 takes each byte for the code point of that value.
        characters.extend(case.haystack().iter().copied().map(char::from));
    }
    Set::of(characters)
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect::{self, Fancy, Pcre2, Rust};
    use rexam_oracle::case::answer::Matches;
    use rexam_oracle::subjects::{self, Info, Subject};

    use super::*;

    /// The regex crate, which has Unicode 16, after each of these replacements in the pattern.
    struct Rewriting(&'static [(&'static str, &'static str)]);

    impl Subject for Rewriting {
        fn info(&self) -> Info {
            Info::new("stand-in", "1", Rust)
        }

        fn run(&mut self, case: &Case) -> Reply {
            let replace = |pattern: String, (old, new): &(&str, &str)| pattern.replace(old, new);
            let pattern = self.0.iter().fold(case.pattern.clone(), replace);
            let regex = regex::Regex::new(&pattern).unwrap();
            let answer = |haystack: &Vec<u8>| {
                let found = regex.find_iter(str::from_utf8(haystack).unwrap());
                let spans = found.map(|found| (found.start(), found.end())).collect();
                Answer::Matches(Matches::new(None, Some(spans), None))
            };
            Reply::Results(case.haystacks.iter().map(answer).collect())
        }
    }

    /// The excuse for the panel's one examined subject, whose answer must differ from the model's.
    fn excuse(mut panel: Panel, dialect: Dialect, pattern: &str, haystack: &str) -> Option<char> {
        let (subject, case) = (panel.all_examined()[0], Case::new(dialect, pattern, [haystack]));
        let reply = panel.ask(subject, &case);
        let Grade::Wrong(symptom) = Oracle::new(&case).grade(panel.info(subject), &reply, 0) else {
            panic!("{pattern} is not answered wrongly");
        };
        changed_character(&mut panel, subject, &case, symptom, Some(&reply)).unwrap()
    }

    fn excuse_for(subject: Rewriting, pattern: &str, haystack: &str) -> Option<char> {
        let panel = Panel::new(Vec::new(), &[], Some(Box::new(subject))).unwrap();
        excuse(panel, Rust, pattern, haystack)
    }

    #[test]
    fn an_earlier_version_is_excused() {
        assert_eq!(excuse_for(Rewriting(&[]), r"\w+", "a\u{A7CE}é"), Some('\u{A7CE}'));
    }

    #[test]
    fn so_are_the_texts_that_quote_a_new_character() {
        let mut panel = Panel::new(subjects::built_in(), &["pcre2".to_owned()], None).unwrap();
        let mut case = Case::new(Pcre2, r"(?i)(.)\1", ["\u{A7D2}\u{A7D3}"]);
        case.asks.replace = Some("-".to_owned());
        let subject = panel.all_examined()[0];
        let excuse = changed_character(&mut panel, subject, &case, Symptom::Span, None);
        assert_eq!(excuse, Ok(Some('\u{A7D2}')));
    }

    #[test]
    fn an_engine_that_knows_only_ascii_is_not() {
        let ascii = Rewriting(&[(r"\w", "[a-z]"), (r"\p{L}", "[a-z]"), (r"\d", "[0-9]")]);
        assert_eq!(excuse_for(ascii, r"\w", "\u{A7CE}"), None);
    }

    #[test]
    fn nor_is_missing_a_letter_that_its_version_has() {
        // U+0871 came with Unicode 14.
        assert_eq!(excuse_for(Rewriting(&[(r"\w", r"[\w--\x{871}]")]), r"\w", "\u{871}"), None);
    }

    #[test]
    fn nor_is_folding_that_goes_one_way() {
        assert_eq!(excuse_for(Rewriting(&[("(?i)ẞ", "ẞ")]), "(?i)ẞ", "ß"), None);
    }

    #[test]
    fn nor_is_a_fault_beside_a_changed_character() {
        assert_eq!(excuse_for(Rewriting(&[("+", "")]), r"\w+", "ab\u{A7CE}"), None);
    }

    #[test]
    fn each_construct_that_reads_unicode_data_is_predicted() {
        // U+A7D2 came with Unicode 17, as the capital of U+A7D3. U+0295 was a lowercase letter.
        let cases = [
            (Rust, r"\b", "\u{A7CE}", '\u{A7CE}'),
            (Rust, r"[\W&&[^a]]", "\u{A7CE}", '\u{A7CE}'),
            (Rust, r"\p{Ll}", "\u{295}", '\u{295}'),
            (Rust, r"(?i)\x{A7D2}", "\u{A7D3}", '\u{A7D3}'),
            (Rust, r"(?i)\p{Lu}", "\u{A7D3}", '\u{A7D3}'),
            (Rust, r"a(?i)|[^\x{A7D3}]", "\u{A7D2}", '\u{A7D2}'),
            (Rust, r"(?i:ß)\x{A7D3}|\w", "ẞ\u{A7D2}", '\u{A7D2}'),
            (Fancy, r"(?<=\p{alnum})", "\u{A7CE}", '\u{A7CE}'),
            (Fancy, r"(?i)\p{^Lu}", "\u{A7D3}", '\u{A7D3}'),
            (Pcre2, r"(*CRLF)[[:graph:]]", "\u{A7CE}", '\u{A7CE}'),
            (Pcre2, "(*NOTEMPTY)(?i)ß", "\u{1DF95}", '\u{1DF95}'),
            (Pcre2, r"(*NOTEMPTY_ATSTART)\w", "\u{A7CE}", '\u{A7CE}'),
            (Pcre2, r"(*NOTEMPTY)\X", "a\u{1ACF}", '\u{1ACF}'),
            (Pcre2, r"\p{Latin}", "\u{A7CE}", '\u{A7CE}'),
            (Pcre2, r"(?i)\p{Lu}", "\u{295}", '\u{295}'),
            (Pcre2, r"(?i)(.)\1", "\u{A7D2}\u{A7D3}", '\u{A7D2}'),
            (Pcre2, "(?i)(.)\\1\u{1DF95}", "ß\u{1DF95}ẞ\u{1DF95}", '\u{1DF95}'),
            (Pcre2, r"(*sr:..)", "a\u{A7CE}", '\u{A7CE}'),
            (Pcre2, r"\X", "a\u{1ACF}", '\u{1ACF}'),
            (Pcre2, r"\X", "\u{2605}\u{200D}\u{2605}", '\u{2605}'),
        ];
        for (dialect, pattern, haystack, changed) in cases {
            let peer = match dialect {
                Rust => "regex",
                Fancy => "fancy-regex",
                _ => "pcre2",
            };
            let panel = Panel::new(subjects::built_in(), &[peer.to_owned()], None).unwrap();
            assert_eq!(excuse(panel, dialect, pattern, haystack), Some(changed), "{pattern}");
        }
    }
}
