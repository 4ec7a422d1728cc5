//! Shows results to people and to their tools: as text, HTML, JUnit, and exports of a finding.

pub mod answers;
pub mod baseline;
pub mod certificate;
pub mod certify_page;
pub mod conform_page;
pub mod engines;
mod exhibit;
pub mod export;
pub mod findings;
pub mod front_end;
pub mod fuzz_page;
pub mod html;
pub mod junit;
pub mod legend;
pub mod listed;
pub mod markdown;
mod markdown_text;
pub mod output;
pub mod profile;
pub mod reach;
#[cfg(test)]
mod reference;
pub mod summary;
pub mod tally;
pub mod trials;
