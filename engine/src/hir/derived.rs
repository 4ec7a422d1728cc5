//! Constructs that are shorthand for a combination of others.

use std::sync::LazyLock;

use super::look::Look;
use super::named_sets;
use super::node::{Kind, Node};
use crate::unicode::Property;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// What ends a line, when that is more than one fixed byte.
#[derive(Clone)]
pub struct Newline {
    /// Units that end a line on their own.
    pub singles: Set,
    /// Whether `\r\n` is one line ending.
    pub crlf: bool,
    pub encoding: Encoding,
}

pub fn char(c: char) -> Node {
    Node::new(Kind::Char(c))
}

pub fn look(look: Look) -> Node {
    Node::new(Kind::Look(look))
}

fn crlf() -> Node {
    Node::concat([char('\r'), char('\n')])
}

impl Newline {
    /// The convention that a PCRE2 setting names.
    pub fn named(setting: &str, encoding: Encoding) -> Option<Newline> {
        let (singles, crlf) = match setting {
            "LF" => (Set::of(['\n']), false),
            "CR" => (Set::of(['\r']), false),
            "NUL" => (Set::of(['\0']), false),
            "CRLF" => (Set::empty(), true),
            "ANYCRLF" => (Set::of(['\r', '\n']), true),
            "ANY" => (named_sets::vertical_space().within(encoding), true),
            _ => return None,
        };
        Some(Newline { singles, crlf, encoding })
    }

    pub fn is_lf(&self) -> bool {
        !self.crlf && self.singles.ranges() == [(0x0A, 0x0A)]
    }

    pub fn single(&self) -> Node {
        Node::unit(self.singles.clone(), self.encoding)
    }

    pub fn any(&self) -> Node {
        if self.crlf { Node::alternation([crlf(), self.single()]) } else { self.single() }
    }

    /// `\R`: one line ending, which never stops between `\r` and `\n`.
    pub fn whole(&self) -> Node {
        let lone_cr = Node::concat([char('\r'), char('\n').ahead(true)]);
        let other = Node::unit(self.singles.difference(&Set::of(['\r'])), self.encoding);
        Node::alternation([crlf(), lone_cr, other])
    }

    pub fn dot(&self) -> Node {
        let unit = Node::unit(self.singles.complement(self.encoding), self.encoding);
        if self.singles.is_empty() { Node::concat([crlf().ahead(true), unit]) } else { unit }
    }

    pub fn line_start(&self) -> Node {
        let inner = Node::concat([self.any().behind(false), look(Look::End).ahead(true)]);
        Node::alternation([look(Look::Start), inner]).ahead(false)
    }

    /// Whether `node` has the shape that [`Self::line_start`] gives, under any convention.
    pub fn is_line_start(node: &Node) -> bool {
        let Kind::Ahead { negated: false, body } = &node.kind else { return false };
        let Kind::Alternation(branches) = &body.kind else { return false };
        matches!(&branches[..], [start, inner] if start.kind == Kind::Look(Look::Start)
            && matches!(inner.items(), [Node { kind: Kind::Behind { .. }, .. }, _]))
    }

    pub fn line_end(&self) -> Node {
        Node::alternation([self.any(), look(Look::End)]).ahead(false)
    }

    /// The end, or before up to `most` line endings that reach it.
    pub fn soft_end(&self, most: Option<u32>) -> Node {
        Node::concat([self.any().repeated(0, most), look(Look::End)]).ahead(false)
    }

    /// Holds unless the search has moved on to between `\r` and `\n`.
    pub fn outside_crlf() -> Node {
        let between = Node::concat([char('\r').behind(false), char('\n')]);
        Node::alternation([Node::new(Kind::SearchStart), between.ahead(true)]).ahead(false)
    }
}

/// `(?~body)`: the longest text in which no match of `body` starts.
pub fn absent(body: Node, any: Node) -> Node {
    Node::concat([body.ahead(true), any]).repeated(0, None)
}

/// `\X`: an extended grapheme cluster of UAX #29, without the rule for Indic conjuncts.
pub fn grapheme(encoding: Encoding, sees_earlier_text: bool) -> Node {
    static BY_ENCODING: [LazyLock<Node>; 2] = [
        LazyLock::new(|| cluster(Encoding::Bytes, false)),
        LazyLock::new(|| cluster(Encoding::Utf8, false)),
    ];
    if sees_earlier_text {
        cluster(encoding, true)
    } else {
        BY_ENCODING[usize::from(encoding == Encoding::Utf8)].clone()
    }
}

fn cluster(encoding: Encoding, sees_earlier_text: bool) -> Node {
    let set = |names: &str| {
        let values = names.split(' ').filter_map(|name| Property::find("gcb", name));
        values.fold(Set::empty(), |all, value| all.union(&value.set())).within(encoding)
    };
    let one = |names: &str| Node::unit(set(names), encoding);
    let any = |names: &str| one(names).repeated(0, None);
    let some = |names: &str| one(names).repeated(1, None);
    let vowel = Node::alternation([Node::concat([one("v lv"), any("v")]), one("lvt")]);
    let hangul =
        Node::alternation([Node::concat([any("l"), vowel, any("t")]), some("l"), some("t")]);
    // An indicator pairs with the next only if an even number of them stands before it.
    let pairs = Node::concat([one("ri"), one("ri")]).repeated(0, None);
    let unpaired = Node::concat([one("ri").behind(true), pairs, one("ri")]).behind(false);
    let flag = Node::concat([one("ri"), one("ri").ahead(false), unpaired, one("ri")]);
    let pictograph = Node::unit(named_sets::union("extpict").within(encoding), encoding);
    let joined =
        |min| Node::concat([any("extend"), one("zwj"), pictograph.clone()]).repeated(min, None);
    let sequence = Node::concat([pictograph.clone(), joined(0)]);
    let rest_of_sequence = sees_earlier_text.then(|| {
        Node::concat([Node::concat([pictograph.clone(), any("extend")]).behind(false), joined(1)])
    });
    let other = Node::unit(set("control cr lf").complement(encoding), encoding);
    let core = Node::alternation(
        [hangul, flag, sequence].into_iter().chain(rest_of_sequence).chain([other]),
    );
    let ordinary = Node::concat([any("prepend"), core, any("extend zwj spacingmark")]);
    Node::new(Kind::Atomic(Box::new(Node::alternation([crlf(), one("control cr lf"), ordinary]))))
}
