//! The table of engines by feature, or by family.
//!
//! A large pattern that meets a fault has many features that play no part in it. So a feature's
//! colour comes from the minimized cases, and not from the counts.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::content::{Entry, Page, PageEngine, Rows};
use crate::judge::tally::Counts;
use crate::text::{counted, thousands, visible};

#[derive(Clone, Copy)]
enum Blame {
    New,
    Known,
}

impl Blame {
    fn class(self) -> &'static str {
        match self {
            Blame::New => "wrong",
            Blame::Known => "listed",
        }
    }

    /// For a reader who cannot tell the colours apart.
    fn sign(self) -> &'static str {
        match self {
            Blame::New => "✗",
            Blame::Known => "△",
        }
    }
}

fn counts(page: &Page, row: &str, engine: &PageEngine) -> Counts {
    let none = BTreeMap::new();
    let by_subject = page.matrix.0.get(row).unwrap_or(&none);
    let mut sum = Counts::default();
    for subject in &engine.subjects {
        sum += by_subject.get(subject).copied().unwrap_or_default();
    }
    sum
}

fn blame(page: &Page, row: &str, engine: &PageEngine) -> Option<Blame> {
    let mut entries: Vec<&Entry> = page.entries.iter().filter(|own| own.is_of(engine)).collect();
    match page.rows {
        // A certificate does not say in which family a fault was met, but only where answers differed.
        Rows::Families if counts(page, row, engine).differed == 0 => return None,
        Rows::Families => {}
        _ => entries.retain(|entry| entry.needed_features.contains(&row)),
    }
    match entries.iter().any(|entry| !entry.is_known()) {
        true => Some(Blame::New),
        false => (!entries.is_empty()).then_some(Blame::Known),
    }
}

fn cell(page: &Page, row: &str, engine: &PageEngine) -> Markup {
    let Counts { agreed, differed, .. } = counts(page, row, engine);
    let blame = blame(page, row, engine);
    let shows_differences = differed > 0 && page.rows != Rows::FeaturesOfGeneratedCases;
    html! {
        td class=[blame.map(Blame::class)] {
            @if let Some(blame) = blame { (blame.sign()) " " }
            @if shows_differences { (thousands(differed)) " of " }
            @if agreed + differed > 0 { (thousands(agreed + differed)) } @else { "–" }
        }
    }
}

fn table(page: &Page, heading: &str, rows: &[&str]) -> Markup {
    html! {
        div.matrix tabindex="0" {
            table {
                thead {
                    tr {
                        th scope="col" { (heading) }
                        @for engine in &page.engines { th scope="col" { (visible(&engine.title)) } }
                    }
                }
                tbody {
                    @for row in rows {
                        tr {
                            th scope="row" { (visible(row)) }
                            @for engine in &page.engines { (cell(page, row, engine)) }
                        }
                    }
                }
            }
        }
    }
}

fn legend(new: &str, known: &str) -> Markup {
    html! {
        p.legend {
            @for (blame, meaning) in [(Blame::New, new), (Blame::Known, known)] {
                span { span class=(blame.class()) { (blame.sign()) } " " (meaning) }
            }
        }
    }
}

fn families(page: &Page) -> Markup {
    let rows: Vec<&str> = page.matrix.0.keys().map(String::as_str).collect();
    html! {
        h2 { "Families" }
        p.note {
            "A family is every pattern up to some size, made of a few pieces, on every short haystack. "
            "A cell counts the cases that were checked, and \"3 of 90\" means that 3 of them differed."
        }
        @if !page.entries.is_empty() {
            (legend("the engine has a disagreement, here or in another family", "the engine has only known faults"))
        }
        (table(page, "family", &rows))
    }
}

fn features(page: &Page) -> Markup {
    // Minimizing can bring in a feature that no case of the run had.
    let mut rows: Vec<&str> = page.matrix.0.keys().map(String::as_str).collect();
    rows.extend(page.entries.iter().flat_map(|entry| &entry.needed_features));
    rows.sort_unstable();
    rows.dedup();
    let is_blamed = |row: &&str| page.engines.iter().any(|own| blame(page, row, own).is_some());
    let (blamed, others): (Vec<&str>, Vec<&str>) = rows.into_iter().partition(is_blamed);
    html! {
        h2 { "Features" }
        p.note {
            "A cell counts the checked cases whose pattern has the feature. A pattern has several, so a case is in several rows."
            @if page.rows == Rows::FeaturesOfSuites {
                " \"3 of 90\" means that 3 of them failed. That alone colours no feature, since a suite's cases are not minimized."
            }
        }
        @if !blamed.is_empty() {
            (legend(&format!("the minimized case of a {} needs it", page.noun), "that of a known fault does"))
            (table(page, "feature", &blamed))
        }
        @if !others.is_empty() {
            @let noun = if blamed.is_empty() { "feature" } else { "other feature" };
            details.rest { summary { (counted(others.len() as u64, noun)) } (table(page, "feature", &others)) }
        }
    }
}

pub fn section(page: &Page) -> Markup {
    html! {
        @if !page.matrix.0.is_empty() {
            section #matrix { @if page.rows == Rows::Families { (families(page)) } @else { (features(page)) } }
        }
    }
}
