//! Exhaustive families: every pattern up to a size, and every haystack up to a length.

use std::path::Path;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_oracle::case::{Case, StoredRules, files};
use rexam_oracle::error::{Error, Result};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::asking::{Asking, FamilyCase};

const FORMAT: u32 = 1;
const BUILT_IN: &str = include_str!("../../data/families.toml");
const HOLE: char = '%';
/// How many built-in families each release has had. They are only ever added to, at the end.
const EARLIER_COUNTS: [usize; 2] = [7, 30];

/// These keep a mistyped bound from taking all the memory.
const MOST_PATTERNS: usize = 5_000_000;
const MOST_HAYSTACK_BYTES: usize = 1 << 20;
const LARGEST_SIZE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    /// Seconds, for CI
    Quick,
    /// Over a billion checks
    Full,
}

/// A family with the bounds of one level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub name: String,
    pub dialects: Vec<StoredRules>,
    /// The flags that stand outside each pattern.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flags: Option<String>,
    #[serde(default, skip_serializing_if = "Asking::is_nothing")]
    pub asks: Asking,
    atoms: Vec<String>,
    operators: Vec<String>,
    letters: String,
    /// The most atoms and operators in a pattern.
    pub size: usize,
    /// The most letters in a haystack.
    pub length: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FamilyFile {
    format: Option<u32>,
    family: Vec<FamilyEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FamilyEntry {
    name: String,
    dialects: Option<Vec<StoredRules>>,
    flags: Option<String>,
    #[serde(default)]
    asks: Asking,
    atoms: Vec<String>,
    operators: Vec<String>,
    letters: String,
    quick: LevelBounds,
    full: Option<LevelBounds>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
struct LevelBounds {
    size: usize,
    length: usize,
}

/// The families of a file, or the built-in ones.
pub fn load(path: Option<&Path>, level: Level) -> Result<Vec<Family>> {
    let text = path.map_or(Ok(BUILT_IN.to_owned()), files::read_text)?;
    let path = path.unwrap_or(Path::new("families.toml"));
    files::check_toml_format(path, &text, FORMAT)?;
    let FamilyFile { family: entries, format: _format } = files::parse_toml(path, &text)?;
    Ok(entries.into_iter().map(|entry| entry.into_family(level)).collect())
}

/// The built-in families of each earlier release.
pub fn earlier(level: Level) -> Result<Vec<Vec<Family>>> {
    let families = load(None, level)?;
    Ok(EARLIER_COUNTS.iter().map(|&count| families[..count].to_vec()).collect())
}

impl FamilyEntry {
    fn into_family(self, level: Level) -> Family {
        let FamilyEntry { name, dialects, flags, asks, atoms, operators, letters, quick, full } =
            self;
        let LevelBounds { size, length } = match level {
            Level::Quick => quick,
            Level::Full => full.unwrap_or(quick),
        };
        // A family that names no dialect is of Perl's notation, as it was in earlier releases.
        let is_suited = |rules: &Rules| {
            !rules.grammar().notation.is_posix()
                && (flags.is_none() || rules.grammar().outside_flags)
        };
        let every_dialect = Dialect::ALL.iter().map(|&dialect| Rules::from(dialect));
        let dialects =
            dialects.unwrap_or_else(|| every_dialect.filter(is_suited).map(StoredRules).collect());
        Family { name, dialects, flags, asks, atoms, operators, letters, size, length }
    }
}

/// How tightly a pattern holds together, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Alternation,
    Sequence,
    Atom,
}

/// Reads only brackets, bars and escapes, which is enough for the pieces that families are made of.
fn binding(text: &str) -> Binding {
    let mut depth = 0;
    let mut items = 0;
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        items += usize::from(depth == 0);
        match c {
            '\\' => drop(chars.next()),
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            '|' if depth == 0 => return Binding::Alternation,
            _ => {}
        }
    }
    if items == 1 { Binding::Atom } else { Binding::Sequence }
}

/// The operator with its holes filled. An operand gets a group only where it needs one.
fn apply(operator: &str, operands: &[&str]) -> String {
    let mut pieces = operator.split(HOLE);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (index, (operand, after)) in operands.iter().zip(pieces).enumerate() {
        let is_last = index + 1 == operands.len();
        let opens = index == 0 && text.is_empty() || text.ends_with(['(', '|', ':', '=', '!', '>']);
        let closes = after.starts_with([')', '|']) || is_last && after.is_empty();
        let is_repeated = after.starts_with(['*', '+', '?', '{']);
        let needed = if is_repeated {
            Binding::Atom
        } else if opens && closes {
            Binding::Alternation
        } else {
            Binding::Sequence
        };
        if binding(operand) < needed {
            text += &format!("(?:{operand})");
        } else {
            text += operand;
        }
        text += after;
    }
    text
}

/// How many operands the operator takes.
fn arity(operator: &str) -> usize {
    operator.matches(HOLE).count()
}

