//! The table of subjects by feature.

use std::collections::BTreeSet;

use maud::{Markup, html};

use crate::judge::tally::{Counts, Matrix};
use crate::subjects::built_in;
use crate::text::{thousands, visible};

/// At most four characters, never rounded up.
fn short(count: u64) -> String {
    match count {
        0..1_000 => count.to_string(),
        1_000..1_000_000 => format!("{}k", count / 1_000),
        1_000_000..1_000_000_000 => format!("{}M", count / 1_000_000),
        _ => format!("{}G", count / 1_000_000_000),
    }
}

fn cell(counts: Counts, is_blamed: bool) -> Markup {
    let others = counts.unchecked + counts.declined + counts.gave_up;
    let [agreed, differed, unchecked] = [counts.agreed, counts.differed, others].map(thousands);
    html! {
        @let title = format!("{agreed} agreed, {differed} differed, {unchecked} not checked");
        @if counts.differed > 0 {
            td class=(if is_blamed { "wrong" } else { "listed" }) title=(title) { "✗" (short(counts.differed)) }
        } @else if counts.agreed > 0 {
            td.right title=(title) { (short(counts.agreed)) }
        } @else if others > 0 {
            td title=(title) { "–" }
        } @else {
            td {}
        }
    }
}

/// `blamed` are the subjects that a new finding names.
pub fn table(matrix: &Matrix, blamed: &[&str]) -> Markup {
    let names: BTreeSet<&String> = matrix.0.values().flat_map(|row| row.keys()).collect();
    // The configurations of one engine stand together, after any subject that is not built in.
    let order: Vec<String> = built_in().iter().map(|subject| subject.info().name).collect();
    let mut subjects = Vec::from_iter(names);
    subjects.sort_by_key(|&name| order.iter().position(|own| own == name));
    html! {
        p.legend {
            span { span.right { "12" } " cases agreed, and none differed" }
            span { span.wrong { "✗3" } " differed, and a new finding names the subject" }
            span { span.listed { "✗3" } " differed, and none does" }
            span { span { "–" } " none was checked" }
            span { "An empty cell is not in the subject's dialect, or was not met." }
        }
        div.matrix tabindex="0" {
            table {
                thead { tr { td {} @for subject in &subjects { th scope="col" { span { (visible(subject)) } } } } }
                tbody {
                    @for (feature, row) in &matrix.0 {
                        tr {
                            th scope="row" { (visible(feature)) }
                            @for &subject in &subjects {
                                (cell(row.get(subject).copied().unwrap_or_default(), blamed.contains(&subject.as_str())))
                            }
                        }
                    }
                }
            }
        }
    }
}
