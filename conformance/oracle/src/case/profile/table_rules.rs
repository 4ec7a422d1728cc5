//! The rules of syntax that are entries of the grammar's tables: escapes, groups, flags and verbs.

use rexam_engine::internals::dialect::grammar::{Escape, Grammar, Opener};
use rexam_engine::internals::syntax::ast::{Assertion, Group, Perl, Special, Verb, WordEdge};
use rexam_engine::internals::{Flag, Flags};

use super::rule::{Rule, RuleDraft, TinyCase, Value};

/// The value of a rule whose syntax the engine lacks.
pub const NONE: &str = "none";

pub fn all() -> Vec<Rule> {
    [escapes(), openers(), flags(), vec![verbs()]].into_iter().flatten().collect()
}

/// One table of the grammar.
type GrammarTable<K, M> = fn(&mut Grammar) -> &mut &'static [(K, M)];

/// The value under which `table` has just these entries for `keys`.
fn entries<K, M>(
    name: &str,
    sentence: &str,
    table: GrammarTable<K, M>,
    keys: Vec<K>,
    meanings: Vec<(K, M)>,
) -> Value
where
    K: Copy + PartialEq + Send + Sync + 'static,
    M: Meaning,
{
    let (known_keys, wanted) = (keys.clone(), meanings.clone());
    let is_in = move |draft: &RuleDraft| {
        let all = *table(&mut { draft.grammar });
        let present =
            all.iter().filter(|(key, meaning)| known_keys.contains(key) && meaning.is_valid());
        present.clone().count() == wanted.len()
            && present.into_iter().all(|entry| wanted.contains(entry))
    };
    let put_in = move |draft: &mut RuleDraft| {
        let table = table(&mut draft.grammar);
        let others = table.iter().filter(|(key, _)| !keys.contains(key));
        let mut all: Vec<(K, M)> = meanings.iter().chain(others).copied().collect();
        all.sort_by_key(|(_, meaning)| meaning.is_tried_last());
        // Rules live as long as the process, and each distinct set of them is built once.
        *table = all.leak();
    };
    Value::new(name, sentence, is_in, put_in)
}

/// What an entry of a table stands for.
trait Meaning: Copy + PartialEq + Send + Sync + 'static {
    fn is_valid(self) -> bool {
        true
    }

    /// Whether its spelling starts another's, as `(?<` does `(?<=`, and `x` does `xx`.
    fn is_tried_last(self) -> bool {
        false
    }
}

impl Meaning for Escape {}
impl Meaning for Verb {}

impl Meaning for Opener {
    fn is_valid(self) -> bool {
        !matches!(self, Opener::Foreign(_))
    }

    fn is_tried_last(self) -> bool {
        matches!(self, Opener::Named(_) | Opener::Group(Group::Absent))
    }
}

impl Meaning for Flags {
    fn is_tried_last(self) -> bool {
        self == Flags::of(&[Flag::Extended]) || self == ASCII_CLASSES
    }
}

/// The rule for the first of `letters`. Each meaning has an escape for each letter.
fn escape(letters: &str, cases: &'static [TinyCase], meanings: &[(&str, &str, &[Escape])]) -> Rule {
    let keys: Vec<char> = letters.chars().collect();
    let value = |name, words: &str, escapes: &[Escape]| {
        let meanings = keys.iter().copied().zip(escapes.iter().copied()).collect();
        // A capital's meaning follows from its letter's. A second symbol must be named.
        let sentence = match keys[..] {
            [first, second] if !first.is_ascii_alphabetic() => {
                format!("`\\{first}` and `\\{second}` are {words}")
            }
            _ => format!("`\\{}` is {words}", keys[0]),
        };
        entries(name, &sentence, |grammar| &mut grammar.escapes, keys.clone(), meanings)
    };
    let is_letter = keys[0].is_ascii_alphabetic();
    let lacking = if is_letter { "no escape of its own" } else { "no escapes of their own" };
    let mut values = vec![value(NONE, lacking, &[])];
    values.extend(meanings.iter().map(|&(name, words, escapes)| value(name, words, escapes)));
    if is_letter {
        let themselves: Vec<Escape> = keys.iter().copied().map(Escape::Char).collect();
        values.push(value("letter", "just that letter", &themselves));
    }
    Rule::new(&format!("escape-{}", keys[0]), cases, values)
}

