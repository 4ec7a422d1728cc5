//! The parser's outer layers: the pattern, its alternatives, and their atoms.

use super::ast::{
    Assertion, Ast, AstKind, Class, ClassKind, Group, Literal, Openness, Pattern, Perl, WordEdge,
};
use super::census::GroupCensus;
use super::cursor::Parser;
use super::deep;
use crate::dialect::grammar::{
    Digits, InlineFlags, LARGEST_SETTING, Opener, SETTINGS, SetOperations,
};
use crate::dialect::options::{Flag, Flags, MatchKind, Options};
use crate::error::{Error, ErrorKind, Result};

pub fn parse(text: &str, options: &Options) -> Result<Pattern> {
    if text.len() > options.limits.pattern_length {
        return Err(Error::limit("pattern_length", options.limits.pattern_length));
    }
    let has_unicode = options.flags.has(Flag::Unicode)
        || options.grammar().set_operations == SetOperations::Strict;
    if options.normalization.is_some() && !has_unicode {
        return Err(Error::unsupported("normalization with Unicode turned off"));
    }
    if options.normalization.is_some() && options.grammar().code_units {
        return Err(Error::unsupported("normalization of the units of UTF-16"));
    }
    let limit = options.limits.nesting.min(deep::DEEPEST);
    let attempt = |limit| {
        let mut parser = Parser::new(text, options, limit);
        parser.flags = parser.flags.with(parser.global_flags(options));
        parser.pattern()
    };
    match attempt(limit.min(deep::SHALLOW)) {
        Err(error) if error.kind() == ErrorKind::Limit => deep::run(limit, || attempt(limit)),
        outcome => outcome,
    }
    .map_err(|error| error.within(text))
}

impl<'p> Parser<'p> {
    fn new(text: &'p str, options: &Options, depth_limit: usize) -> Self {
        let grammar = options.grammar();
        let needs_census =
            grammar.names_stop_plain_groups || grammar.digits == Digits::OctalUnlessGroup;
        let mut flags = options.flags;
        if flags.has(Flag::AltExtendedClasses) && !grammar.has_opener(Opener::ExtendedClass) {
            flags.set(Flag::AltExtendedClasses, false);
        }
        Parser {
            text,
            at: 0,
            dialect: options.rules.base(),
            grammar,
            flags,
            wide: !grammar.bytewise || options.utf8 || options.flags.has(Flag::Unicode),
            normalization: options.normalization,
            lex: options.kind == MatchKind::Lex,
            line_ends: &["\n"],
            quoted: false,
            empty_classes: grammar.empty_classes,
            census: if needs_census { GroupCensus::of(text) } else { GroupCensus::default() },
            is_past_the_start: false,
            leading_flags: Default::default(),
            last_group: 0,
            names: vec![None],
            groups_by_name: Default::default(),
            earlier_branches: Vec::new(),
            unimplemented: Vec::new(),
            openness: Openness::None,
            depth: 0,
            deepest: 0,
            depth_limit,
        }
    }

    /// The flags that the pattern turns on for all of itself, wherever it does so.
    fn global_flags(&self, options: &Options) -> Flags {
        if self.grammar.inline_flags != InlineFlags::Global {
            return Flags::default();
        }
        let mut first_pass = Parser::new(self.text, options, self.depth_limit);
        // The second pass meets any error that these flags leave.
        let _tree = first_pass.alternation(false);
        first_pass.leading_flags
    }

    fn pattern(mut self) -> Result<Pattern> {
        if self.grammar.notation.is_posix() {
            return self.posix_pattern();
        }
        let settings = self.settings()?;
        let root = self.alternation(false)?;
        let trailing = if self.eat("/") { Some(self.alternation(false)?) } else { None };
        let start = self.at;
        match self.bump() {
            None => {}
            Some('/') => {
                return self.fail(start, "a pattern has one trailing context", "write \\/");
            }
            Some(_) => return self.fail(start, "this closes no group", "write \\) to match it"),
        }
        self.check_implemented(&root)?;
        Ok(self.finish(settings, root, trailing))
    }

