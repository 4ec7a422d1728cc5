//! Asks the engine the same question in other ways, and any second engine of the very same dialect.

use rexam_engine::internals::syntax::ast::{Ast, AstKind, Group};
use rexam_oracle::case::answer::{Groups, Matches, Reply};
use rexam_oracle::case::asks::SetSearch;
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::{Case, MatchPolicy, SMALL_BUDGET};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;

use super::laws::first_start;
use crate::experiment::speaks_to;

/// With one of these, a group may rightly lie outside the group that encloses it.
const LEAVE_THEIR_GROUP: [Feature; 6] = {
    use Feature::{Accept, BranchReset, Call, Keep, Lookaround, SubstringScan};
    [Accept, BranchReset, Call, Keep, Lookaround, SubstringScan]
};

pub struct Testimony {
    /// What contradicts the subject, a sentence each.
    pub evidence: Vec<String>,
    /// The other configurations of the same engine that are wrong in the same way.
    pub also_wrong: Vec<SubjectId>,
}

/// `case` has one haystack, on which `subject` gave `reply`.
pub fn testimony(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    reply: &Reply,
    symptom: Symptom,
) -> Testimony {
    // A hang needs no witness, so none that hangs too is waited out.
    let hurried = (symptom == Symptom::Hang).then(|| Case { budget: SMALL_BUDGET, ..case.clone() });
    let case = hurried.as_ref().unwrap_or(case);
    let mut oracle = Oracle::new(case);
    let siblings = panel.siblings(subject, case.rules());
    let (mut evidence, mut also_wrong) = (Vec::new(), Vec::new());
    if matches!(symptom, Symptom::Panic | Symptom::Crash | Symptom::Hang) {
        evidence.push(format!("it {symptom}"));
    }
    if matches!(reply, Reply::Rejected(why) if why.contains("internal error")) {
        evidence.push("it reports an internal error".to_owned());
    }
    for witness in panel.speaking(case.rules()) {
        let is_sibling = siblings.contains(&witness);
        let is_other_peer = panel.info(witness).role == Role::Peer && witness != subject;
        if !is_sibling && !is_other_peer {
            continue;
        }
        let result = panel.ask(witness, case);
        let info = panel.info(witness);
        match oracle.grade(info, &result, 0) {
            Grade::Right | Grade::Allowed
                if info.role == Role::Peer
                    && symptom != Symptom::GivesUp
                    && speaks_to(&result, symptom) =>
            {
                evidence.push(format!("{} {} gives the model's answer", info.name, info.version));
            }
            Grade::Wrong(_) if is_sibling && result.is_like(reply, 0) => also_wrong.push(witness),
            _ => {}
        }
    }
    if let Some(matches) = reply.matches(0) {
        evidence.extend(against_itself(panel, subject, case, matches).map(str::to_owned));
    }
    Testimony { evidence, also_wrong }
}

/// How the answer contradicts another of the same subject to the same question.
fn against_itself(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    given: &Matches,
) -> Option<&'static str> {
    if !given.is_consistent() {
        return Some("its own calls contradict each other");
    }
    let again = panel.ask(subject, &Case { warm_up: Vec::new(), ..case.clone() });
    if again.matches(0).is_some_and(|again| !again.is_like(given)) {
        return Some("asked the same question twice, it gives two answers");
    }
    let ask = |member: &Case| panel.ask(subject, member).matches(0).cloned();
    let members =
        case.is_set().then(|| case.members().iter().map(ask).collect::<Option<Vec<_>>>())??;
    (!is_made_of(case, given, &members))
        .then_some("its answer for the set contradicts its answers for the patterns alone")
}

fn is_made_of(set: &Case, given: &Matches, members: &[Matches]) -> bool {
    let matching = (0..members.len()).filter(|&index| members[index].has_a_match());
    let is_leftmost =
        set.set_search() == SetSearch::Leftmost && set.options.kind != MatchPolicy::All;
    let starts: Option<Vec<_>> = members.iter().map(first_start).collect();
    let leftmost = starts.filter(|_| is_leftmost).map(|starts| starts.into_iter().flatten().min());
    given.set.as_ref().is_none_or(|named| matching.eq(named.iter().copied()))
        && leftmost.zip(first_start(given)).is_none_or(|(expected, start)| expected == start)
}

/// How the spans of some match contradict each other, in any dialect that numbers groups as we do.
pub fn impossible_spans(case: &Case, given: &Matches) -> Option<&'static str> {
    let is_reversed =
        |groups: &Groups| groups.iter().skip(1).flatten().any(|(start, end)| start > end);
    if given.groups().iter().any(is_reversed) {
        return Some("one of its groups ends before it starts");
    }
    let (tree, used) = (case.tree().ok()?, features::of_case(case));
    if case.is_set() || LEAVE_THEIR_GROUP.iter().any(|feature| used.contains(feature)) {
        return None;
    }
    let number = |ast: &Ast| match ast.kind {
        AstKind::Group(Group::Capture(number), _) => Some(number as usize),
        _ => None,
    };
    let captures = tree.root.descendants().filter_map(|ast| Some((number(ast)?, ast)));
    let mut outers = [(0, &tree.root)].into_iter().chain(captures);
    let sticks_out = outers.any(|(outer, ast)| {
        let end = |groups: &Groups, group: usize| Some(groups.get(group).copied()??.1);
        ast.descendants().filter_map(number).any(|inner| {
            given.groups().iter().any(|groups| end(groups, inner) > end(groups, outer))
        })
    });
    sticks_out.then_some("one of its groups ends after the group that encloses it")
}
