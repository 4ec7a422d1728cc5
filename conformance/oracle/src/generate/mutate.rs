//! Changes an existing pattern, by its tree or by its text.

use std::ops::Range;

use rexam_engine::internals::dialect::grammar::{Escape, Grammar, Opener, SETTINGS};
use rexam_engine::internals::syntax::ast::{Ast, Pattern};

use super::atoms::Atoms;
use super::dice::Dice;
use super::mix::Mix;
use super::pattern::PatternWriter;

/// What becomes of a subtree. The donor is another subtree of the same pattern.
#[derive(Clone, Copy)]
enum Edit {
    Replace,
    Append,
    Prepend,
    AddLaterBranch,
    AddEarlierBranch,
    Repeat,
    Wrap,
    ReplaceByDonor,
    AppendDonor,
    Remove,
}

const EDITS: &[(usize, Edit)] = &[
    (2, Edit::Replace),
    (1, Edit::Append),
    (1, Edit::Prepend),
    (1, Edit::AddLaterBranch),
    (1, Edit::AddEarlierBranch),
    (1, Edit::Repeat),
    (1, Edit::Wrap),
    (1, Edit::ReplaceByDonor),
    (1, Edit::AppendDonor),
    (2, Edit::Remove),
];

#[derive(Clone, Copy)]
enum RareSyntax {
    Opener,
    Escape,
    Flag,
    /// Deep nesting takes its place in a dialect without settings.
    Setting,
    DeepNesting,
    LargeCount,
}

const RARE_SYNTAX: &[(usize, RareSyntax)] = &[
    (4, RareSyntax::Opener),
    (3, RareSyntax::Escape),
    (1, RareSyntax::Flag),
    (1, RareSyntax::Setting),
    (1, RareSyntax::DeepNesting),
    (2, RareSyntax::LargeCount),
];

#[derive(Clone, Copy)]
enum Slip {
    Remove,
    Replace,
    Insert,
}

const SLIPS: &[(usize, Slip)] = &[(1, Slip::Remove), (1, Slip::Replace), (2, Slip::Insert)];

fn pick_subtree(dice: &mut Dice, tree: &Pattern) -> Range<usize> {
    let nodes: Vec<&Ast> = tree.root.descendants().collect();
    dice.pick(&nodes).span.clone()
}

/// A copy of `text` that has `new` in place of `span`.
pub fn replaced(text: &str, span: Range<usize>, new: &str) -> String {
    [&text[..span.start], new, &text[span.end..]].concat()
}

/// Replaces, removes, wraps, copies or moves one subtree. The result may not be valid.
pub fn change_subtree(dice: &mut Dice, mix: &Mix, text: &str, tree: &Pattern) -> String {
    let span = pick_subtree(dice, tree);
    let written = &text[span.clone()];
    let donor = &text[pick_subtree(dice, tree)];
    let edit = dice.roll(EDITS);
    let size = dice.between(1, 3);
    let opener = dice.word("( ( (?: (?> (?= (?! (?<= (?<! (?i: (?m: (?s:");
    let mut writer = PatternWriter::new(Atoms { dice, mix }, tree.names.len() - 1);
    let new = match edit {
        Edit::Replace => writer.item(size),
        Edit::Append => written.to_owned() + &writer.item(size),
        Edit::Prepend => writer.item(size) + written,
        Edit::AddLaterBranch => format!("(?:{written}|{})", writer.concat(size)),
        Edit::AddEarlierBranch => format!("(?:{}|{written})", writer.concat(size)),
        Edit::Repeat => format!("(?:{written}){}", writer.atoms.quantifier(false)),
        Edit::Wrap => format!("{opener}{written})"),
        Edit::ReplaceByDonor => donor.to_owned(),
        Edit::AppendDonor => format!("{written}{donor}"),
        Edit::Remove => String::new(),
    };
    replaced(text, span, &new)
}

/// Deep enough for the engine to compile the pattern on a stack of its own.
const DEEP_NESTING: usize = 30;

/// Writes in something that the generator never does: any entry of the grammar's tables, or a
/// nesting or a count far beyond the usual. Most such cases are dull, and coverage picks the rest.
pub fn add_rare_syntax(dice: &mut Dice, grammar: &Grammar, text: &str, tree: &Pattern) -> String {
    let span = pick_subtree(dice, tree);
    let written = &text[span.clone()];
    let new = match dice.roll(RARE_SYNTAX) {
        RareSyntax::Opener => with_any_opener(dice, grammar, written),
        RareSyntax::Escape => with_any_escape(dice, grammar, written),
        RareSyntax::Flag if grammar.flags.is_empty() => with_any_escape(dice, grammar, written),
        RareSyntax::Flag => {
            let sign = dice.pick(&["", "-", "^"]);
            let (flag, _) = dice.pick(grammar.flags);
            format!("(?{sign}{flag}:{written})")
        }
        RareSyntax::Setting if grammar.settings => {
            let setting = dice.pick(SETTINGS);
            let number = if setting.ends_with('=') { "1000" } else { "" };
            return format!("(*{setting}{number}){text}");
        }
        RareSyntax::Setting | RareSyntax::DeepNesting => {
            format!("{}{written}{}", "(?:".repeat(DEEP_NESTING), ")".repeat(DEEP_NESTING))
        }
        RareSyntax::LargeCount => {
            format!("(?:{written}){{{}}}", dice.word("33 65 0,65 129, 300 65535 65536 4294967296"))
        }
    };
    replaced(text, span, &new)
}

fn with_any_opener(dice: &mut Dice, grammar: &Grammar, body: &str) -> String {
    let (opener, meaning) = dice.pick(grammar.openers);
    match meaning {
        Opener::Named(closer) => format!("({opener}n1{closer}{body})"),
        Opener::NamedRef | Opener::NamedCall => format!("{body}({opener}n1)"),
        Opener::RecursePattern => format!("{body}({opener}"),
        Opener::Conditional => {
            let condition = dice.word("1 -1 +1 n1 'n1' <n1> R&n1 VERSION>=10.4");
            format!("({opener}{condition}){body})")
        }
        _ => format!("({opener}{body})"),
    }
}

fn with_any_escape(dice: &mut Dice, grammar: &Grammar, original: &str) -> String {
    let escapes: Vec<(char, Escape)> = grammar.all_escapes().collect();
    let (letter, meaning) = dice.pick(&escapes);
    match meaning {
        Escape::NamedRef(..) | Escape::CallOrRef(_) => {
            let target = dice.word("1 -1 <n1> 'n1' {n1} <-1> <+1>");
            format!("{original}\\{letter}{target}")
        }
        // The model could say nothing about it.
        Escape::Unsupported(_) => original.to_owned(),
        _ => format!("\\{letter}{original}"),
    }
}

/// A slip of the pen, to compare what our parser and the peer's accept.
pub fn garble(dice: &mut Dice, text: &str) -> String {
    const TOKENS: &str = r"( ) [ ] { } \ | * + ? - ^ , : < > = ! ' # & ~ 0 1 8 P (? [: :] {1 {,} {2,1} \1 \2 \0 \b \B \k \g \p \x \c \E \Q \N \u \e \h \v \y \< (?i) (?x) (?-u) (*";
    let mut chars: Vec<String> = text.chars().map(String::from).collect();
    let at = dice.below(chars.len() + 1);
    match dice.roll(SLIPS) {
        Slip::Remove if at < chars.len() => drop(chars.remove(at)),
        Slip::Replace if at < chars.len() => chars[at] = dice.word(TOKENS).to_owned(),
        _ => chars.insert(at, dice.word(TOKENS).to_owned()),
    }
    chars.concat()
}
