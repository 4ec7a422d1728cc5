//! Writes templates for a pattern, in its dialect's syntax.

use rexam_engine::internals::dialect::replacing::TemplateSyntax;

use super::dice::Dice;
use crate::case::{Case, CaseOptions};
use crate::model::is_valid_template;

const MOST_ITEMS: usize = 5;
const ATTEMPTS: usize = 6;

// In these lists, `#` stands for a group's number, `@` for a name, and `~` for a further template.

/// Text that may run into the reference before it.
const TEXTS: &str = "- < > a x _ 0 1 2 é } { : A aBc AbC";
/// What each syntax makes of the others' references is worth asking too.
const OF_ANY_SYNTAX: &str = r"$ $$ $# $0# $#0 $@ ${#} ${@} $<@> $<#> $& $` $' $_ $+ ${ ${} $< $<> ${+#} ${-#} ${@ ${#a} $*MARK ${*MARK} $* \ \\ \$ \# \0# \#0 \g<#> \g<@> \g \g< \n \- \é \x41";
const EXTENDED: &str = r"\U \L \E \u \l \u\L \l\U ${#:-~} ${@:-~} ${#:+~} ${#:+~:~} ${@:+~:~} ${#:~} \Q~\E \Q~ \: \} \# \g<#> \g<@> \0 \07 \101 \400 \18 \o{101} \x4 \xe9 \x{e9} \x{100} \N{U+41} \cA \c \e \a \b \f \r \t \v \d";

fn own_references(syntax: TemplateSyntax) -> &'static str {
    match syntax {
        TemplateSyntax::DollarWord
        | TemplateSyntax::DollarUnicodeWord
        | TemplateSyntax::DollarNumberOrWord => "$# ${#} $@ ${@} $$",
        TemplateSyntax::DollarStrict => "$# ${#} $@ ${@} $<@> $$ $& $` $' $_ $*MARK ${*MARK}",
        TemplateSyntax::DollarTwoDigits => "$# $# $0# $<@> $$ $& $` $'",
        TemplateSyntax::DollarAndBackslash => r"$# $# ${@} \$ \\",
        TemplateSyntax::BackslashEscapes => {
            r"\# \# \g<#> \g<@> \\ \0 \07 \101 \351 \a \b \f \r \t \v"
        }
        TemplateSyntax::BackslashDigit => r"\# \# \\",
    }
}

struct TemplateWriter<'a, 'd> {
    dice: &'a mut Dice<'d>,
    syntax: TemplateSyntax,
    is_extended: bool,
    /// By the number of each group.
    names: Vec<Option<String>>,
}

impl TemplateWriter<'_, '_> {
    fn template(&mut self, most_items: usize) -> String {
        let count = self.dice.between(usize::from(most_items == MOST_ITEMS), most_items);
        (0..count).map(|_| self.item(most_items / 2)).collect()
    }

    fn item(&mut self, most_inner_items: usize) -> String {
        let lists = [
            (4, TEXTS),
            (6, own_references(self.syntax)),
            (1, OF_ANY_SYNTAX),
            (8 * usize::from(self.is_extended), EXTENDED),
        ];
        let list = self.dice.weighted(&lists);
        let spelling = self.dice.word(list);
        let fill = |c| match c {
            '#' => self.number().to_string(),
            '@' => self.name(),
            '~' => self.template(most_inner_items),
            _ => c.to_string(),
        };
        spelling.chars().map(fill).collect()
    }

    /// Now and then it is the first that no group has.
    fn number(&mut self) -> usize {
        if self.dice.chance(8) { self.names.len() } else { self.dice.below(self.names.len()) }
    }

    /// For a pattern without names it is mostly a number, which many references take as well.
    fn name(&mut self) -> String {
        let names: Vec<String> = self.names.iter().flatten().cloned().collect();
        if self.dice.chance(10) {
            "n".to_owned()
        } else if names.is_empty() {
            self.number().to_string()
        } else {
            self.dice.pick(&names)
        }
    }
}

/// Turns on some of the options that the case's syntax of templates has.
pub fn draw_options(dice: &mut Dice, case: &Case) -> CaseOptions {
    if !case.rules().semantics().template_syntax.is_strict() {
        return case.options;
    }
    CaseOptions {
        extended_template: dice.chance(60),
        unset_is_empty: dice.chance(40),
        unknown_is_unset: dice.chance(15),
        replacements_only: dice.chance(10),
        ..case.options
    }
}

/// Gives the case a template that `is_wanted`. Unless `may_be_invalid`, it is a valid one.
pub fn draw(
    dice: &mut Dice,
    case: &mut Case,
    may_be_invalid: bool,
    is_wanted: impl Fn(&str) -> bool,
) {
    let Ok(hir) = case.hir() else { return };
    let (syntax, names) = (case.rules().semantics().template_syntax, hir.names.clone());
    let mut writer =
        TemplateWriter { dice, syntax, is_extended: case.options.extended_template, names };
    for _ in 0..ATTEMPTS {
        case.asks.replace = Some(writer.template(MOST_ITEMS));
        if case.template().is_some_and(&is_wanted) && (may_be_invalid || is_valid_template(case)) {
            return;
        }
    }
    case.asks.replace = Some("-".to_owned());
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;
    use crate::generate::Generator;

    #[test]
    fn only_built_in_subjects_get_invalid_templates() {
        let invalid = |with_options| {
            let dialects = vec![Dialect::Python.into(), Dialect::Pcre2.into()];
            let generator = Generator { dialects, with_options, ..Generator::default() };
            let cases = (0..600).map(|number| generator.case(1, number));
            let asking: Vec<Case> = cases.filter(|case| case.template().is_some()).collect();
            assert!(asking.len() > 30);
            asking.iter().filter(|case| !is_valid_template(case)).count()
        };
        assert_eq!(invalid(false), 0);
        assert!(invalid(true) > 0);
    }
}