    pub fn finish(self, settings: Vec<String>, root: Ast, trailing: Option<Ast>) -> Pattern {
        let Parser { names, deepest: nesting, openness, .. } = self;
        Pattern { settings, root, trailing, names, nesting, openness }
    }

    fn settings(&mut self) -> Result<Vec<String>> {
        let (mut settings, mut start) = (Vec::new(), self.at);
        while let Some(setting) = self.setting() {
            let fits = |digits: &str| digits.parse().is_ok_and(|n: u32| n <= LARGEST_SETTING);
            if setting.split_once('=').is_some_and(|(_, digits)| !fits(digits)) {
                let mend = format!("use at most {LARGEST_SETTING}");
                return self.fail(start, "this limit is too large", &mend);
            }
            settings.push(setting);
            start = self.at;
        }
        Ok(settings)
    }

    fn setting(&mut self) -> Option<String> {
        let rest = self.rest().strip_prefix("(*").filter(|_| self.grammar.settings)?;
        let setting = &rest[..rest.find(')')?];
        let name = setting.trim_end_matches(|c: char| c.is_ascii_digit());
        let takes_number = name.ends_with('=');
        if !SETTINGS.contains(if takes_number { &name } else { &setting }) || setting.ends_with('=')
        {
            return None;
        }
        match setting {
            "UTF" | "UTF8" => self.wide = true,
            "CR" => self.line_ends = &["\r"],
            "LF" => self.line_ends = &["\n"],
            "NUL" => self.line_ends = &["\0"],
            "CRLF" => self.line_ends = &["\r\n"],
            "ANYCRLF" => self.line_ends = &["\r", "\n"],
            "ANY" => {
                self.line_ends = &["\r", "\n", "\x0B", "\x0C", "\u{85}", "\u{2028}", "\u{2029}"]
            }
            _ => {}
        }
        self.at += setting.len() + 3;
        Some(setting.to_owned())
    }

    /// With `reset`, each alternative numbers its groups from the same start.
    pub fn alternation(&mut self, reset: bool) -> Result<Ast> {
        let (start, first_group) = (self.at, self.last_group);
        let first = self.concat()?;
        if !self.rest().starts_with('|') {
            return Ok(first);
        }
        let mut branches = vec![first];
        let mut last_group = self.last_group;
        while self.eat("|") {
            self.is_past_the_start = true;
            if reset {
                self.last_group = first_group;
            }
            self.earlier_branches.push(first_group + 1..=last_group);
            branches.push(self.concat()?);
            self.earlier_branches.pop();
            last_group = last_group.max(self.last_group);
        }
        self.last_group = last_group;
        Ok(self.spanned(start, AstKind::Alternation(branches)))
    }

    pub fn concat(&mut self) -> Result<Ast> {
        let start = self.at;
        let mut items = Vec::new();
        loop {
            self.skip_ignored()?;
            match self.peek() {
                None => break,
                Some('|' | ')') if !self.quoted => break,
                Some('/') if !self.quoted && self.lex && self.depth == 0 => break,
                Some(_) => {}
            }
            let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
            let atom = self.atom(&mut items)?;
            self.is_past_the_start |= !matches!(atom.kind, AstKind::Flags(_));
            let mut item = self.repeats(atom)?;
            self.split_repeated_word_edge(&mut item, &mut items);
            self.split_repeated_pair(&mut item, &mut items);
            items.push(item);
            self.deepest = self.deepest.max(outer_deepest);
        }
        Ok(match items.len() {
            0 => self.spanned(start, AstKind::Empty),
            1 => items.swap_remove(0),
            _ => self.spanned(start, AstKind::Concat(items)),
        })
    }

