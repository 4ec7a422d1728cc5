//! Patterns that are large in one dimension, each with a text whose match is known.
//!
//! They are written in the syntax that all dialects share. Each starts with a letter that occurs
//! nowhere else, so a search takes linear time even in the model.

use crate::case::answer::Groups;
use crate::generate::dice;

/// The first of many ideographs that every version of Unicode has.
const IDEOGRAPHS: u32 = 0x4E00;

/// One dimension, in one of the forms that it can take.
pub struct Ladder {
    pub name: &'static str,
    /// The highest power of two. Beyond it, some matcher's time or memory grows with the square.
    pub top: u32,
    build: fn(usize) -> Rung,
}

pub struct Rung {
    pub pattern: String,
    /// A text that matches.
    pub text: String,
    pub matches: Vec<Groups>,
    /// Texts that nearly do, and have no match.
    pub misses: Vec<String>,
}

impl Ladder {
    pub fn rung(&self, size: usize) -> Rung {
        (self.build)(size)
    }
}

const fn ladder(name: &'static str, top: u32, build: fn(usize) -> Rung) -> Ladder {
    Ladder { name, top, build }
}

pub const LADDERS: [Ladder; 20] = [
    ladder("literal", 16, |size| literal(letters(size - 1))),
    ladder("different-characters", 10, |size| literal(ideographs(1).take(size - 1).collect())),
    ladder("shared-prefix", 12, |size| {
        let prefix = format!("X{}", letters(size - 1));
        let misses = [format!("{prefix}2"), format!("{}1", &prefix[..size - 1])];
        whole(format!("{prefix}0|{prefix}1"), format!("{prefix}1"), misses)
    }),
    ladder("branches", 10, |size| {
        let branches: Vec<String> = (0..size).map(|number| format!("X{number}y")).collect();
        whole(branches.join("|"), branches[size - 1].clone(), [format!("X{size}y")])
    }),
    ladder("exact-count", 16, |size| {
        counted(format!("a{{{size}}}"), "a", size, &[size - 1, size + 1])
    }),
    ladder("least-count", 12, |size| counted(format!("[ab]{{{size},}}"), "b", size, &[size - 1])),
    ladder("most-count", 10, |size| counted(format!("a{{0,{size}}}"), "a", size, &[size + 1])),
    ladder("lazy-count", 10, |size| {
        counted(format!("(?:aé){{2,{size}}}?"), "aé", size, &[size + 1])
    }),
    ladder("groups", 8, |size| {
        let letters = letters(size);
        let pattern: String = letters.chars().map(|letter| format!("({letter})")).collect();
        let rung = whole(
            format!("X{pattern}"),
            format!("X{letters}"),
            [format!("X{}", &letters[..size - 1])],
        );
        rung.with_groups((1..=size).map(|at| Some((at, at + 1))))
    }),
    ladder("groups-in-branches", 8, |size| {
        let branches: Vec<String> = (0..size).map(|number| format!("({number})y")).collect();
        let text = format!("X{}y", size - 1);
        let last = Some((1, text.len() - 1));
        let rung = whole(format!("X(?:{})", branches.join("|")), text, [format!("X{size}y")]);
        rung.with_groups(std::iter::repeat_n(None, size - 1).chain([last]))
    }),
    ladder("nested-groups", 8, |size| {
        let pattern = format!("X{}a{}", "(".repeat(size), ")".repeat(size));
        whole(pattern, "Xa".to_owned(), ["Xb".to_owned()]).with_groups(vec![Some((1, 2)); size])
    }),
    ladder("nested-options", 7, |size| {
        counted(format!("{}{}", "(?:a".repeat(size), ")?".repeat(size)), "a", size, &[size + 1])
    }),
    ladder("ranges", 12, |size| {
        let members: Vec<char> = ideographs(2).take(size).collect();
        let others = [1, 2 * size - 3, 2 * size].map(|step| ideographs(1).nth(step).unwrap_or('a'));
        let text = format!("X{}{}{}Y", members[0], members[size / 2], members[size - 1]);
        whole(
            format!("X[{}]+Y", String::from_iter(members)),
            text,
            others.map(|c| format!("X{c}Y")),
        )
    }),
    ladder("offset", 16, |size| Rung {
        pattern: "(X)(a+)(b?)Y".to_owned(),
        text: format!("{}XaabY", "-".repeat(size - 1)),
        matches: vec![
            [(0, 5), (0, 1), (1, 3), (3, 4)]
                .map(|(start, end)| Some((size - 1 + start, size - 1 + end)))
                .into(),
        ],
        misses: Vec::new(),
    }),
    ladder("greedy-run", 16, |size| run("X(a+)(b+)Y", size)),
    ladder("lazy-run", 12, |size| run("X([ab]+?)(b+)Y", size)),
    ladder("anchored-run", 16, |size| run("^X([^b]*)(b|c)Y", size)),
    ladder("iterations", 12, |size| {
        let rung = whole("X(?:(a)b|c)*Y".to_owned(), format!("X{}Y", "ab".repeat(size)), []);
        rung.with_groups([Some((2 * size - 1, 2 * size))])
    }),
    ladder("matches", 10, |size| Rung {
        pattern: "X(a+)".to_owned(),
        text: "Xa-".repeat(size),
        matches: (0..size)
            .map(|number| {
                [(0, 2), (1, 2)]
                    .map(|(start, end)| Some((3 * number + start, 3 * number + end)))
                    .into()
            })
            .collect(),
        misses: Vec::new(),
    }),
    ladder("haystack", 20, |size| strewn("XabcdefghijklmY", size)),
];

