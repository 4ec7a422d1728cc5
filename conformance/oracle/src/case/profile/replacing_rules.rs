//! The rules for replacing and splitting, which only an engine with those operations can show.

use rexam_engine::internals::dialect::replacing::{EmptyMatches, SplitPoints, TemplateSyntax};

use super::rule::{Ask, Rule, field_rules};

/// Each is valid in every syntax, since an outside subject is promised that.
const TEMPLATES: [Ask; 5] = [
    Ask::Replace("$1x"),
    Ask::Replace("$1é"),
    Ask::Replace("$0"),
    Ask::Replace("$01"),
    Ask::Replace(r"\0"),
];

pub fn all() -> Vec<Rule> {
    let asking = |rules: Vec<Rule>, asks| rules.into_iter().map(move |rule| rule.asking(asks));
    let replacing = asking(templates(), &TEMPLATES).chain(asking(steps(), &[Ask::Replace("-")]));
    replacing.chain(asking(splitting(), &[Ask::Split])).collect()
}

fn templates() -> Vec<Rule> {
    field_rules! {
        semantics.template_syntax: [("(a)b", "ab")] {
            TemplateSyntax::DollarWord => "in a template, `$` takes the longest word of ASCII, or anything in braces",
            TemplateSyntax::DollarUnicodeWord => "in a template, `$` takes the longest word of any script, which may be in braces",
            TemplateSyntax::DollarNumberOrWord => "in a template, `$` takes the longest word of any script, and `$01` is a name",
            TemplateSyntax::DollarStrict => "a template has `$1`, `${name}`, `$&` and their kin, and any other `$` is an error",
            TemplateSyntax::DollarTwoDigits => "a template has `$1` to `$99`, `$<name>`, `$&` and their kin, and any other `$` is itself",
            TemplateSyntax::DollarAndBackslash => r"a template has `$1` and `${name}`, and `\` quotes",
            TemplateSyntax::BackslashEscapes => r"a template has `\1` to `\99`, `\g<name>`, and escapes like `\n`",
            TemplateSyntax::BackslashDigit => r"a template has only `\0` to `\9`, and `\\`",
        }
    }
}

fn steps() -> Vec<Rule> {
    field_rules! {
        semantics.empty_matches: [("x*", "abxd"), ("a??", "a")] {
            EmptyMatches::NotAfterMatch => "an empty match that touches the previous match is not replaced",
            EmptyMatches::Each => "each empty match is replaced, and the search goes on a character later",
            EmptyMatches::EachThenLonger => "each empty match is replaced, and then a longer one from the same place",
        }
        semantics.unspecified.step_inside_pair: [("x*", "😀")] {
            false => "after an empty match, replacing steps over a whole character",
            true => "after an empty match, replacing may step into a surrogate pair, so the model has no answer",
        }
    }
}

fn splitting() -> Vec<Rule> {
    field_rules! {
        semantics.split_points: [("x*", "ab"), ("$", "")] {
            SplitPoints::AsReplaced => "a text is split at each match that would be replaced",
            SplitPoints::NotEmptyAtStart => "a text is split at each match that would be replaced, but an empty one at its start",
            SplitPoints::NotEmptyAtEdges => "a text is split at no empty match that starts a piece or ends the text",
            SplitPoints::NotEmptyAtEnds => "a text is split at each match that would be replaced, but an empty one at either end",
        }
    }
}
