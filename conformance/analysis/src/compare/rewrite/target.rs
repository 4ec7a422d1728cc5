//! Asks the parser what a piece of text means in the target dialect, under the flags around it.

use rexam_engine::internals::hir::Node;
use rexam_engine::internals::syntax;
use rexam_engine::internals::syntax::ast::{Ast, AstKind, Openness, Pattern};
use rexam_oracle::case::Case;

use crate::equivalence::texts::Texts;
use crate::equivalence::{halves, normal_form};

#[derive(Clone)]
pub struct TargetDialect<'a> {
    case: &'a Case,
    /// What stands in front of the whole pattern, such as `(?a)`.
    switch: &'static str,
    /// The texts on which a piece must mean what is wanted.
    pub texts: Texts,
    /// The openings of groups that set the flags in force, such as `(?i:`.
    pub openings: Vec<String>,
}

pub fn without_place(kind: AstKind) -> Ast {
    Ast { span: 0..0, kind }
}

impl<'a> TargetDialect<'a> {
    pub fn new(case: &'a Case, switch: &'static str, texts: Texts) -> Self {
        TargetDialect { case, switch, texts, openings: Vec::new() }
    }

    pub fn code_point(&self, code: u32) -> String {
        self.case.grammar().code_point(code)
    }

    pub fn calls_keep_groups(&self) -> bool {
        self.case.rules().semantics().calls_keep_groups
    }

    pub fn meaning(&self, text: &str) -> Option<Node> {
        let (openings, closings) = (self.openings.concat(), ")".repeat(self.openings.len()));
        let mut case = self.case.with_pattern(format!("{}{openings}{text}{closings}", self.switch));
        // That flag is about the whole pattern.
        case.options.sticky = false;
        halves::as_characters(&case.hir().ok()?)
    }

    /// Of several texts, the first that means what is wanted.
    pub fn first_meaning(
        &self,
        wanted: &Node,
        candidates: impl IntoIterator<Item = String>,
    ) -> Option<String> {
        let wanted = normal_form::of(wanted, self.texts);
        let fits = |candidate: Node| normal_form::of(&candidate, self.texts) == wanted;
        candidates.into_iter().find(|text| self.meaning(text).is_some_and(fits))
    }

    /// The syntax of a whole pattern, whatever the flags.
    pub fn syntax_of(&self, text: &str) -> Option<AstKind> {
        Some(self.case.with_pattern(text.to_owned()).tree().ok()?.root.kind.clone())
    }

    /// The plainest spelling of a construct, which the dialect may lack.
    pub fn print(&self, kind: AstKind, names: &[Option<String>]) -> String {
        let pattern = Pattern {
            settings: Vec::new(),
            root: without_place(kind),
            trailing: None,
            names: names.to_vec(),
            nesting: 0,
            openness: Openness::None,
        };
        syntax::print(&pattern, self.case.grammar())
    }
}