/// Small letters with no period.
fn letters(count: usize) -> String {
    (0..count).map(|at| char::from(b'a' + (dice::mix(0, at as u64) % 26) as u8)).collect()
}

fn ideographs(step: usize) -> impl Iterator<Item = char> {
    (IDEOGRAPHS..).step_by(step).filter_map(char::from_u32)
}

/// A rung whose one match is all of its text.
fn whole(pattern: String, text: String, misses: impl IntoIterator<Item = String>) -> Rung {
    let matches = vec![vec![Some((0, text.len()))]];
    Rung { pattern, text, matches, misses: misses.into_iter().collect() }
}

fn literal(rest: String) -> Rung {
    let chars: Vec<char> = rest.chars().collect();
    let spoiled_at = |at: usize| {
        format!("X{}", String::from_iter([&chars[..at], &['0'], &chars[at + 1..]].concat()))
    };
    let misses = [chars.len() / 2, chars.len() - 1].map(spoiled_at);
    whole(format!("X{rest}"), format!("X{rest}"), misses)
}

fn counted(repeat: String, unit: &str, size: usize, wrong_sizes: &[usize]) -> Rung {
    let text = |count: usize| format!("X{}Y", unit.repeat(count));
    whole(format!("X{repeat}Y"), text(size), wrong_sizes.iter().copied().map(text))
}

/// The pattern's first group is a run of `a`, and its second is a `b`.
fn run(pattern: &str, size: usize) -> Rung {
    let start = format!("X{}b", "a".repeat(size));
    let rung = whole(pattern.to_owned(), format!("{start}Y"), [start]);
    rung.with_groups([Some((1, size + 1)), Some((size + 1, size + 2))])
}

/// A text of about `size` bytes with `word` at uneven gaps. Wherever a search reads it in parts, some part
/// ends inside the word, and there only its first letter matches.
fn strewn(word: &str, size: usize) -> Rung {
    let (mut text, mut matches) = (String::new(), Vec::new());
    while text.len() + word.len() <= size {
        let gap = 1 + (dice::mix(1, text.len() as u64) % 300) as usize;
        matches.push(vec![Some((text.len(), text.len() + word.len()))]);
        text.push_str(word);
        text.push_str(&"-".repeat(gap.min(size - text.len())));
    }
    Rung { pattern: format!("{word}|X"), text, matches, misses: Vec::new() }
}

impl Rung {
    fn with_groups(mut self, groups: impl IntoIterator<Item = Option<(usize, usize)>>) -> Rung {
        self.matches[0].extend(groups);
        self
    }
}
