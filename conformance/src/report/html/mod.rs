//! One self-contained page about a run: the verdict, the findings, and then the numbers.
//!
//! The templates escape all text, and the page's policy forbids scripts and requests besides.

pub mod content;
mod entries;
mod marks;
mod matrix;
mod scores;

use std::path::Path;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use rexam_oracle::case::files;
use rexam_oracle::error::Result;
use rexam_oracle::text::{counted, visible};

pub use self::content::Page;

impl Page {
    fn markup(&self) -> Markup {
        let verdict = self.verdict(visible);
        let known = self.known_entries().len() as u64;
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
                    header.clean[self.is_clean()] {
                        h1 { (verdict) }
                        p { (self.facts.join(" ")) }
                        @if known > 0 { p { "The run met " a href="#known" { (counted(known, "known fault")) } "." } }
                    }
                    (entries::new(self))
                    @if !self.engines.is_empty() { (scores::section(self)) }
                    (entries::known(self))
                    (matrix::section(self))
                    @if !self.remarks.is_empty() {
                        section #remarks {
                            h2 { "About this run" }
                            @for remark in &self.remarks { p { (visible(remark)) } }
                        }
                    }
                    footer.note { "Written by rexam " (self.command) " " (env!("CARGO_PKG_VERSION")) "." }
                }
            }
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        files::write(path, self.markup().into_string() + "\n")
    }
}
