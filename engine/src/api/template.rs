//! Reads a replacement's `$1`, `$name`, `${name}` and `$$`.

use std::ops::Range;

pub enum Piece<'t> {
    /// These bytes of the template.
    Text(Range<usize>),
    /// A group's number or name.
    Group(&'t str),
}

pub fn pieces(template: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (at, template.get(at..).filter(|rest| !rest.is_empty())?);
        let (piece, length) = match rest {
            [b'$', b'$', ..] => (Piece::Text(start..start + 1), 2),
            [b'$', after @ ..] => reference(after).unwrap_or((Piece::Text(start..start + 1), 1)),
            _ => {
                let length = memchr::memchr(b'$', rest).unwrap_or(rest.len());
                (Piece::Text(start..start + length), length)
            }
        };
        at += length;
        Some(piece)
    })
}

/// The reference after a `$`, and its length with the `$`.
pub fn reference(text: &[u8]) -> Option<(Piece<'_>, usize)> {
    let (name, marks) = match text {
        [b'{', rest @ ..] => (&rest[..memchr::memchr(b'}', rest)?], 3),
        _ => (
            text.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_')
                .next()
                .filter(|name| !name.is_empty())?,
            1,
        ),
    };
    Some((Piece::Group(str::from_utf8(name).ok()?), name.len() + marks))
}