/// Each pattern of `size` with `operator` at its root. `by_size` holds all smaller patterns.
fn applications<'a>(
    operator: &'a str,
    by_size: &'a [Vec<String>],
    size: usize,
) -> Box<dyn Iterator<Item = String> + 'a> {
    let operands_size = size - 1;
    if arity(operator) == 1 {
        let operands = by_size[operands_size].iter();
        return Box::new(operands.map(move |operand| apply(operator, &[operand])));
    }
    let pairs = (1..operands_size).flat_map(move |left_size| {
        let lefts = &by_size[left_size];
        let rights = &by_size[operands_size - left_size];
        lefts.iter().flat_map(move |left| rights.iter().map(move |right| (left, right)))
    });
    Box::new(pairs.map(move |(left, right)| apply(operator, &[left, right])))
}

impl Family {
    fn refuse<T>(&self, cause: &str) -> Result<T> {
        Err(Error::usage(format!("the family {:?} {cause}", self.name)))
    }

    /// A case with the family's flags and all of its haystacks, and an empty pattern.
    pub fn case(&self, dialect: Rules) -> Result<Case> {
        let mut case = Case::under(dialect, "", self.haystacks()?);
        let Some(flags) = &self.flags else { return Ok(case) };
        if case.flags().is_none() {
            return self
                .refuse(&format!("has flags, but in {dialect} they are written in the pattern"));
        }
        case.options = case
            .options
            .with_flags(flags, dialect)
            .or_else(|why| self.refuse(&format!("has wrong flags: {why}")))?;
        Ok(case)
    }

    /// What each of its cases has of its own.
    pub fn items(&self) -> Result<Vec<FamilyCase>> {
        if let Some(flaw) = self.asks.flaw() {
            return self.refuse(flaw);
        }
        let patterns = self.patterns()?;
        if self.asks.item_count(patterns.len()) > MOST_PATTERNS {
            return self.refuse("has over 5 million sets or replacements; lower its size");
        }
        Ok(self.asks.items(&patterns))
    }

    /// Each distinct pattern once, the smallest first.
    pub fn patterns(&self) -> Result<Vec<String>> {
        if self.operators.iter().any(|operator| !matches!(arity(operator), 1 | 2)) {
            return self.refuse("has an operator without one or two %");
        } else if self.atoms.is_empty() || !(1..=LARGEST_SIZE).contains(&self.size) {
            return self.refuse(&format!("needs an atom, and a size from 1 to {LARGEST_SIZE}"));
        }
        let mut seen = FxHashSet::default();
        let mut by_size: Vec<Vec<String>> = vec![Vec::new(), self.atoms.clone()];
        by_size[1].retain(|atom| seen.insert(atom.clone()));
        for size in 2..=self.size {
            let mut new = Vec::new();
            for operator in &self.operators {
                for pattern in applications(operator, &by_size, size) {
                    if seen.insert(pattern.clone()) {
                        new.push(pattern);
                    }
                    if seen.len() > MOST_PATTERNS {
                        return self.refuse("has over 5 million patterns; lower its size");
                    }
                }
            }
            by_size.push(new);
        }
        Ok(by_size.concat())
    }

    /// The shortest first.
    pub fn haystacks(&self) -> Result<Vec<Vec<u8>>> {
        let mut letters: Vec<char> = Vec::new();
        for c in self.letters.chars() {
            if !letters.contains(&c) {
                letters.push(c);
            }
        }
        let mut all = vec![String::new()];
        let mut index = 0;
        let mut bytes = 0;
        while let Some(text) = all.get(index).filter(|text| text.chars().count() < self.length) {
            let longer: Vec<String> = letters.iter().map(|c| format!("{text}{c}")).collect();
            bytes += longer.iter().map(String::len).sum::<usize>();
            if bytes > MOST_HAYSTACK_BYTES {
                return self.refuse("has over 1 MiB of haystacks; lower its length");
            }
            all.extend(longer);
            index += 1;
        }
        Ok(all.into_iter().map(String::into_bytes).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_family_is_every_pattern_once() {
        let strings = |all: &[&str]| all.iter().map(|&one| one.to_owned()).collect();
        let family = Family {
            name: String::new(),
            dialects: Vec::new(),
            flags: None,
            asks: Asking::default(),
            atoms: strings(&["a", ""]),
            operators: strings(&["%*", "%%", "%|%"]),
            letters: "xéx".to_owned(),
            size: 3,
            length: 2,
        };
        let patterns =
            ["a", "", "a*", "(?:)*", "(?:a*)*", "(?:(?:)*)*", "aa", "a|a", "a|", "|a", "|"];
        assert_eq!(family.patterns().unwrap(), patterns);
        assert_eq!(
            family.haystacks().unwrap(),
            ["", "x", "é", "xx", "xé", "éx", "éé"].map(str::as_bytes)
        );
        assert_eq!(apply("%%", &["a|b", "c"]), "(?:a|b)c");
        assert_eq!(apply("%%", &["", "a|b"]), "(?:a|b)");
        assert_eq!(apply("(?=%)", &["a|b"]), "(?=a|b)");
    }
}