fn escapes() -> Vec<Rule> {
    use Escape::{Assertion as Asserts, Char, FixedHex, Hex, NamedRef, Special as Is, Utf16};
    let class = |class| [Escape::Perl(class, false), Escape::Perl(class, true)];
    let edges = [WordEdge::Start, WordEdge::End].map(|edge| Asserts(Assertion::Word(edge)));
    vec![
        escape("a", &[(r"\a", "a\x07")], &[("bell", "the bell", &[Char('\x07')])]),
        escape("e", &[(r"\e", "e\x1B")], &[("escape", "the escape character", &[Char('\x1B')])]),
        escape(
            "vV",
            &[(r"\v", "v\n\x0B")],
            &[
                ("vertical-tab", "the vertical tab", &[Char('\x0B')]),
                ("vertical-space", "any vertical space", &class(Perl::VerticalSpace)),
            ],
        ),
        escape(
            "hH",
            &[(r"\h", "h a")],
            &[
                ("horizontal-space", "any horizontal space", &class(Perl::HorizontalSpace)),
                ("hex-digit", "a hexadecimal digit", &class(Perl::Hex)),
            ],
        ),
        escape(
            "A",
            &[(r"\Aa", "aAa")],
            &[("text-start", "the start", &[Asserts(Assertion::TextStart)])],
        ),
        escape("z", &[(r"a\z", "aza")], &[("text-end", "the end", &[Asserts(Assertion::TextEnd)])]),
        escape(
            "Z",
            &[(r"a\Z", "aZa"), (r"a\Z", "a\n")],
            &[
                ("soft-end", "the end, or before a final newline", &[Asserts(Assertion::SoftEnd)]),
                ("text-end", "the very end", &[Asserts(Assertion::TextEnd)]),
            ],
        ),
        escape(
            "G",
            &[(r"\Ga", "aGa")],
            &[("search-start", "the start of the search", &[Asserts(Assertion::SearchStart)])],
        ),
        escape(
            "K",
            &[(r"a\Kb", "ab aKb")],
            &[("keep", "where the match is said to start", &[Is(Special::Keep)])],
        ),
        escape(
            "N",
            &[(r"\N", "aN\n"), (r"\N{U+41}", "A"), (r"\N{DIGIT ONE}", "1")],
            &[
                ("not-newline", "anything but a newline", &[Is(Special::NotNewline)]),
                (
                    "not-newline-or-code",
                    "anything but a newline, or starts `{U+41}`",
                    &[Escape::NotNewlineOrCodePoint],
                ),
                ("character-name", "the start of a character's name", &[Escape::CharacterName]),
            ],
        ),
        escape("O", &[(r"\O", "O\n")], &[("any", "any character", &[Is(Special::Any)])]),
        escape("R", &[(r"\R", "R\r\n")], &[("newline", "any newline", &[Is(Special::Newline)])]),
        escape(
            "X",
            &[(r"\X", "Xe\u{301}")],
            &[("grapheme", "a grapheme cluster", &[Is(Special::Grapheme)])],
        ),
        escape(
            "b",
            &[(r"\ba", "a ba"), (r"\b{start}a", "a")],
            &[
                ("boundary", "a word boundary", &[Asserts(Assertion::Word(WordEdge::Either))]),
                (
                    "named-boundary",
                    "a word boundary, and can take `{start}`",
                    &[Escape::BracedBoundary],
                ),
            ],
        ),
        escape(
            "<>",
            &[(r"\<a", "<a")],
            &[("word-start", "the start and the end of a word", &edges)],
        ),
        escape(
            "x",
            &[(r"\x41", "A"), (r"\x{41}", "A"), (r"\x9", "\t"), (r"\xC3\xA9", "éÃ©")],
            &[
                ("two-digits", "a code of two digits", &[FixedHex(2)]),
                ("two-or-braced", "a code of two digits, or in braces", &[Hex(2)]),
                (
                    "short-or-braced",
                    "a code of one or two digits, or in braces",
                    &[Escape::ShortHex],
                ),
                ("byte-or-braced", "a byte, or a code in braces", &[Escape::ShortHexByte]),
            ],
        ),
        escape(
            "u",
            &[(r"\u0041", "A"), (r"\u{41}", "A"), (r"\uD83D\uDE00", "😀")],
            &[
                ("four-digits", "a code of four digits", &[FixedHex(4)]),
                ("four-or-braced", "a code of four digits, or in braces", &[Hex(4)]),
                ("utf16", "a unit of UTF-16", &[Utf16(false)]),
                ("utf16-or-braced", "a unit of UTF-16, or a code in braces", &[Utf16(true)]),
            ],
        ),
        escape(
            "U",
            &[(r"\U00000041", "A"), (r"\U{41}", "A")],
            &[
                ("eight-digits", "a code of eight digits", &[FixedHex(8)]),
                ("eight-or-braced", "a code of eight digits, or in braces", &[Hex(8)]),
            ],
        ),
        escape(
            "o",
            &[(r"\o{101}", "A")],
            &[("octal", "an octal code in braces", &[Escape::BracedOctal])],
        ),
        escape(
            "c",
            &[(r"\cI", "\t"), (r"\c?", "\x7F")],
            &[
                ("control", "a control character, by any printable one", &[Escape::Control]),
                ("control-letter", "a control character, by a letter", &[Escape::ControlLetter]),
            ],
        ),
        escape(
            "pP",
            &[(r"\p{L}", "a1")],
            &[(
                "property",
                "a Unicode property",
                &[Escape::Property(false), Escape::Property(true)],
            )],
        ),
        escape(
            "k",
            &[(r"(?<n>a)\k<n>", "aa"), (r"(a)\k<-1>", "aa"), (r"(?<n>a)\k{n}", "aa")],
            &[
                ("name", "a backreference by `<name>`", &[NamedRef("<", false)]),
                ("name-or-number", "a backreference by name or number", &[NamedRef("<'", true)]),
                (
                    "name-in-any-brackets",
                    "a backreference by name, also in braces",
                    &[NamedRef("<'{", false)],
                ),
            ],
        ),
        escape(
            "g",
            &[(r"(a|b)\g<1>c", "abc"), (r"(a|b)\g{-1}", "ab bb")],
            &[
                ("call", "a call", &[Escape::CallOrRef(false)]),
                (
                    "call-or-backref",
                    "a call, or with braces a backreference",
                    &[Escape::CallOrRef(true)],
                ),
            ],
        ),
    ]
}

