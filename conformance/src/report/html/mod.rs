//! One self-contained page about a run: the verdict, a matrix, and each finding.
//!
//! The templates escape all text, and the page's policy forbids scripts and requests besides.

mod marks;
mod matrix;

use std::path::Path;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::case::files;
use crate::error::Result;
use crate::judge::tally::Matrix;
use crate::text::{counted, visible};
use crate::triage::exhibit::Exhibit;

/// More than anyone reads, and few enough for a browser.
const MOST_EXHIBITS: usize = 500;

pub struct Page {
    pub command: &'static str,
    /// What the command calls an exhibit that is not known.
    pub noun: &'static str,
    pub facts: Vec<String>,
    pub matrix: Matrix,
    /// Each with the number of times that it was met.
    pub exhibits: Vec<(Exhibit, u64)>,
}

fn details(exhibit: &Exhibit, count: u64) -> Markup {
    html! {
        dl {
            dt { "pattern" }
            dd {
                code.text { (marks::spaced(&visible(&exhibit.pattern))) }
                span.aside {
                    (exhibit.dialect.0)
                    @for option in &exhibit.options { ", " (visible(option)) }
                }
            }
            (marks::answers(exhibit))
            @if !exhibit.sources.is_empty() {
                dt { "from" }
                dd { @for source in &exhibit.sources { p { code { (visible(source)) } } } }
            }
            @if !exhibit.evidence.is_empty() {
                dt { "evidence" }
                dd { @for sentence in &exhibit.evidence { p { (visible(sentence)) } } }
            }
            @if count > 1 { dt { "met" } dd { (counted(count, "time")) } }
            dt { "replay" }
            dd { code.command { (visible(&exhibit.replay)) } }
        }
    }
}

fn section(title: &str, exhibits: &[&(Exhibit, u64)]) -> Markup {
    html! {
        @if !exhibits.is_empty() { h2 { (title) } }
        @for (exhibit, count) in exhibits.iter().take(MOST_EXHIBITS) {
            @if let Some(name) = &exhibit.known_as {
                details.known {
                    summary { (visible(name)) span.aside { (visible(&exhibit.subject)) } }
                    (details(exhibit, *count))
                }
            } @else {
                article {
                    h3 { span.tag { (visible(&exhibit.verdict)) } " " (visible(&exhibit.headline)) }
                    (details(exhibit, *count))
                }
            }
        }
        @if exhibits.len() > MOST_EXHIBITS {
            p { (exhibits.len() - MOST_EXHIBITS) " more are in the command's own output." }
        }
    }
}

impl Page {
    fn markup(&self) -> Markup {
        let (known, new): (Vec<_>, Vec<_>) =
            self.exhibits.iter().partition(|(own, _)| own.known_as.is_some());
        let is_checked =
            self.matrix.0.values().flat_map(|row| row.values()).any(|counts| counts.agreed > 0);
        let verdict = match new.len() {
            0 if is_checked => format!("No {}s", self.noun),
            0 => "Nothing was checked".to_owned(),
            count => counted(count as u64, self.noun),
        };
        let blamed: Vec<&str> = new.iter().flat_map(|(own, _)| own.subject.split(", ")).collect();
        html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (verdict) " - rexam " (self.command) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    header.clean[new.is_empty() && is_checked] {
                        h1 { (verdict) }
                        @for fact in &self.facts { p { (visible(fact)) } }
                        p {
                            @if !new.is_empty() { a href="#new" { "Go to the " (self.noun) "s" } ". " }
                            @if !known.is_empty() { a href="#known" { (counted(known.len() as u64, "known fault")) } " met. " }
                            "Written by rexam " (self.command) " " (env!("CARGO_PKG_VERSION")) "."
                        }
                    }
                    h2 { "Subjects by feature" }
                    (matrix::table(&self.matrix, &blamed))
                    section #new { (section("Findings", &new)) }
                    section #known { (section("Known faults", &known)) }
                }
            }
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        files::write(path, self.markup().into_string() + "\n")
    }
}
