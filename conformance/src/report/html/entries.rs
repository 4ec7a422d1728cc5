//! The sections that show each finding, and each known fault that was met.

use maud::{Markup, html};
use rexam_oracle::text::{capitalized, counted, thousands, visible};

use super::content::{DISPUTED, Page, PageEntry};
use super::marks;
use crate::report::findings::SPAN_NOTATION;

/// More than anyone reads, and few enough for a browser.
const MOST_ENTRIES: usize = 500;
/// A longer list of known faults starts folded.
const MOST_KNOWN_UNFOLDED: usize = 10;

fn details(page: &Page, entry: &PageEntry) -> Markup {
    let exhibit = &entry.exhibit;
    html! {
        dl {
            dt { "pattern" }
            dd { (marks::pattern(&entry.pattern)) span.aside { (visible(&entry.setting())) } }
            (marks::answers(exhibit))
            dt { "engine" }
            dd { (visible(&page.culprits(entry))) }
            @if !exhibit.sources.is_empty() {
                dt { "from" }
                dd { @for source in &exhibit.sources { p { code { (visible(source)) } } } }
            }
            @if !exhibit.evidence.is_empty() {
                dt { "evidence" }
                dd { @for sentence in exhibit.printable_evidence() { p { (sentence) } } }
            }
            dt { "replay" }
            dd { code.command { (visible(&exhibit.replay)) } }
        }
    }
}

fn notation(entries: &[&PageEntry]) -> Markup {
    html! {
        p.note {
            (SPAN_NOTATION)
            @if entries.iter().any(|entry| entry.is_disputed()) { " " (DISPUTED) }
        }
    }
}

fn left_out(entries: &[&PageEntry]) -> Markup {
    let count = entries.len().saturating_sub(MOST_ENTRIES) as u64;
    html! { @if count > 0 { p { "This page leaves out " (thousands(count)) " more." } } }
}

pub fn new(page: &Page) -> Markup {
    let entries = page.new_entries();
    html! {
        @if !entries.is_empty() {
            section #new {
                h2 { (capitalized(page.noun)) "s" }
                (notation(&entries))
                @for entry in entries.iter().take(MOST_ENTRIES) {
                    article {
                        h3 { span.tag { (visible(entry.tag())) } " " (visible(&entry.exhibit.headline)) }
                        (details(page, entry))
                    }
                }
                (left_out(&entries))
            }
        }
    }
}

pub fn known(page: &Page) -> Markup {
    let entries = page.known_entries();
    let list = html! {
        @for entry in entries.iter().take(MOST_ENTRIES) {
            details.known {
                summary {
                    (visible(entry.exhibit.known_as.as_deref().unwrap_or_default()))
                    span.aside { (marks::pattern(&entry.pattern)) }
                }
                (details(page, entry))
            }
        }
        (left_out(&entries))
    };
    html! {
        @if !entries.is_empty() {
            section #known {
                h2 { "Known faults" }
                p.note { "These are on rexam's list of known faults, or on yours, and do not fail the run." }
                @if page.new_entries().is_empty() { (notation(&entries)) }
                @if entries.len() > MOST_KNOWN_UNFOLDED {
                    details { summary { (counted(entries.len() as u64, "known fault")) } (list) }
                } @else {
                    (list)
                }
            }
        }
    }
}
