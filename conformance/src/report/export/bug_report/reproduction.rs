//! Chooses the best way to show a fault without rexam: a program if one shows it, or else steps.

use rexam_oracle::judge::Panel;
use rexam_triage::Finding;

use super::markdown::fenced;
use super::steps;
use crate::report::export::{experiment, pcre2test, programs, rust_test};

pub fn of(panel: &mut Panel, finding: &Finding) -> String {
    if let Ok(input) = pcre2test(panel, finding) {
        let how = "Save this as `input.txt`, and run `pcre2test input.txt`. The comment above each subject line has the right answer.";
        return format!("{how}\n\n{}", fenced("text", &input));
    }
    if let Ok(test) = rust_test(panel, finding) {
        let how = "Save this as `tests/repro.rs` in a package that has the crate, and run `cargo test --test repro`. It fails for as long as the fault is there.";
        return format!("{how}\n\n{}", fenced("rust", &test));
    }
    let doubt = match experiment::happens_again(panel, finding) {
        true => "",
        false => {
            "The engine was right when it was asked again, so the fault may not show every time.\n\n"
        }
    };
    let Some(program) = programs::of(finding) else {
        return format!("{doubt}{}", steps::of(finding));
    };
    let outcome = match finding.between_builds {
        Some(_) => "It fails with one build and passes with the other.",
        None => "It fails for as long as the fault is there.",
    };
    format!(
        "{doubt}{} {outcome}\n\n{}",
        program.how_to_run,
        fenced(program.language, &program.text)
    )
}
