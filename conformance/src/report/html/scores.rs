//! The table with one row for each engine.

use maud::{Markup, html};
use rexam_oracle::text::{counted, thousands, visible};

use super::content::Page;

/// The colours of the first two columns, which count the new entries and the known ones.
const COLOURS: [&str; 2] = ["wrong", "listed"];

pub fn section(page: &Page) -> Markup {
    let headings = page.score_headings();
    html! {
        section #engines {
            h2 { "Engines" }
            table.scores {
                thead { tr { th scope="col" { "engine" } @for heading in &headings { th scope="col" { (heading) } } } }
                tbody {
                    @for engine in &page.engines {
                        tr {
                            th scope="row" {
                                (visible(&engine.title()))
                                @if engine.subjects.len() > 1 {
                                    span.aside { (counted(engine.subjects.len() as u64, "configuration")) }
                                }
                            }
                            @for (column, number) in page.score(engine).into_iter().enumerate() {
                                @let colour = COLOURS.get(column).filter(|_| number > 0);
                                td class=[colour] data-heading=(headings[column]) { (thousands(number)) }
                            }
                        }
                    }
                }
            }
            p.note { (page.score_note()) }
            ul.note { @for (heading, meaning) in &page.scores.columns { li { b { (heading) } ": " (meaning) } } }
        }
    }
}