fn opener(name: &str, cases: &'static [TinyCase], meanings: &[(&'static str, Opener)]) -> Rule {
    let value = |name, words, present: &[_]| {
        let (sentence, keys) = (
            format!("`{}` is {words}", cases[0].0),
            meanings.iter().map(|entry| entry.0).collect(),
        );
        entries(name, &sentence, |grammar| &mut grammar.openers, keys, present.to_vec())
    };
    Rule::new(name, cases, vec![value("false", "an error", &[]), value("true", "valid", meanings)])
}

fn openers() -> Vec<Rule> {
    let ahead = |negated| Opener::Group(Group::Lookahead { negated });
    let behind = |negated| Opener::Group(Group::Lookbehind { negated });
    vec![
        opener("lookahead", &[("a(?=b)", "ab")], &[("?=", ahead(false)), ("?!", ahead(true))]),
        opener(
            "lookbehind",
            &[("(?<=a)b", "ab")],
            &[("?<=", behind(false)), ("?<!", behind(true))],
        ),
        opener("atomic-groups", &[("(?>a+)b", "ab")], &[("?>", Opener::Group(Group::Atomic))]),
        opener(
            "branch-reset",
            &[("(?|(a)|(b))", "b")],
            &[("?|", Opener::Group(Group::BranchReset))],
        ),
        opener(
            "absent-groups",
            &[("a(?~b)", "acb"), ("a(?~bc)", "abc")],
            &[("?~", Opener::Group(Group::Absent))],
        ),
        opener("conditionals", &[("(a)?(?(1)b|c)", "ab c")], &[("?(", Opener::Conditional)]),
        opener("extended-classes", &[("(?[[ab]-[b]])", "ab")], &[("?[", Opener::ExtendedClass)]),
        opener(
            "non-atomic-lookaround",
            &[(r"(?*a|(ab))\1", "ab")],
            &[
                ("?*", Opener::Group(Group::NonAtomicLookahead)),
                ("?<*", Opener::Group(Group::NonAtomicLookbehind)),
                ("*napla:", Opener::Group(Group::NonAtomicLookahead)),
                ("*naplb:", Opener::Group(Group::NonAtomicLookbehind)),
                ("*non_atomic_positive_lookahead:", Opener::Group(Group::NonAtomicLookahead)),
                ("*non_atomic_positive_lookbehind:", Opener::Group(Group::NonAtomicLookbehind)),
            ],
        ),
        opener(
            "script-runs",
            &[("(*sr:.+)", "aβ")],
            &[
                ("*sr:", Opener::Group(Group::ScriptRun { atomic: false })),
                ("*asr:", Opener::Group(Group::ScriptRun { atomic: true })),
                ("*script_run:", Opener::Group(Group::ScriptRun { atomic: false })),
                ("*atomic_script_run:", Opener::Group(Group::ScriptRun { atomic: true })),
            ],
        ),
        opener(
            "substring-scans",
            &[("(.)(*scs:(1)b)", "ab")],
            &[("*scs:", Opener::SubstringScan), ("*scan_substring:", Opener::SubstringScan)],
        ),
        opener("names", &[("(?<n>a)", "a")], &[("?<", Opener::Named('>'))]),
        opener("quoted-names", &[("(?'n'a)", "a")], &[("?'", Opener::Named('\''))]),
        opener("python-names", &[("(?P<n>a)", "a")], &[("?P<", Opener::Named('>'))]),
        opener(
            "python-backrefs",
            &[("(?P<n>a)(?P=n)", "aa"), ("(?<n>a)(?P=n)", "aa")],
            &[("?P=", Opener::NamedRef)],
        ),
        opener(
            "python-calls",
            &[("(?P<n>a)(?P>n)b", "aab"), ("(?<n>a)(?P>n)b", "aab")],
            &[("?P>", Opener::NamedCall)],
        ),
        opener("ampersand-calls", &[("(?<n>a)(?&n)b", "aab")], &[("?&", Opener::NamedCall)]),
        opener("whole-calls", &[("a(?R)?b", "aabb")], &[("?R)", Opener::RecursePattern)]),
    ]
}

