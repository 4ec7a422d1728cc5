//! Changes that keep one part of an optimizer from a pattern, and leave its meaning as it is.
//!
//! A fence is a class that the haystack lacks. Before the pattern it hides the literals that start a
//! match, after it those that end one, and so on. Which fences mend a failure says where its fault is.

use rexam_engine::internals::syntax::ast::AstKind;
use rexam_oracle::case::Case;

use super::respellings::absent;
use super::rewrite::{Site, rewrite};

pub struct Fence {
    pub name: &'static str,
    is_at: fn(&Site) -> bool,
    /// `@` stands for the node, and `#` for the class.
    template: &'static str,
}

/// The first [`AT_THE_EDGES`] stand at the edges of the whole pattern.
pub const ALL: [Fence; 6] = [
    Fence { name: "a fence before the pattern", is_at: is_root, template: "#?(?:@)" },
    Fence { name: "a fence beside the pattern", is_at: is_root, template: "(?:@)|#" },
    Fence { name: "a fence after the pattern", is_at: is_root, template: "(?:@)#?" },
    Fence { name: "a fence before each literal", is_at: is_literal, template: "(?:#?@)" },
    Fence { name: "a fence beside each literal", is_at: is_literal, template: "(?:@|#)" },
    Fence { name: "a fence after each literal", is_at: is_literal, template: "(?:@#?)" },
];
pub const AT_THE_EDGES: usize = 3;

fn is_root(site: &Site) -> bool {
    std::ptr::eq(site.ast, &site.tree.root)
}

fn is_literal(site: &Site) -> bool {
    matches!(site.ast.kind, AstKind::Literal(_))
}

impl Fence {
    /// `None` if the pattern has no place for it.
    pub fn put_in(&self, case: &Case) -> Option<String> {
        rewrite(case, &|site| {
            let fenced = || self.template.replace('#', &format!("[{}]", absent(site)));
            (self.is_at)(site).then(|| fenced().replacen('@', site.whole, 1))
        })
    }
}
