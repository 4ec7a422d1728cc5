//! Turns literals and classes into sets, under the flags in force.

use super::named_sets;
use super::node::{Kind, Node};
use super::properties::{self, Missing};
use crate::dialect::options::{Flag, Flags, Normalization};
use crate::dialect::semantics::{CaselessPerl, CaselessSet, PropertyNames, Semantics};
use crate::error::{Error, Result};
use crate::syntax::ast::{Class, ClassKind, Literal, PatternSpan, Perl};
use crate::unicode::emoji::EmojiKind;
use crate::unicode::fold::Folding;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;
use crate::unicode::{code_units, loose};

/// The settings that decide what one unit is.
#[derive(Clone, Copy)]
pub struct Mode {
    pub semantics: &'static Semantics,
    pub flags: Flags,
    /// Matches start only between units of this encoding.
    pub text: Encoding,
    pub normalization: Option<Normalization>,
    /// Whether each surrogate is a unit, and so is written as its stand-in.
    pub has_halves: bool,
}

impl Mode {
    pub fn encoding(self) -> Encoding {
        match self.semantics.fixed_encoding {
            true => self.text,
            false if self.flags.has(Flag::Unicode) => Encoding::Utf8,
            false => Encoding::Bytes,
        }
    }

    pub fn folding(self) -> Folding {
        let folding = match self.flags {
            flags if !flags.has(Flag::CaseInsensitive) => Folding::Exact,
            flags if flags.has(Flag::Ascii) => Folding::Ascii,
            flags if flags.has(Flag::Unicode) => self.semantics.folding,
            _ if self.encoding() == Encoding::Utf8 => self.semantics.folding_without_unicode,
            _ => Folding::Ascii,
        };
        match folding {
            Folding::Unicode if self.flags.has(Flag::CaselessRestrict) => Folding::Restricted,
            Folding::Unicode if self.flags.has(Flag::TurkishCasing) => Folding::Turkish,
            _ => folding,
        }
    }

    pub fn backref_folding(self) -> Folding {
        match self.folding() {
            folding @ (Folding::Exact | Folding::Ascii) => folding,
            _ if self.semantics.backrefs_compare_lower_case => Folding::Lowercase,
            folding => folding,
        }
    }

    /// Whether `.` and a negated class stop at a line feed, whatever else says so.
    pub fn keeps_to_lines(self) -> bool {
        self.semantics.multi_line_excludes_newline && self.flags.has(Flag::MultiLine)
    }

    fn case_sensitive(mut self) -> Mode {
        self.flags.set(Flag::CaseInsensitive, false);
        self
    }

    /// A node for one unit of `set`, unless that could split a code point of a text.
    pub fn unit(self, set: Set, span: &PatternSpan) -> Result<Node> {
        Ok(Node::unit(self.checked(set.within(self.encoding()), span)?, self.encoding()))
    }

    fn checked(self, set: Set, span: &PatternSpan) -> Result<Set> {
        if self.text == Encoding::Utf8 && self.encoding() == Encoding::Bytes && !set.is_ascii() {
            let mend = "turn Unicode on, or search bytes";
            return Err(Error::syntax(span.clone(), "this can match invalid UTF-8", mend));
        }
        Ok(set)
    }

    #[inline]
    pub fn literal(self, literal: Literal, span: &PatternSpan) -> Result<Node> {
        if self.has_halves
            && let Some(halves) = code_units::stand_ins(literal.value)
        {
            return Ok(Node::concat(halves.map(|half| Node::new(Kind::Char(half)))));
        }
        // No text has a surrogate.
        let Some(c) = char::from_u32(literal.value) else { return Ok(Node::fail()) };
        let whole_char = self.encoding() == Encoding::Utf8 || !literal.byte;
        let unfolded =
            self.folding() == Folding::Exact || self.encoding() == Encoding::Bytes && !c.is_ascii();
        if whole_char && unfolded {
            Ok(Node::new(Kind::Char(c)))
        } else {
            self.unit(self.folding().close(Set::of([literal.value])), span)
        }
    }

    /// Whether the class follows Unicode here.
    fn is_unicode(self, class: Perl) -> bool {
        let restriction = match class {
            Perl::Digit => Flag::AsciiDigit,
            Perl::Space => Flag::AsciiSpace,
            _ => Flag::AsciiWord,
        };
        self.flags.has(Flag::Unicode)
            && !self.flags.has(restriction)
            && !self.flags.has(Flag::Ascii)
    }

    fn perl(self, class: Perl) -> Set {
        let set = named_sets::perl(self.semantics, class, self.is_unicode(class));
        let is_folded =
            class == Perl::Word && self.semantics.caseless_perl_classes != CaselessPerl::Unchanged;
        if is_folded { self.folding().close(set) } else { set }.within(self.encoding())
    }

    /// The characters that `\b` takes for those of a word.
    pub fn boundary_words(self) -> Set {
        match self.semantics.own_set(|| r"\b".to_owned()) {
            Some(Some(of_profile)) if self.is_unicode(Perl::Word) => {
                of_profile.clone().within(self.encoding())
            }
            _ if self.semantics.caseless_perl_classes == CaselessPerl::Folded => {
                self.case_sensitive().perl(Perl::Word)
            }
            _ => self.perl(Perl::Word),
        }
    }

