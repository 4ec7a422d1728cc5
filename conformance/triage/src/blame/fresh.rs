//! Asks a fresh process, since an outside engine may be wrong only after what it did before.

use std::sync::Arc;
use std::time::Instant;

use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::text::counted;

/// Whether a new process replies otherwise than `given`. The case has one haystack.
pub fn differs_when_fresh(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    given: &Reply,
) -> bool {
    panel.start_afresh(subject);
    let again = panel.ask(subject, case);
    // A process that is slow to start, or is not asked for lack of time, contradicts nothing.
    matches!(again, Reply::Results(_) | Reply::Rejected(_)) && !again.is_like(given, 0)
}

/// The case after as few of the earlier requests as still bring about the reply, if they do.
pub fn with_history(
    panel: &mut Panel,
    subject: SubjectId,
    (case, given): (&Case, &Reply),
    history: &[Arc<str>],
    deadline: Instant,
) -> Option<Case> {
    let after = |requests: &[Arc<str>]| Case {
        earlier_requests: requests.iter().map(ToString::to_string).collect(),
        ..case.clone()
    };
    let mut recurs = |requests: &[Arc<str>]| {
        let case = Case { budget: MEDIUM_BUDGET, ..after(requests) };
        !requests.is_empty() && panel.ask(subject, &case).is_like(given, 0)
    };
    // The last request is the one that failed.
    let mut needed = history.split_last()?.1.to_vec();
    if !recurs(&needed) {
        return None;
    }
    let mut width = needed.len().div_ceil(2);
    while width > 0 {
        let mut start = 0;
        while start < needed.len() && Instant::now() < deadline {
            let fewer = [&needed[..start], &needed[needed.len().min(start + width)..]].concat();
            if recurs(&fewer) {
                needed = fewer;
            } else {
                start += width;
            }
        }
        width /= 2;
    }
    Some(after(&needed))
}

/// The evidence for a failure that a fresh process does not have.
pub fn sentence(case: &Case) -> String {
    let how = match case.earlier_requests.len() {
        0 => "and the requests that came before do not bring it about again".to_owned(),
        count => {
            format!("but after the {} in the file it recurs", counted(count as u64, "request"))
        }
    };
    format!("a fresh process does not have this failure, {how}")
}