    /// Reads one atom. A character that is several atoms leaves all but its last in `items`.
    fn atom(&mut self, items: &mut Vec<Ast>) -> Result<Ast> {
        let start = self.at;
        if let Some(kind) = self.bracketed_word_edge() {
            return Ok(self.spanned(start, kind));
        }
        if !self.quoted && self.peek() == Some('{') && !self.grammar.leading_count_is_literal {
            if self.count()?.is_some() {
                return self.nothing_to_repeat(start);
            }
            self.at = start;
        }
        let c = self.bump().unwrap_or_default();
        let kind = match c {
            _ if self.quoted => self.literal_atom(c, start, items),
            '.' => AstKind::Dot,
            '^' => AstKind::Assertion(Assertion::Caret),
            '$' => AstKind::Assertion(Assertion::Dollar),
            '(' => self.group(start)?,
            '[' => AstKind::Class(Box::new(self.outer_bracket(start)?)),
            '*' | '+' | '?' => return self.nothing_to_repeat(start),
            ']' | '}' if !self.grammar.lone_closer_is_literal => {
                return self.fail(
                    start,
                    "this closes nothing",
                    &format!("write \\{c} to match it"),
                );
            }
            '\\' => match self.wide_symbol() {
                Some(c) => self.literal_atom(c, start, items),
                None => self.escape(start, false)?,
            },
            _ => self.literal_atom(c, start, items),
        };
        Ok(self.spanned(start, kind))
    }

    /// Reads a character beyond ASCII after a backslash, where that is just the character.
    pub fn wide_symbol(&mut self) -> Option<char> {
        self.peek().filter(|&c| !c.is_ascii() && self.grammar.may_escape(c, false))?;
        self.bump()
    }

    /// `[[:<:]]` stands for `\b(?=\w)`, so a quantifier after it takes only the lookaround.
    #[inline]
    fn split_repeated_word_edge(&self, item: &mut Ast, items: &mut Vec<Ast>) {
        let AstKind::Repeat(_, edge) = &mut item.kind else { return };
        let group = match edge.kind {
            _ if !self.grammar.bracketed_word_edges => return,
            AstKind::Assertion(Assertion::Word(WordEdge::Start)) => {
                Group::Lookahead { negated: false }
            }
            AstKind::Assertion(Assertion::Word(WordEdge::End)) => {
                Group::Lookbehind { negated: false }
            }
            _ => return,
        };
        let span = edge.span.clone();
        let node = |kind| Ast { span: span.clone(), kind };
        let word = Class {
            span: span.clone(),
            kind: ClassKind::Perl { class: Perl::Word, negated: false },
        };
        items.push(node(AstKind::Assertion(Assertion::Word(WordEdge::Either))));
        edge.kind = AstKind::Group(group, Box::new(node(AstKind::Class(Box::new(word)))));
    }

    /// Where the units are UTF-16's, a quantifier takes only the second half of a character.
    #[inline]
    fn split_repeated_pair(&self, item: &mut Ast, items: &mut Vec<Ast>) {
        if self.grammar.code_units
            && let AstKind::Repeat(_, body) = &mut item.kind
            && let AstKind::Literal(literal) = &mut body.kind
            && let Some([first, second]) = literal.halves()
        {
            items.push(Ast { span: body.span.clone(), kind: AstKind::Literal(first) });
            *literal = second;
        }
    }

    fn bracketed_word_edge(&mut self) -> Option<AstKind> {
        if !self.grammar.bracketed_word_edges || self.quoted {
            return None;
        }
        let edges = [("[[:<:]]", WordEdge::Start), ("[[:>:]]", WordEdge::End)];
        let (_, edge) = edges.into_iter().find(|(spelling, _)| self.eat(spelling))?;
        Some(AstKind::Assertion(Assertion::Word(edge)))
    }

    #[inline]
    fn literal_atom(&mut self, c: char, start: usize, items: &mut Vec<Ast>) -> AstKind {
        if let Some(form) = self.normalization {
            return self.combining_sequence(form, c, start);
        }
        let mut keep = |byte| items.push(self.spanned(start, AstKind::Literal(byte)));
        if self.wide || c.is_ascii() || self.quoted || !self.flags.has(Flag::Extended) {
            return AstKind::Literal(self.literal(c, keep));
        }
        // Read by bytes, \x85 is white space even where it is part of a character.
        let mut buffer = [0; 4];
        let bytes = c.encode_utf8(&mut buffer).bytes().filter(|&byte| byte != 0x85);
        let last =
            bytes.map(|byte| Literal { value: byte.into(), byte: true }).reduce(|earlier, next| {
                keep(earlier);
                next
            });
        last.map_or(AstKind::Empty, AstKind::Literal)
    }