    /// The members of a class that is in no other. `work` counts the ranges that pass through here,
    /// so that the caller can bound them.
    pub fn outer_class(
        self,
        class: &Class,
        work: &mut impl FnMut(usize) -> Result<()>,
    ) -> Result<Set> {
        match &class.kind {
            _ if !self.semantics.folds_whole_brackets => self.class(class, work),
            ClassKind::Bracket { inner, negated } => {
                let set = self.folding().close(self.case_sensitive().class(inner, work)?);
                Ok(if *negated { set.complement(self.encoding()) } else { set })
            }
            _ => self.case_sensitive().class(class, work),
        }
    }

    fn class(self, class: &Class, work: &mut impl FnMut(usize) -> Result<()>) -> Result<Set> {
        let (set, negated) = match &class.kind {
            ClassKind::Range(..) => (self.union(std::slice::from_ref(class), work)?, false),
            ClassKind::Union(items) => (self.union(items, work)?, false),
            ClassKind::Perl { class: perl, negated: false } => return Ok(self.perl(*perl)),
            ClassKind::Perl { class, negated } => (self.perl(*class), *negated),
            ClassKind::Posix { name, negated } => (self.posix(name, &class.span)?, *negated),
            ClassKind::Strings(strings) => {
                let singles = strings.iter().filter(|string| string.len() == 1);
                let written = Set::of(singles.map(|string| string[0].value));
                (self.folding().close(self.with_normal_forms(written, work)?), false)
            }
            ClassKind::Property { name, negated: false }
                if self.flags.has(Flag::UnicodeSets)
                    && let Some(kind) = EmojiKind::named(name) =>
            {
                (self.folding().close(kind.characters()), false)
            }
            ClassKind::Property { negated: true, .. } if self.folds_negated_properties() => {
                (self.folding().close(self.case_sensitive().class(class, work)?), false)
            }
            ClassKind::Property { name, negated } => {
                let (set, negated_by_name) = self.property(name, &class.span)?;
                (set, *negated != negated_by_name)
            }
            ClassKind::Bracket { inner, negated } => (self.class(inner, work)?, *negated),
            ClassKind::Extended(inner) => (self.class(inner, work)?, false),
            ClassKind::Not(inner) => (self.class(inner, work)?, true),
            ClassKind::Operations(first, rest) => {
                let mut set = self.class(first, work)?;
                for (op, operand) in rest {
                    let operand = self.class(operand, work)?;
                    work(set.ranges().len())?;
                    set = op.apply(&set, &operand);
                }
                (set, false)
            }
        };
        work(set.ranges().len())?;
        let set =
            if negated { set.complement(self.encoding()) } else { set.within(self.encoding()) };
        match class.kind {
            ClassKind::Range(..) | ClassKind::Union(_) | ClassKind::Operations(..) => Ok(set),
            _ => self.checked(set, &class.span),
        }
    }

    fn union(self, items: &[Class], work: &mut impl FnMut(usize) -> Result<()>) -> Result<Set> {
        let (mut written, mut named) = (Vec::new(), Vec::new());
        for item in items {
            let ClassKind::Range(low, high) = item.kind else {
                let set = self.bracketed_word(item).map_or_else(|| self.class(item, work), Ok)?;
                work(set.ranges().len())?;
                named.extend_from_slice(set.ranges());
                continue;
            };
            if self.encoding() == Encoding::Bytes
                && [low, high].iter().any(|l| l.value > 0x7F && !l.byte)
            {
                return Err(needs_unicode(&item.span));
            }
            written.push((low.value, high.value));
        }
        let written = Set::new(written);
        let written = if self.has_halves { code_units::units_of(&written) } else { written };
        let written = self.folding().close(self.with_normal_forms(written, work)?);
        Ok(if named.is_empty() { written } else { Set::new([written.ranges(), &named].concat()) })
    }

    /// `\w` or `\W` between brackets, if a profile gives it other members there.
    fn bracketed_word(self, item: &Class) -> Option<Set> {
        let ClassKind::Perl { class: Perl::Word, negated } = item.kind else { return None };
        let set = self.semantics.own_set(|| r"[\w]".to_owned())?.clone()?;
        let set = if negated { set.complement(self.encoding()) } else { set };
        self.is_unicode(Perl::Word).then(|| set.within(self.encoding()))
    }

    /// The units of a property. A set that has all else of the category `C` has the surrogates too.
    fn named_units(self, name: &str, set: Set) -> Set {
        if !self.has_halves {
            return set;
        }
        let has_others = set.contains(0) && set.contains(0xE000);
        let is_theirs =
            matches!(name.rsplit('=').next().map(loose).as_deref(), Some("cs" | "surrogate"));
        let surrogates = Set::new((has_others || is_theirs).then_some(code_units::SURROGATES));
        code_units::units_of(&set.union(&surrogates))
    }

