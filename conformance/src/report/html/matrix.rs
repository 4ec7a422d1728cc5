//! The table of engines by feature, or by family.
//!
//! A large pattern that meets a fault has many features that play no part in it. So a feature's
//! colour comes from the minimized cases, and not from the counts.

use std::collections::BTreeMap;

use maud::{Markup, html};
use rexam_oracle::judge::tally::Counts;
use rexam_oracle::text::{thousands, visible};

use super::content::{Page, PageEntry, Rows};
use crate::report::engines::EngineGroup;

/// How many new entries and known ones a cell stands for.
#[derive(Clone, Copy, Default)]
struct EntryCounts {
    new: u64,
    known: u64,
}

impl EntryCounts {
    fn colour(self) -> Option<&'static str> {
        if self.new > 0 { Some("wrong") } else { (self.known > 0).then_some("listed") }
    }
}

fn counts(page: &Page, row: &str, engine: &EngineGroup) -> Counts {
    let none = BTreeMap::new();
    let by_subject = page.matrix.0.get(row).unwrap_or(&none);
    let mut sum = Counts::default();
    for subject in &engine.subjects {
        sum += by_subject.get(subject).copied().unwrap_or_default();
    }
    sum
}

fn blame(page: &Page, row: &str, engine: &EngineGroup) -> EntryCounts {
    let mut entries: Vec<&PageEntry> =
        page.entries.iter().filter(|entry| entry.is_of(engine)).collect();
    match page.rows {
        // A certificate does not say in which family a fault was met, but only where answers differed.
        Rows::Families if counts(page, row, engine).differed == 0 => return EntryCounts::default(),
        Rows::Families => {}
        _ => entries.retain(|entry| entry.needed_features.contains(&row)),
    }
    let known = entries.iter().filter(|entry| entry.is_known()).count() as u64;
    EntryCounts { new: entries.len() as u64 - known, known }
}

fn cell(page: &Page, row: &str, engine: &EngineGroup) -> Markup {
    let Counts { agreed, differed, .. } = counts(page, row, engine);
    let checked = agreed + differed;
    let blame = blame(page, row, engine);
    let is_feature = page.rows != Rows::Families;
    // In a coloured cell, a bare count of cases would be read as one of failures.
    let text = if is_feature && blame.new > 0 {
        format!("{} new", thousands(blame.new))
    } else if is_feature && blame.known > 0 {
        format!("{} known", thousands(blame.known))
    } else if differed > 0 && page.rows != Rows::FeaturesOfGeneratedCases {
        format!("{} of {}", thousands(differed), thousands(checked))
    } else if checked > 0 {
        thousands(checked)
    } else {
        "–".to_owned()
    };
    html! { td class=[blame.colour()] { (text) } }
}

fn table(page: &Page, heading: &str, rows: &[&str]) -> Markup {
    html! {
        div.matrix tabindex="0" {
            table {
                thead {
                    tr {
                        th scope="col" { (heading) }
                        @for engine in &page.engines { th scope="col" { (visible(&engine.title())) } }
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

fn families(page: &Page) -> Markup {
    let rows: Vec<&str> = page.matrix.0.keys().map(String::as_str).collect();
    html! {
        h2 { "Families" }
        p.note {
            "A family is every pattern up to some size, made of a few pieces, on every short haystack. "
            "A cell counts the cases that were checked, and \"3 of 90\" means that 3 of them differed."
        }
        @if !page.entries.is_empty() {
            p.note {
                "Such a cell is " span.wrong { "red" } " if its engine has a disagreement in any family, and "
                span.listed { "yellow" } " if it has only known faults."
            }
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
    let (mut of_new, mut of_known, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        let blames: Vec<EntryCounts> =
            page.engines.iter().map(|engine| blame(page, row, engine)).collect();
        if blames.iter().any(|blame| blame.new > 0) {
            of_new.push(row);
        } else if blames.iter().any(|blame| blame.known > 0) {
            of_known.push(row);
        } else {
            others.push(row);
        }
    }
    let has_colour = !of_new.is_empty() || !of_known.is_empty();
    html! {
        h2 { "Features" }
        p.note {
            @if has_colour {
                "A coloured cell counts the " span.wrong { (page.noun) "s" } " or the "
                span.listed { "known faults" } " whose minimized case needs the feature. "
            }
            "A plain cell counts the checked cases that have the feature, so a case is in several rows. "
            "A dash means none."
            @if page.rows == Rows::FeaturesOfSuites {
                " \"3 of 90\" means that 3 of them failed. That gives no colour, since a suite's cases are not minimized."
            }
        }
        @if !of_new.is_empty() { (table(page, "feature", &of_new)) }
        @for (rows, title) in [(of_known, "Features that only known faults need"), (others, if has_colour { "Other features" } else { "All features" })] {
            @if !rows.is_empty() {
                details.rest { summary { (title) " (" (rows.len()) ")" } (table(page, "feature", &rows)) }
            }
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
