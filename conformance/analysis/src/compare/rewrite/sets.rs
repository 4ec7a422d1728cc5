//! Writes a set of characters in the target dialect, with its named classes where they fit.

use std::cell::RefCell;
use std::cmp::Reverse;

use rexam_engine::internals::syntax::ast::{AstKind, Class, ClassKind, Literal};
use rexam_engine::internals::{Encoding, Set};
use rustc_hash::FxHashMap;

use super::target::TargetDialect;

const ESCAPES: &str = r"\w \d \s \W \D \S";
const PROPERTIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd S Z Zs Cc Cf Co \
    Alphabetic White_Space Join_Control Uppercase Lowercase Cased";
/// So few ranges are as easy to read as a name, and mean the same in every version of Unicode.
const FEW_RANGES: usize = 4;

struct KnownClass {
    text: String,
    members: Set,
}

/// The named classes of one dialect.
pub struct KnownClasses {
    names: Vec<KnownClass>,
    /// The same few sets come up in pattern after pattern.
    written: RefCell<FxHashMap<Set, String>>,
}

/// The ranges of a set, as they stand between brackets.
pub fn ranges(target: &TargetDialect, set: &Set) -> String {
    let ascii = |low, high| {
        let kind = ClassKind::Range(Literal::of(low), Literal::of(high));
        target.print(AstKind::Class(Box::new(Class { span: 0..0, kind })), &[])
    };
    // A reader can check a code, and not a rare character.
    let bound = |code: u32| if code < 0x80 { ascii(code, code) } else { target.code_point(code) };
    let range = |&(low, high): &(u32, u32)| match high - low {
        0 => bound(low),
        1 => bound(low) + &bound(high),
        _ => format!("{}-{}", bound(low), bound(high)),
    };
    set.ranges().iter().map(range).collect()
}

/// Ways to write one byte of the set, the shortest first.
pub fn of_bytes(set: &Set) -> Vec<String> {
    let range = |&(low, high): &(u32, u32)| {
        if low == high { format!(r"\x{low:02X}") } else { format!(r"\x{low:02X}-\x{high:02X}") }
    };
    let [members, others]: [String; 2] =
        [set, &set.complement(Encoding::Bytes)].map(|set| set.ranges().iter().map(range).collect());
    let mut all = vec![format!("[{members}]"), format!("[^{others}]"), members];
    all.sort_by_key(String::len);
    all
}

fn left_over(set: &Set, names: &[&KnownClass]) -> Set {
    names.iter().fold(set.clone(), |rest, named| rest.difference(&named.members))
}

impl KnownClasses {
    pub fn of(target: &TargetDialect) -> KnownClasses {
        let properties =
            PROPERTIES.split(' ').flat_map(|name| ['p', 'P'].map(|p| format!(r"\{p}{{{name}}}")));
        let named = |text: String| {
            let (members, _) = target.meaning(&format!("[{text}]"))?.as_set()?;
            Some(KnownClass { text, members })
        };
        let texts = ESCAPES.split(' ').map(str::to_owned).chain(properties);
        KnownClasses { names: texts.filter_map(named).collect(), written: RefCell::default() }
    }

    /// Named classes within the set: each time, the one that covers most of what is left.
    fn cover(&self, set: &Set) -> Vec<&KnownClass> {
        let is_within = |named: &&KnownClass| named.members.difference(set).is_empty();
        let within: Vec<&KnownClass> = self.names.iter().filter(is_within).collect();
        let mut chosen = Vec::new();
        loop {
            let rest = left_over(set, &chosen);
            let gain = |named: &KnownClass| named.members.intersection(&rest).len();
            match within.iter().min_by_key(|named| Reverse(gain(named))) {
                Some(best) if gain(best) > 0 => chosen.push(best),
                _ => break,
            }
        }
        // A name that saves no range is only noise.
        for index in (0..chosen.len()).rev() {
            let others = [&chosen[..index], &chosen[index + 1..]].concat();
            if left_over(set, &others).ranges().len() <= left_over(set, &chosen).ranges().len() {
                chosen = others;
            }
        }
        chosen
    }

    /// The set as it stands between brackets.
    pub fn items(&self, target: &TargetDialect, set: &Set) -> String {
        if set.ranges().len() <= FEW_RANGES {
            return ranges(target, set);
        }
        let mut written = self.written.borrow_mut();
        let text = written.entry(set.clone()).or_insert_with(|| {
            let names = self.cover(set);
            let rest = ranges(target, &left_over(set, &names));
            names.iter().map(|named| named.text.as_str()).chain([rest.as_str()]).collect()
        });
        text.clone()
    }

    /// Ways to write one character of the set, the shortest first. Flags may spoil any of them.
    pub fn spellings(&self, target: &TargetDialect, set: &Set) -> Vec<String> {
        let allowed = target.texts.characters();
        let members = set.intersection(allowed);
        let mut all = Vec::new();
        if let [(low, high)] = *members.ranges()
            && low == high
        {
            all.push(target.print(AstKind::Literal(Literal::of(low)), &[]));
        }
        let is_the_set = |named: &&KnownClass| named.members.intersection(allowed) == members;
        all.extend(self.names.iter().filter(is_the_set).map(|named| named.text.clone()));
        let others = set.complement(Encoding::Utf8).intersection(allowed);
        for (opening, listed) in [("[", &members), ("[^", &others)] {
            // An empty pair of brackets means something else to most dialects.
            let is_possible = !listed.is_empty();
            all.extend(is_possible.then(|| format!("{opening}{}]", self.items(target, listed))));
        }
        all.extend([r"[\s\S]", r"[^\s\S]"].map(str::to_owned));
        all.sort_by_key(String::len);
        all
    }
}