    /// The literal for `c`, or for its last byte after the others have gone to `earlier`.
    #[inline]
    pub fn literal(&self, c: char, mut earlier: impl FnMut(Literal)) -> Literal {
        if self.wide || c.is_ascii() {
            return Literal { value: c.into(), byte: false };
        }
        let mut buffer = [0; 4];
        let length = c.encode_utf8(&mut buffer).len();
        let byte = |byte: u8| Literal { value: byte.into(), byte: true };
        buffer[..length - 1].iter().for_each(|&b| earlier(byte(b)));
        byte(buffer[length - 1])
    }

    pub fn nothing_to_repeat<T>(&self, start: usize) -> Result<T> {
        let mend = format!("write \\{} to match it", &self.text[start..start + 1]);
        self.fail(start, "this quantifier follows nothing that can be repeated", &mend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::{Fancy, Pcre2, Rust};
    use crate::syntax::print;

    const REFUSED: &str = "refused";

    /// A pattern, and its plainest spelling in the rust, fancy and pcre2 dialects.
    const READINGS: &[(&str, [&str; 3])] = &[
        (r"\101", [REFUSED, r"\101", "A"]),
        (r"\Q+\E", [REFUSED, REFUSED, r"\+"]),
        (r"\x{000000041}", ["A", REFUSED, "A"]),
        (r"(?x)\x4 1", ["(?x)A", REFUSED, r"(?x)\x041"]),
        (r"(?x)\p L", [r"(?x)\p{L}", REFUSED, REFUSED]),
        ("(?x)a{1 0}", ["(?x)a{10}", r"(?x)a\{10\}", r"(?x)a\{10\}"]),
        ("a{b}", [REFUSED, r"a\{b\}", r"a\{b\}"]),
        ("{2}a", [REFUSED, r"\{2\}a", REFUSED]),
        ("a{,2}", [REFUSED, "a{0,2}", "a{0,2}"]),
        ("a{,}", [REFUSED, "a*", r"a\{,\}"]),
        ("a{ 1, 2 }", ["a{1,2}", r"a\{\ 1,\ 2\ \}", "a{1,2}"]),
        ("a{1, }", [REFUSED, r"a\{1,\ \}", "a+"]),
        ("[]-a]", [r"[\]\-a]", r"[\]\-a]", r"[\]-a]"]),
        ("[:a:]", [r"[\:a\:]", r"[\:a\:]", REFUSED]),
        ("(?<a.b>)", ["(?P<a.b>)", "(?P<a.b>)", REFUSED]),
        ("(?<1a>)", [REFUSED, "(?P<1a>)", REFUSED]),
        ("(a)(?1)", [REFUSED, REFUSED, r"(a)\g<1>"]),
        (r"a\g<-1>?", [REFUSED, r"a\g<0>?", REFUSED]),
        ("(?ii)", [REFUSED, "(?i)", "(?i)"]),
        ("(?i-)", [REFUSED, "(?i)", "(?i)"]),
        ("(?)", [REFUSED, REFUSED, "(?)"]),
        ("(?x i)", [REFUSED, "(?ix)", REFUSED]),
        ("(?-u)", ["(?-u)", REFUSED, REFUSED]),
        ("(?(a+)b|c)", [REFUSED, "(?(a+)b|c)", REFUSED]),
        ("(?(1)a|b|c)", [REFUSED, "(?(1)a|b|c)", REFUSED]),
        ("(a)(?(<-1>)b)", [REFUSED, "(a)(?(1)b)", REFUSED]),
        ("(*UTF)(*F:x)", [REFUSED, REFUSED, "(*UTF)(*FAIL:x)"]),
    ];

    #[test]
    fn each_dialect_reads_a_pattern_by_its_own_rules() {
        for &(pattern, expected) in READINGS {
            let readings =
                [Rust, Fancy, Pcre2].map(|dialect| match parse(pattern, &Options::new(dialect)) {
                    Ok(tree) => print(&tree, Options::new(dialect).grammar()),
                    Err(_) => REFUSED.to_owned(),
                });
            assert_eq!(readings, expected, "{pattern}");
        }
    }
}
