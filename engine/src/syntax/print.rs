//! Prints a tree in the plainest spelling that parses back to the same tree.

use super::ast::{
    Assertion, Ast, AstConditional, AstKind, AstRepeat, Class, ClassKind, Condition, FlagChange,
    Group, Literal, Pattern, SetOp, Special, Target, WordEdge,
};
use super::{deep, posix};
use crate::dialect::grammar::{
    BRACED_BOUNDARIES, Conditions, Escape, Grammar, NameCharacters, Opener, RepeatSuffix,
    SetOperations,
};
use crate::dialect::options::{Flag, Flags};

pub fn print(pattern: &Pattern, grammar: &'static Grammar) -> String {
    deep::run(pattern.nesting, || {
        if grammar.notation.is_posix() {
            return posix::print(&pattern.root, grammar);
        }
        let mut printer = Printer {
            out: pattern.settings.iter().map(|setting| format!("(*{setting})")).collect(),
            grammar,
            names: &pattern.names,
            number_end: usize::MAX,
        };
        printer.ast(&pattern.root);
        if let Some(trailing) = &pattern.trailing {
            printer.out.push('/');
            printer.ast(trailing);
        }
        printer.out
    })
}

struct Printer<'a> {
    out: String,
    grammar: &'static Grammar,
    names: &'a [Option<String>],
    /// Where the last `\1` ended. A digit there would become part of the number.
    number_end: usize,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn ast(&mut self, ast: &Ast) {
        match &ast.kind {
            AstKind::Empty => {}
            AstKind::Literal(literal) => self.literal(*literal, false),
            AstKind::Dot => self.put("."),
            AstKind::Assertion(assertion) => self.assertion(*assertion),
            AstKind::Special(Special::NotNewline) => self.put("\\N"),
            AstKind::Special(special) => self.escape(Escape::Special(*special)),
            AstKind::Class(class) => self.class(class),
            AstKind::Flags(change) => self.flags(*change, ")"),
            AstKind::Group(group, body) => {
                self.opening(*group);
                self.ast(body);
                self.put(")");
            }
            AstKind::Repeat(repeat, body) => {
                self.ast(body);
                self.quantifier(*repeat, matches!(body.kind, AstKind::Repeat(..)));
            }
            AstKind::Concat(items) => items.iter().for_each(|item| self.ast(item)),
            AstKind::Alternation(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.put(if index > 0 { "|" } else { "" });
                    self.ast(branch);
                }
            }
            AstKind::Backref(Target::Number(number)) => self.numbered_backref(*number),
            AstKind::Backref(Target::Name(name)) if self.grammar.escape('k').is_none() => {
                self.put(&self.grammar.named_backref(name));
            }
            AstKind::Backref(target) => self.reference("\\k", target),
            AstKind::Call(Target::Name(name))
                if self.grammar.has_opener(Opener::NamedCall)
                    && !name.contains(')')
                    && !name.starts_with(['+', '-']) =>
            {
                self.put(&format!("(?P>{name})"));
            }
            AstKind::Call(Target::Number(number)) if self.grammar.escape('g').is_none() => {
                self.put(&format!("(?{number})"))
            }
            AstKind::Call(target) => self.reference("\\g", target),
            AstKind::Conditional(conditional) => self.conditional(conditional),
            AstKind::SubstringScan(targets, body) => {
                self.put("(*scs:");
                for (index, target) in targets.iter().enumerate() {
                    self.put(if index > 0 { "," } else { "(" });
                    match target {
                        Target::Number(number) => self.put(&number.to_string()),
                        Target::Name(_) => self.reference("", target),
                    }
                }
                self.put(")");
                self.ast(body);
                self.put(")");
            }
            AstKind::Verb(verb, name) => {
                let word =
                    self.grammar.verbs.iter().find(|known| known.1 == *verb).map_or("", |v| v.0);
                let name = name.as_ref().map_or(String::new(), |name| format!(":{name}"));
                self.put(&format!("(*{word}{name})"));
            }
        }
    }

    /// Whether `c` is written with a backslash, where the grammar allows one.
    fn is_special(&self, c: char, in_class: bool) -> bool {
        let special = match self.grammar.set_operations {
            _ if !in_class => r"\.+*?()|[]{}^$#",
            SetOperations::Strict => return c.is_ascii_punctuation(),
            // The tree does not say whether `||` is an operator.
            _ if c == '|' => return self.grammar.has_opener(Opener::ExtendedClass),
            _ => r"\[]^-&~#:.=",
        };
        // The tree does not say whether it is read by lex's rule, under which `/` ends a token.
        special.contains(c) || c == ' ' || c == '/'
    }

    fn literal(&mut self, Literal { value, byte }: Literal, in_class: bool) {
        let grammar = self.grammar;
        let Some(c) = char::from_u32(value) else { return self.put(&grammar.code_point(value)) };
        let joins_number = c.is_ascii_digit() && self.number_end == self.out.len();
        let text = match c {
            _ if byte || joins_number => format!("\\x{value:02X}"),
            '\n' | '\r' | '\t' => c.escape_default().to_string(),
            _ if self.is_special(c, in_class) && grammar.may_escape(c, in_class) => {
                format!("\\{c}")
            }
            _ if c.is_ascii_graphic() || c.is_alphanumeric() || c == ' ' => c.to_string(),
            _ if c.is_ascii() => format!("\\x{value:02X}"),
            _ if value <= 0xFF && grammar.escape('u') == Some(Escape::Hex(4)) => {
                format!("\\u{value:04X}")
            }
            _ => grammar.code_point(value),
        };
        self.put(&text);
    }

    fn escape(&mut self, escape: Escape) {
        let letter =
            self.grammar.all_escapes().find(|known| known.1 == escape).map(|known| known.0);
        self.out.push('\\');
        self.out.extend(letter);
    }

    fn assertion(&mut self, assertion: Assertion) {
        match assertion {
            Assertion::Caret => self.put("^"),
            Assertion::Dollar => self.put("$"),
            Assertion::Word(WordEdge::Either) => self.put("\\b"),
            Assertion::Word(WordEdge::Start) if self.grammar.bracketed_word_edges => {
                self.put("[[:<:]]")
            }
            Assertion::Word(WordEdge::End) if self.grammar.bracketed_word_edges => {
                self.put("[[:>:]]")
            }
            Assertion::Word(edge @ (WordEdge::StartHalf | WordEdge::EndHalf)) => {
                let name =
                    BRACED_BOUNDARIES.iter().find(|known| known.1 == edge).map_or("", |b| b.0);
                self.put(&format!("\\b{{{name}}}"));
            }
            _ => self.escape(Escape::Assertion(assertion)),
        }
    }

    fn flags(&mut self, FlagChange { on, mut off }: FlagChange, end: &str) {
        // Naming `x` implies this one.
        off.set(Flag::ExtendedClasses, false);
        self.put("(?");
        self.flag_letters(on);
        self.put(if off.is_empty() { "" } else { "-" });
        self.flag_letters(off);
        self.put(end);
    }

    fn flag_letters(&mut self, mut flags: Flags) {
        for &(letters, named) in self.grammar.flags {
            // `aP` names two flags, and is the only way to name the first.
            let forced = letters == "aP" && flags.has(Flag::AsciiPosix);
            if forced || named.without(flags).is_empty() {
                self.put(letters);
                flags = flags.without(named);
            }
        }
    }

    fn opening(&mut self, group: Group) {
        match group {
            Group::Plain(change) => self.flags(change, ":"),
            Group::Capture(number) => match &self.names[number as usize] {
                None => self.put("("),
                Some(name) if name.contains('>') => self.put(&format!("(?'{name}'")),
                Some(name) => self.put(&self.grammar.named_opening(name)),
            },
            _ => {
                let known =
                    self.grammar.openers.iter().find(|known| known.1 == Opener::Group(group));
                self.put("(");
                self.put(known.map_or("", |known| known.0));
            }
        }
    }

    /// After another quantifier, `?` would make that one lazy.
    fn quantifier(&mut self, AstRepeat { min, max, lazy, possessive }: AstRepeat, stacked: bool) {
        let minds_symbols = self.grammar.repeat_suffix == RepeatSuffix::QuantifierOrPossessive;
        match (min, max) {
            (1, None) if minds_symbols && stacked && !possessive => self.put("{1,}"),
            (_, Some(max)) if minds_symbols && lazy => self.put(&format!("{{{min},{max}}}")),
            (0, None) => self.put("*"),
            (1, None) => self.put("+"),
            (0, Some(1)) if !stacked => self.put("?"),
            (_, None) => self.put(&format!("{{{min},}}")),
            (_, Some(max)) if max == min => self.put(&format!("{{{min}}}")),
            (_, Some(max)) => self.put(&format!("{{{min},{max}}}")),
        }
        self.put(if lazy { "?" } else { "" });
        self.put(if possessive { "+" } else { "" });
    }

    fn numbered_backref(&mut self, number: u32) {
        if (1..10).contains(&number) || self.grammar.escape('g') != Some(Escape::CallOrRef(true)) {
            self.put(&format!("\\{number}"));
            self.number_end = self.out.len();
        } else {
            self.put(&format!("\\g{{{number}}}"));
        }
    }

    fn reference(&mut self, prefix: &str, target: &Target) {
        self.put(&match target {
            Target::Number(number) => format!("{prefix}<{number}>"),
            // In brackets, a lone sign starts a number.
            Target::Name(name) if matches!(&**name, "+" | "-") => format!("(?P>{name})"),
            Target::Name(name) if !name.contains('>') => format!("{prefix}<{name}>"),
            Target::Name(name)
                if !name.contains('\'') || self.grammar.name_characters != NameCharacters::Any =>
            {
                format!("{prefix}'{name}'")
            }
            // Only a call can have a name with both closers.
            Target::Name(name) => format!("(?P>{name})"),
        });
    }

    fn conditional(&mut self, AstConditional { condition, yes, no }: &AstConditional) {
        self.put("(?");
        match condition {
            Condition::Define => self.put("(DEFINE)"),
            Condition::Version { number: (major, minor), or_later } => {
                let relation = if *or_later { ">=" } else { "=" };
                self.put(&format!("(VERSION{relation}{major}.{minor:02})"));
            }
            Condition::Captured(Target::Number(number)) => self.put(&format!("({number})")),
            Condition::Captured(Target::Name(name))
                if self.grammar.conditions == Conditions::Groups =>
            {
                self.put(&format!("({name})"));
            }
            Condition::Captured(target) => {
                self.reference("(", target);
                self.put(")");
            }
            Condition::Called(None) => self.put("(R)"),
            Condition::Called(Some(Target::Number(number))) => self.put(&format!("(R{number})")),
            Condition::Called(Some(Target::Name(name))) => self.put(&format!("(R&{name})")),
            Condition::Matches(test) if self.grammar.conditions != Conditions::Patterns => {
                self.ast(test)
            }
            Condition::Matches(test) => {
                self.put("(");
                let start = self.out.len();
                self.ast(test);
                // A comment keeps the test from being read as a group's number or name.
                if self.out[start..].starts_with(|c: char| c.is_ascii_digit() || "-<'D".contains(c))
                {
                    self.out.insert_str(start, "(?#)");
                }
                self.put(")");
                self.put(if yes.kind == AstKind::Empty && no.is_none() { "(?#)" } else { "" });
            }
        }
        self.ast(yes);
        if let Some(no) = no {
            self.put("|");
            self.ast(no);
        }
        self.put(")");
    }

    fn class(&mut self, class: &Class) {
        match &class.kind {
            ClassKind::Range(low, high) => {
                self.literal(*low, true);
                if low != high {
                    self.put("-");
                    self.literal(*high, true);
                }
            }
            ClassKind::Perl { class, negated } => self.escape(Escape::Perl(*class, *negated)),
            ClassKind::Posix { name, negated } => {
                self.put(&format!("[:{}{name}:]", if *negated { "^" } else { "" }));
            }
            ClassKind::Property { name, negated } => {
                self.put(&format!("\\{}{{{name}}}", if *negated { 'P' } else { 'p' }));
            }
            ClassKind::Bracket { inner, negated } => {
                self.put(if *negated { "[^" } else { "[" });
                self.class(inner);
                self.put("]");
            }
            ClassKind::Union(items) => items.iter().for_each(|item| self.class(item)),
            ClassKind::Operations(first, rest) => {
                self.class(first);
                for (op, operand) in rest {
                    self.put(&operator(*op).repeat(2));
                    self.class(operand);
                }
            }
            ClassKind::Strings(strings) => {
                for (index, string) in strings.iter().enumerate() {
                    self.put(if index > 0 { "|" } else { "\\q{" });
                    string.iter().for_each(|literal| self.literal(*literal, true));
                }
                self.put("}");
            }
            ClassKind::Extended(inner) | ClassKind::Not(inner) => {
                self.put("(?[");
                self.set_expression(inner);
                self.put("])");
            }
        }
    }

    fn set_expression(&mut self, class: &Class) {
        match &class.kind {
            ClassKind::Range(literal, _) => self.put(&format!("\\x{{{:X}}}", literal.value)),
            ClassKind::Not(inner) => {
                self.put("!");
                self.set_expression(inner);
            }
            ClassKind::Operations(first, rest) => {
                self.put("(");
                self.set_expression(first);
                for (op, operand) in rest {
                    self.put(&operator(*op).replace('~', "^").replace('|', "+"));
                    self.set_expression(operand);
                }
                self.put(")");
            }
            _ => self.class(class),
        }
    }
}

fn operator(op: SetOp) -> &'static str {
    match op {
        SetOp::Union => "|",
        SetOp::Intersection => "&",
        SetOp::Difference => "-",
        SetOp::SymmetricDifference => "~",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::{Dialect, MatchKind, Options};
    use crate::syntax::parse;

    #[test]
    fn a_literal_slash_stays_literal_under_lexs_rule() {
        let all = Dialect::ALL.iter().map(|&dialect| Options::new(dialect));
        for options in all.filter(|options| !options.grammar().notation.is_posix()) {
            let options = Options { kind: MatchKind::Lex, ..options };
            assert_eq!(print(&parse(r"a\/b", &options).unwrap(), options.grammar()), r"a\/b");
        }
    }
}
