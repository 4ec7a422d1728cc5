//! Resolves references to groups.

use std::cell::OnceCell;
use std::collections::HashMap;

use crate::dialect::semantics::{InOwnGroup, Semantics, SharedName};
use crate::error::{Error, Result};
use crate::syntax::ast::{Ast, AstKind, Group, Pattern, PatternSpan, Target};

pub struct GroupIndex<'p> {
    pattern: &'p Pattern,
    semantics: &'static Semantics,
    index: OnceCell<Index<'p>>,
}

/// Built only for a pattern that has a reference.
struct Index<'p> {
    by_name: HashMap<&'p str, Vec<u32>>,
    first_by_number: HashMap<u32, &'p Ast>,
    has_branch_reset: bool,
}

impl<'p> GroupIndex<'p> {
    pub fn new(pattern: &'p Pattern, semantics: &'static Semantics) -> Self {
        GroupIndex { pattern, semantics, index: OnceCell::new() }
    }

    fn index(&self) -> &Index<'p> {
        self.index.get_or_init(|| {
            let mut index = Index {
                by_name: HashMap::new(),
                first_by_number: HashMap::new(),
                has_branch_reset: false,
            };
            for ast in self.pattern.root.descendants() {
                match ast.kind {
                    AstKind::Group(Group::BranchReset, _) => index.has_branch_reset = true,
                    AstKind::Group(Group::Capture(number), _) => {
                        index.first_by_number.entry(number).or_insert(ast);
                    }
                    _ => {}
                }
            }
            for (number, name) in (0..).zip(&self.pattern.names) {
                if let Some(name) = name {
                    index.by_name.entry(name).or_default().push(number);
                }
            }
            index
        })
    }

    pub fn definition(&self, number: u32) -> Option<&'p Ast> {
        self.index().first_by_number.get(&number).copied()
    }

    pub fn has_branch_reset(&self) -> bool {
        self.index().has_branch_reset
    }

    /// Every group that `target` names, group 0 included.
    pub fn named(&self, target: &Target, span: &PatternSpan) -> Result<Vec<u32>> {
        let found = match target {
            Target::Number(number) => {
                ((*number as usize) < self.pattern.names.len()).then(|| vec![*number])
            }
            Target::Name(name) => self.index().by_name.get(&**name).cloned(),
        };
        found.ok_or_else(|| no_group(span))
    }

    /// The groups whose capture a condition looks at.
    pub fn tested(&self, target: &Target, span: &PatternSpan) -> Result<Vec<u32>> {
        let mut groups = self.named(target, span)?;
        if self.semantics.shared_name == SharedName::Last {
            groups.drain(..groups.len() - 1);
        }
        if groups == [0] { Err(no_group(span)) } else { Ok(groups) }
    }

    /// The groups whose text a backreference compares.
    pub fn compared(&self, target: &Target, span: &PatternSpan) -> Result<Vec<u32>> {
        let groups = self.tested(target, span)?;
        let comes_later =
            || self.definition(groups[0]).is_some_and(|group| group.span.start > span.start);
        if !self.semantics.forward_named_backrefs
            && matches!(target, Target::Name(_))
            && comes_later()
        {
            let message = "this name belongs to a group that comes later";
            return Err(Error::syntax(span.clone(), message, "refer to it by number"));
        }
        if !self.semantics.forward_numbered_backrefs && comes_later() {
            return Err(Error::syntax(
                span.clone(),
                "this group comes later",
                "refer to an earlier one",
            ));
        } else if self.semantics.backrefs_in_own_group == InOwnGroup::Invalid
            && self.encloses(groups[0], span)
        {
            return Err(Error::syntax(
                span.clone(),
                "this group is still open",
                "refer to it after its end",
            ));
        }
        Ok(groups)
    }

    pub fn encloses(&self, group: u32, reference: &PatternSpan) -> bool {
        self.definition(group).is_some_and(|definition| definition.span.contains(&reference.start))
    }

    pub fn called(&self, target: &Target, span: &PatternSpan) -> Result<u32> {
        let groups = self.named(target, span)?;
        if !self.semantics.calls_to_shared_names && groups.len() > 1 {
            return Err(Error::syntax(
                span.clone(),
                "several groups have this name",
                "call one by number",
            ));
        }
        Ok(groups[0])
    }
}

fn no_group(span: &PatternSpan) -> Error {
    Error::syntax(span.clone(), "this refers to no group", "name or number a group that exists")
}

#[cfg(test)]
mod tests {
    use crate::dialect::options::Dialect::{self, Fancy, Pcre2};
    use crate::hir::Kind;
    use crate::hir::testing::{node, try_node};

    fn compared_groups(dialect: Dialect, pattern: &str) -> Vec<u32> {
        match &node(dialect, pattern).items().last().unwrap().kind {
            Kind::Backref(backref) => backref.groups.clone(),
            other => panic!("{pattern} ends in {other:?}"),
        }
    }

    #[test]
    fn a_shared_name_means_the_last_group_or_any() {
        assert_eq!(compared_groups(Fancy, r"(?<n>a)(?<n>b)\k<n>"), [2]);
        assert_eq!(compared_groups(Pcre2, r"(?J)(?<n>a)(?<n>b)\k<n>"), [1, 2]);
    }

    #[test]
    fn a_name_may_come_before_its_group_only_where_the_rule_allows() {
        let pattern = r"\k<n>(?<n>a)";
        assert!(try_node(Pcre2, pattern).is_ok());
        assert!(try_node(Fancy, pattern).unwrap_err().to_string().contains("comes later"));
    }
}
