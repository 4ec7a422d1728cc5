//! What `rexam fuzz` says of the pairs and triples of constructs that it has met.

pub mod common;

use common::rexam;

#[test]
fn the_reach_grows_with_the_patterns_and_does_not_depend_on_the_jobs() {
    let reach = |patterns: &str, jobs: &str| {
        let call = ["fuzz", "--json", "--seed=1", "--dialect=rust", "--subject=pikevm"];
        rexam(&[&call[..], &[patterns, jobs]].concat()).expect(0).json()["reach"].take()
    };
    let (short, long) = (reach("--patterns=100", "--jobs=1"), reach("--patterns=400", "--jobs=1"));
    assert_eq!(long, reach("--patterns=400", "--jobs=3"));
    for kind in ["pairs", "triples"] {
        let counts = [&short[kind]["met"], &long[kind]["met"], &long[kind]["of"]];
        let [few, more, all] = counts.map(|count| count.as_u64().unwrap());
        assert!(0 < few && few < more && more < all, "{kind}: {few}, {more}, {all}");
        assert_eq!(long[kind], long["dialects"]["rust"][kind]);
    }
}