const ASCII_CLASSES: Flags = Flags::of(&[
    Flag::AsciiDigit,
    Flag::AsciiSpace,
    Flag::AsciiWord,
    Flag::AsciiPosix,
    Flag::AsciiPosixDigit,
]);

fn flag(
    letters: &'static str,
    cases: &'static [TinyCase],
    meanings: &[(&str, &str, &[Flag])],
) -> Rule {
    let value = |name, words: &str, meaning| {
        let sentence = format!("the flag `{letters}` {words}");
        entries(name, &sentence, |grammar| &mut grammar.flags, vec![letters], meaning)
    };
    let mut values =
        vec![value(NONE, "is unknown, or has a meaning that the model lacks", Vec::new())];
    values.extend(
        meanings
            .iter()
            .map(|&(name, words, flags)| value(name, words, vec![(letters, Flags::of(flags))])),
    );
    Rule::new(&format!("flag-{letters}"), cases, values)
}

fn flags() -> Vec<Rule> {
    use Flag::{AsciiDigit, AsciiPosix, AsciiPosixDigit, AsciiSpace, AsciiWord};
    let dot_all: (&str, &str, &[Flag]) = ("dot-all", "lets `.` match a newline", &[Flag::DotAll]);
    vec![
        flag(
            "i",
            &[("(?i:a)", "A")],
            &[("case-insensitive", "ignores case", &[Flag::CaseInsensitive])],
        ),
        flag(
            "m",
            &[("(?m:^b)", "a\nb"), ("(?m:.)", "\n"), ("(?-m:.)", "\n")],
            &[("multi-line", "makes `^` and `$` match at each line", &[Flag::MultiLine]), dot_all],
        ),
        flag("s", &[("(?s:.)", "\n")], &[dot_all]),
        flag("x", &[("(?x:a b)", "ab")], &[("extended", "ignores white space", &[Flag::Extended])]),
        flag(
            "xx",
            &[("(?xx:[a b])", " ")],
            &[(
                "extended-classes",
                "also acts in classes",
                &[Flag::Extended, Flag::ExtendedClasses],
            )],
        ),
        flag(
            "U",
            &[("(?U:a+)", "aa")],
            &[("swap-greed", "swaps greedy and lazy", &[Flag::SwapGreed])],
        ),
        flag("u", &[("(?u:a)", "a")], &[("unicode", "turns Unicode on", &[Flag::Unicode])]),
        flag("R", &[("(?mR:a$)", "a\r\n")], &[("crlf", r"lets `\r` end a line", &[Flag::Crlf])]),
        flag(
            "n",
            &[("(?n:(a))", "a")],
            &[("no-auto-capture", "stops plain groups from capturing", &[Flag::NoAutoCapture])],
        ),
        flag(
            "J",
            &[("(?J:(?<n>a)(?<n>b))", "ab")],
            &[("duplicate-names", "lets groups share a name", &[Flag::DuplicateNames])],
        ),
        flag(
            "r",
            &[("(?ir:k)", "K\u{212A}")],
            &[("caseless-restrict", "keeps ASCII apart in folding", &[Flag::CaselessRestrict])],
        ),
        flag(
            "a",
            &[(r"(?a:\w)", "aé"), ("(?ai:é)", "É")],
            &[
                ("ascii", "keeps classes and folding to ASCII", &[Flag::Ascii]),
                (
                    "ascii-classes",
                    "keeps classes to ASCII",
                    &[AsciiDigit, AsciiSpace, AsciiWord, AsciiPosix, AsciiPosixDigit],
                ),
            ],
        ),
        flag(
            "aD",
            &[(r"(?aD:\d)", "1٣")],
            &[("ascii-digit", r"keeps `\d` to ASCII", &[AsciiDigit])],
        ),
        flag(
            "aS",
            &[(r"(?aS:\s)", " \u{2003}")],
            &[("ascii-space", r"keeps `\s` to ASCII", &[AsciiSpace])],
        ),
        flag("aW", &[(r"(?aW:\w)", "aé")], &[("ascii-word", r"keeps `\w` to ASCII", &[AsciiWord])]),
        flag(
            "aP",
            &[("(?aP:[[:alpha:]])", "aé")],
            &[("ascii-posix", "keeps POSIX classes to ASCII", &[AsciiPosix, AsciiPosixDigit])],
        ),
        flag(
            "aT",
            &[("(?aT:[[:digit:]])", "1٣")],
            &[("ascii-posix-digit", "keeps POSIX digits to ASCII", &[AsciiPosixDigit])],
        ),
    ]
}

fn verbs() -> Rule {
    const ALL: [(&str, Verb); 9] = [
        ("FAIL", Verb::Fail),
        ("F", Verb::Fail),
        ("ACCEPT", Verb::Accept),
        ("COMMIT", Verb::Commit),
        ("PRUNE", Verb::Prune),
        ("SKIP", Verb::Skip),
        ("THEN", Verb::Then),
        ("MARK", Verb::Mark),
        ("", Verb::Mark),
    ];
    let value = |name, sentence, count: usize| {
        let keys = ALL.iter().map(|entry| entry.0).collect();
        entries(name, sentence, |grammar| &mut grammar.verbs, keys, ALL[..count].to_vec())
    };
    let values = vec![
        value(NONE, "there are no verbs", 0),
        value("fail", "`(*FAIL)` is the only verb", 2),
        value("all", "there are verbs like `(*PRUNE)`", ALL.len()),
    ];
    Rule::new("verbs", &[("a(*FAIL)|b", "ab"), ("a+(*PRUNE)a|b", "aab")], values)
}
