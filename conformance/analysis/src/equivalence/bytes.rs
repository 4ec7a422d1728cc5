//! Patterns over bytes, as they act on valid UTF-8.
//!
//! A run of bytes such as `[^;]*` takes whole characters if nothing can go on from inside one.

use rexam_engine::internals::hir::{Features, Kind, Look, Node, Repeat};
use rexam_engine::internals::{Encoding, Set};

use super::texts::Texts;

/// What the rest of a pattern does inside a character.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RestInsideCharacter {
    Fails,
    /// There is no rest, so the match ends there.
    Ends,
    MayGoOn,
}

/// The characters of a set of bytes that has every byte beyond ASCII.
pub fn whole_characters(bytes: &Set) -> Option<Node> {
    let others = bytes.complement(Encoding::Bytes);
    others.is_ascii().then(|| Node::unit(others.complement(Encoding::Utf8), Encoding::Utf8))
}

/// The node over characters, and what it does inside one. `rest` is what follows it.
fn convert(node: &Node, rest: RestInsideCharacter) -> Option<(Node, RestInsideCharacter)> {
    match &node.kind {
        Kind::Char(_) | Kind::Class(_) if !node.has(Features::WIDE) => {
            Some((node.clone(), RestInsideCharacter::Fails))
        }
        Kind::Empty => Some((node.clone(), rest)),
        Kind::Look(Look::Start | Look::End | Look::EndOrFinalLf) => {
            Some((node.clone(), RestInsideCharacter::Fails))
        }
        Kind::Look(_) if !node.has(Features::WIDE | Features::HIGH_BYTE) => Some((
            node.clone(),
            if rest == RestInsideCharacter::Fails { rest } else { RestInsideCharacter::MayGoOn },
        )),
        Kind::Concat(items) => {
            let (mut converted, mut rest) = (Vec::new(), rest);
            for item in items.iter().rev() {
                let (item, inside) = convert(item, rest)?;
                converted.push(item);
                rest = inside;
            }
            Some((Node::concat(converted.into_iter().rev()), rest))
        }
        Kind::Alternation(branches) => {
            let each = branches.iter().map(|branch| convert(branch, rest));
            let (branches, insides): (Vec<Node>, Vec<RestInsideCharacter>) =
                each.collect::<Option<_>>()?;
            let all_fail = insides.iter().all(|&inside| inside == RestInsideCharacter::Fails);
            Some((
                Node::alternation(branches),
                if all_fail { RestInsideCharacter::Fails } else { RestInsideCharacter::MayGoOn },
            ))
        }
        Kind::Capture(group, body) => {
            let (body, inside) = convert(body, rest)?;
            Some((Node::new(Kind::Capture(*group, Box::new(body))), inside))
        }
        Kind::Repeat(repeat, body) => {
            let (body, inside) = convert_body(*repeat, body, rest)?;
            let fails = inside == RestInsideCharacter::Fails
                && (repeat.min > 0 || rest == RestInsideCharacter::Fails);
            let node = Node::new(Kind::Repeat(*repeat, Box::new(body)));
            Some((
                node,
                if fails { RestInsideCharacter::Fails } else { RestInsideCharacter::MayGoOn },
            ))
        }
        _ => None,
    }
}

fn convert_body(
    repeat: Repeat,
    body: &Node,
    rest: RestInsideCharacter,
) -> Option<(Node, RestInsideCharacter)> {
    match &body.kind {
        Kind::Byte(set) => {
            let stops_between = rest == RestInsideCharacter::Fails
                || rest == RestInsideCharacter::Ends && repeat.greedy;
            let is_run = repeat.min <= 1 && repeat.max.is_none() && stops_between;
            Some((whole_characters(set).filter(|_| is_run)?, RestInsideCharacter::MayGoOn))
        }
        _ if repeat.max == Some(1) => convert(body, rest),
        // The body is also what follows itself.
        _ if rest == RestInsideCharacter::Fails && body.has(Features::HIGH_BYTE) => {
            convert(body, RestInsideCharacter::Fails)
                .filter(|(_, inside)| *inside == RestInsideCharacter::Fails)
        }
        _ => convert(body, RestInsideCharacter::MayGoOn),
    }
}

/// The root with characters in place of its bytes, if that changes no answer on valid UTF-8.
pub fn as_characters(root: &Node) -> Option<Node> {
    let (root, inside) = convert(root, RestInsideCharacter::Ends)?;
    (inside == RestInsideCharacter::Fails).then_some(root)
}

/// The bytes of a set that are characters.
pub fn ascii_part(bytes: &Set) -> Node {
    Node::unit(bytes.intersection(Texts::Ascii.characters()), Encoding::Utf8)
}

/// The text with its first character beyond ASCII repeated, so that it overflows each count of bytes
/// in turn and no count of characters.
pub fn overflowing(text: &str, root: &Node) -> Vec<String> {
    let Some(wide) = text.chars().find(|c| !c.is_ascii()) else { return Vec::new() };
    let limits = root.descendants().filter_map(|node| match &node.kind {
        Kind::Repeat(repeat, body) if body.has(Features::HIGH_BYTE) => repeat.max,
        _ => None,
    });
    let repeated = |limit: u32| wide.to_string().repeat(limit as usize / wide.len_utf8() + 1);
    limits.map(|limit| text.replacen(wide, &repeated(limit), 1)).collect()
}
