//! Changes an existing pattern, by its tree or by its text.

use rexam_engine::internals::syntax::ast::{Ast, Pattern};

use super::atoms::Atoms;
use super::dice::Dice;
use super::mix::Mix;
use super::pattern::Writer;

/// Replaces, removes, wraps, copies or moves one subtree. The result may not be valid.
pub fn change_subtree(dice: &mut Dice, mix: &Mix, text: &str, tree: &Pattern) -> String {
    let nodes: Vec<&Ast> = tree.root.descendants().collect();
    let (span, donor) = (dice.pick(&nodes).span.clone(), &text[dice.pick(&nodes).span.clone()]);
    let (own, kind, size) = (&text[span.clone()], dice.below(12), dice.between(1, 3));
    let opener = dice.word("( ( (?: (?> (?= (?! (?<= (?<! (?i: (?m: (?s:");
    let mut writer = Writer::new(Atoms { dice, mix }, tree.names.len() - 1);
    let new = match kind {
        0 | 1 => writer.item(size),
        2 => own.to_owned() + &writer.item(size),
        3 => writer.item(size) + own,
        4 => format!("(?:{own}|{})", writer.concat(size)),
        5 => format!("(?:{}|{own})", writer.concat(size)),
        6 => format!("(?:{own}){}", writer.atoms.quantifier(false)),
        7 => format!("{opener}{own})"),
        8 => donor.to_owned(),
        9 => format!("{own}{donor}"),
        _ => String::new(),
    };
    [&text[..span.start], &new, &text[span.end..]].concat()
}

/// A slip of the pen, to compare what our parser and the peer's accept.
pub fn garble(dice: &mut Dice, text: &str) -> String {
    const TOKENS: &str = r"( ) [ ] { } \ | * + ? - ^ , : < > = ! ' # & ~ 0 1 8 P (? [: :] {1 {,} {2,1} \1 \2 \0 \b \B \k \g \p \x \c \E \Q \N \u \e \h \v \y \< (?i) (?x) (?-u) (*";
    let mut chars: Vec<String> = text.chars().map(String::from).collect();
    let at = dice.below(chars.len() + 1);
    match dice.below(4) {
        0 if at < chars.len() => drop(chars.remove(at)),
        1 if at < chars.len() => chars[at] = dice.word(TOKENS).to_owned(),
        _ => chars.insert(at, dice.word(TOKENS).to_owned()),
    }
    chars.concat()
}