    fn folds_negated_properties(self) -> bool {
        self.semantics.folds_negated_properties
            && self.flags.has(Flag::CaseInsensitive)
            && !self.flags.has(Flag::UnicodeSets)
    }

    fn posix(self, name: &str, span: &PatternSpan) -> Result<Set> {
        let ascii = !self.semantics.unicode_posix_classes
            || !self.flags.has(Flag::Unicode)
            || self.flags.has(Flag::AsciiPosix)
            || self.flags.has(Flag::AsciiPosixDigit) && name.ends_with("digit");
        let rule = self.semantics.caseless_posix;
        let set = match (name, self.semantics.own_set(|| format!("[:{name}:]"))) {
            ("upper" | "lower", Some(Some(_))) if self.merges_cases(rule) => {
                named_sets::union("cased")
            }
            (_, Some(of_profile)) => of_profile.clone().ok_or_else(|| {
                Error::syntax(span.clone(), "this dialect has no such class", "list its members")
            })?,
            _ if !ascii => named_sets::unicode_posix(name),
            ("upper" | "lower", _) if self.merges_cases(rule) => named_sets::ascii_posix("alpha"),
            _ => named_sets::ascii_posix(name),
        };
        Ok(self.folded(set, rule))
    }

    fn merges_cases(self, rule: CaselessSet) -> bool {
        rule == CaselessSet::CasesMerged && self.flags.has(Flag::CaseInsensitive)
    }

    fn folded(self, set: Set, rule: CaselessSet) -> Set {
        match rule {
            CaselessSet::Folded => self.folding().close(set),
            CaselessSet::CasesMerged => set,
        }
    }

    fn property(self, name: &str, span: &PatternSpan) -> Result<(Set, bool)> {
        let (semantics, rule) = (self.semantics, self.semantics.caseless_properties);
        let found = if semantics.properties_need_unicode && self.encoding() == Encoding::Bytes {
            Ok(properties::ascii_property(semantics, name).ok_or_else(|| needs_unicode(span))?)
        } else {
            properties::property(semantics, name, self.merges_cases(rule))
        };
        match found {
            Ok((set, negated)) => Ok((self.folded(self.named_units(name, set), rule), negated)),
            Err(Missing::NoData) => {
                Err(Error::unsupported("a property that ICU4X has no data for").at(span.clone()))
            }
            Err(Missing::Unknown) => {
                let script = if semantics.property_names == PropertyNames::Exact {
                    "sc=Greek"
                } else {
                    "Greek"
                };
                let mend =
                    format!("name a category or a script, like \\p{{Lu}} or \\p{{{script}}}");
                Err(Error::syntax(span.clone(), "this dialect knows no such property", &mend))
            }
        }
    }
}

fn needs_unicode(span: &PatternSpan) -> Error {
    Error::syntax(span.clone(), "this needs Unicode, which is off here", "turn Unicode on")
}

#[cfg(test)]
mod tests {
    use crate::dialect::options::Dialect::{self, Fancy, Pcre2, Rust};
    use crate::hir::testing::{node, try_node};

    /// Whether `class` holds `c` in the rust, fancy and pcre2 dialects.
    fn holds(class: &str, c: char) -> [bool; 3] {
        [Rust, Fancy, Pcre2]
            .map(|dialect| node(dialect, class).as_set().unwrap().0.contains(c.into()))
    }

    fn members(dialect: Dialect, class: &str) -> String {
        node(dialect, class).as_set().unwrap().0.units().filter_map(char::from_u32).collect()
    }

    #[test]
    fn set_operations_apply_from_left_to_right() {
        assert_eq!(members(Rust, "[a-f--b&&a-d]"), "acd");
        assert_eq!(members(Rust, "[a-c~~b-d]"), "ad");
        assert_eq!(members(Pcre2, "[a&&b]"), "&ab");
    }

    #[test]
    fn a_class_is_folded_before_it_is_negated() {
        assert_eq!(members(Rust, "(?i)[k]"), "Kk\u{212A}");
        assert_eq!(members(Pcre2, "(?ir)[k]"), "Kk");
        assert_eq!(holds("(?i)[^k]", 'K'), [false; 3]);
    }

    #[test]
    fn named_sets_follow_the_rules() {
        assert_eq!(holds(r"\w", '²'), [false, false, true]);
        assert_eq!(holds(r"\s", '\u{180E}'), [false, false, true]);
        assert_eq!(holds("[[:alpha:]]", 'é'), [false, false, true]);
        assert_eq!(holds("(?i)[[:ascii:]]", '\u{212A}'), [true, true, false]);
        assert_eq!(holds(r"(?i)\p{ASCII}", '\u{212A}'), [true, true, false]);
    }

    #[test]
    fn each_vocabulary_has_its_own_property_names() {
        let knows = |class| [Rust, Fancy, Pcre2].map(|dialect| try_node(dialect, class).is_ok());
        assert_eq!(knows(r"\p{Letter}"), [true, true, false]);
        assert_eq!(knows(r"\p{alnum}"), [false, true, false]);
        assert_eq!(knows(r"\p{Xan}"), [false, false, true]);
        assert_eq!(knows(r"\p{^L}"), [false, true, true]);
    }
}
