//! Nodes that are like a given one, and mean something else. Those that an engine gets right are
//! the controls that bound its fault.

use rexam_engine::internals::syntax::ast::AstKind;
use rexam_oracle::case::features::{self, Feature};

use super::rewrite::Site;

const COUNTS: &str = "* + ? {0} {1} {2} {3} {1,} {2,} {3,} {0,1} {0,2} {0,3} {1,2} {1,3} {2,4}";
const MANNERS: [&str; 3] = ["", "?", "+"];

const BY_FEATURE: [(Feature, &str); 7] = [
    (Feature::PerlClass, r"\d \w \s \D \W \S"),
    (Feature::ExtraClass, r"\h \v \H \V"),
    (Feature::Property, r"\pL \p{Lu} \p{Ll} \pN \pP \p{Greek} \p{Latin} \P{L} \P{Lu} \P{Greek}"),
    (
        Feature::PosixClass,
        "[[:alpha:]] [[:digit:]] [[:lower:]] [[:punct:]] [[:^alpha:]] [[:^digit:]]",
    ),
    (Feature::WordBoundary, r"\b \B \< \> \b{start-half} \b{end-half} [[:<:]] [[:>:]]"),
    (Feature::StartAnchor, r"^ \A"),
    (Feature::EndAnchor, r"$ \z"),
];

/// What may stand in the node's place. Not all of it is of the same kind in every dialect.
pub fn of(site: &Site) -> Vec<String> {
    if let AstKind::Repeat(repeat, _) = &site.ast.kind {
        let own_manner = MANNERS[if repeat.possessive { 2 } else { usize::from(repeat.lazy) }];
        let own_count = site.suffix.strip_suffix(own_manner).unwrap_or(site.suffix);
        let other_counts = COUNTS.split(' ').map(|count| (count, own_manner));
        let other_manners = MANNERS.map(|manner| (own_count, manner));
        let write = |(count, manner)| format!("{}{count}{manner}", site.body);
        return other_counts.chain(other_manners).map(write).collect();
    }
    let features = features::of_node(site.ast);
    let lists = BY_FEATURE.iter().filter(|(feature, _)| features.contains(feature));
    lists.take(1).flat_map(|(_, list)| list.split(' ')).map(str::to_owned).collect()
}
