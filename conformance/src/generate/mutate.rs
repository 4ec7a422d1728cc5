//! Changes an existing pattern, by its tree or by its text.

use rexam_engine::internals::dialect::grammar::{Escape, Grammar, Opener, SETTINGS};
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

/// Deep enough for the engine to compile the pattern on a stack of its own.
const DEEP_NESTING: usize = 30;

/// Writes in something that the generator never does: any entry of the grammar's tables, or a
/// nesting or a count far beyond the usual. Most such cases are dull, and coverage picks the rest.
pub fn add_rare_syntax(dice: &mut Dice, grammar: &Grammar, text: &str, tree: &Pattern) -> String {
    let nodes: Vec<&Ast> = tree.root.descendants().collect();
    let span = dice.pick(&nodes).span.clone();
    let own = &text[span.clone()];
    let new = match dice.below(12) {
        0..4 => match dice.pick(grammar.openers) {
            (opener, Opener::Named(closer)) => format!("({opener}n1{closer}{own})"),
            (opener, Opener::NamedRef | Opener::NamedCall) => format!("{own}({opener}n1)"),
            (opener, Opener::RecursePattern) => format!("{own}({opener}"),
            (opener, Opener::Conditional) => {
                format!("({opener}{}){own})", dice.word("1 -1 +1 n1 'n1' <n1> R&n1 VERSION>=10.4"))
            }
            (opener, _) => format!("({opener}{own})"),
        },
        4..7 => match dice.pick(&grammar.all_escapes().collect::<Vec<_>>()) {
            (letter, Escape::NamedRef(..) | Escape::CallOrRef(_)) => {
                format!("{own}\\{letter}{}", dice.word("1 -1 <n1> 'n1' {n1} <-1> <+1>"))
            }
            // The model could say nothing about it.
            (_, Escape::Unsupported(_)) => own.to_owned(),
            (letter, _) => format!("\\{letter}{own}"),
        },
        7 => format!("(?{}{}:{own})", dice.pick(&["", "-", "^"]), dice.pick(grammar.flags).0),
        8 if grammar.settings => {
            let setting = dice.pick(SETTINGS);
            let number = if setting.ends_with('=') { "1000" } else { "" };
            return format!("(*{setting}{number}){text}");
        }
        8 | 9 => format!("{}{own}{}", "(?:".repeat(DEEP_NESTING), ")".repeat(DEEP_NESTING)),
        _ => format!("(?:{own}){{{}}}", dice.word("33 65 0,65 129, 300 65535 65536 4294967296")),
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
