//! The subjects of one run: those under examination, and the peers that may be called as witnesses.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rexam_engine::internals::Rules;

use crate::case::answer::{Answer, Reply};
use crate::case::operation::Operation;
use crate::case::unicode_versions::{PROBES, UnicodeVersion};
use crate::case::{Case, SMALL_BUDGET};
use crate::error::{Error, Result};
use crate::subjects::{Info, Role, Subject, closing, guard};

/// How the reason starts for a case that was kept from a subject, and that it did not refuse itself.
pub const NOT_ASKED: &str = "not asked";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubjectId(usize);

struct Panelist {
    subject: Box<dyn Subject>,
    info: Info,
    is_examined: bool,
    /// Whether it is without all that lies beyond ASCII, in haystacks too.
    is_ascii_only: bool,
    /// What the probes showed, once they have been tried.
    unicode: Option<Option<UnicodeVersion>>,
}

pub struct Panel {
    members: Vec<Panelist>,
    builds: Option<Builds>,
    /// Time spent inside subjects that are not ours.
    pub peer_time: Duration,
    /// From then on no subject is asked, and every case counts as declined.
    pub closes_at: Option<Instant>,
}

impl Panel {
    /// Examines the built-in subjects in `names`, and `outside`. With neither, every built-in one.
    pub fn new(
        built_in: Vec<Box<dyn Subject>>,
        names: &[String],
        outside: Option<Box<dyn Subject>>,
    ) -> Result<Panel> {
        let examines_all = names.is_empty() && outside.is_none();
        let member = |subject: Box<dyn Subject>, is_outside: bool| {
            let info = subject.info();
            Panelist {
                is_examined: examines_all || is_outside || names.contains(&info.name),
                is_ascii_only: info.is_ascii_only(),
                unicode: info.unicode.map(Some),
                subject,
                info,
            }
        };
        let mut members: Vec<Panelist> =
            built_in.into_iter().map(|subject| member(subject, false)).collect();
        let known: Vec<&str> = members.iter().map(|member| &*member.info.name).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
            let nearest = known.iter().max_by(|a, b| {
                strsim::jaro_winkler(a, name).total_cmp(&strsim::jaro_winkler(b, name))
            });
            let (nearest, all) = (nearest.unwrap_or(&""), known.join(", "));
            return Err(Error::usage(format!(
                "there is no subject {name:?}. Did you mean {nearest}? The subjects are: {all}"
            )));
        }
        members.extend(outside.map(|subject| member(subject, true)));
        Ok(Panel { members, builds: None, peer_time: Duration::ZERO, closes_at: None })
    }

    /// Examines `subject` by holding it against `baseline`. Each is asked only what both take.
    pub fn of_builds(subject: Box<dyn Subject>, baseline: Box<dyn Subject>) -> Panel {
        let (mut examined, mut other) = (subject.info(), baseline.info());
        examined.first_match_only |= other.first_match_only;
        examined.takes_flags &= other.takes_flags;
        examined.operations.retain(|&operation| other.offers(operation));
        examined.offered_options.retain(|offer| other.offered_options.contains(offer));
        examined.without.append(&mut other.without);
        examined.without.sort();
        examined.without.dedup();
        if other.name == examined.name {
            other.name += " (baseline)";
        }
        let other = Info {
            family: other.name.clone(),
            name: other.name,
            version: other.version,
            ..examined.clone()
        };
        let member = |subject, info: Info, is_examined| Panelist {
            is_ascii_only: info.is_ascii_only(),
            subject,
            info,
            is_examined,
            unicode: None,
        };
        Panel {
            members: vec![member(subject, examined, true), member(baseline, other, false)],
            builds: Some(Builds { subject: SubjectId(0), baseline: SubjectId(1) }),
            peer_time: Duration::ZERO,
            closes_at: None,
        }
    }

    /// The subject and its baseline, in a run that has one.
    pub fn builds(&self) -> Option<Builds> {
        self.builds
    }

    pub fn info(&self, subject: SubjectId) -> &Info {
        &self.members[subject.0].info
    }

    /// The subject's name, or for an outside one that shares it with an examined one, a longer one.
    pub fn label(&self, subject: SubjectId) -> String {
        let Info { name, role, version, .. } = self.info(subject);
        let is_taken = |other: &Panelist| other.is_examined && other.info.name == *name;
        let clashes = *role == Role::Outside
            && (name == "model" || self.members[..subject.0].iter().any(is_taken));
        if clashes { format!("{name} {version} (outside)") } else { name.clone() }
    }

    /// Every subject, examined or not, that speaks the dialect.
    pub fn speaking(&self, dialect: Rules) -> Vec<SubjectId> {
        (0..self.members.len())
            .map(SubjectId)
            .filter(|&subject| self.info(subject).speaks(dialect))
            .collect()
    }

    pub fn examined(&self, dialect: Rules) -> Vec<SubjectId> {
        self.all_examined()
            .into_iter()
            .filter(|&subject| self.info(subject).speaks(dialect))
            .collect()
    }

    pub fn all_examined(&self) -> Vec<SubjectId> {
        (0..self.members.len())
            .filter(|&index| self.members[index].is_examined)
            .map(SubjectId)
            .collect()
    }

    /// The other configurations of the same engine. An outside subject has none.
    pub fn siblings(&self, subject: SubjectId, dialect: Rules) -> Vec<SubjectId> {
        let mut others = self.speaking(dialect);
        others.retain(|&other| self.are_siblings(subject, other));
        others
    }

    pub fn are_siblings(&self, a: SubjectId, b: SubjectId) -> bool {
        let (one, other) = (self.info(a), self.info(b));
        a != b
            && one.role != Role::Outside
            && (one.role, &one.family) == (other.role, &other.family)
    }

    /// The built-in peer that an outside subject claims to be, by its name and version.
    pub fn namesake(&self, subject: SubjectId, dialect: Rules) -> Option<SubjectId> {
        let of_subject = self.info(subject);
        let is_namesake = |other: &Info| {
            other.role == Role::Peer
                && other.name == of_subject.name
                && other.version == of_subject.version
        };
        let mut others = self.speaking(dialect).into_iter().filter(|&other| other != subject);
        others.find(|&other| is_namesake(self.info(other)))
    }

    /// What an outside subject's process has been sent, with the last request last.
    pub fn history(&self, subject: SubjectId) -> Vec<Arc<str>> {
        self.members[subject.0].subject.process_history().to_vec()
    }

    pub fn start_afresh(&mut self, subject: SubjectId) {
        self.members[subject.0].subject.end_process();
    }

    pub fn is_closed(&self) -> bool {
        self.closes_at.is_some_and(|time| Instant::now() >= time)
            || closing::began(closing::TIME_TO_FINISH)
    }

    pub fn ask(&mut self, subject: SubjectId, case: &Case) -> Reply {
        if self.is_closed() {
            return Reply::Unsupported(format!("{NOT_ASKED}, since the run is out of time"));
        }
        if !case.warm_up.is_empty() {
            let whole = Case {
                warm_up: Vec::new(),
                ..case.with_haystacks([&case.warm_up[..], &case.haystacks].concat())
            };
            return match self.ask(subject, &whole) {
                Reply::Results(mut answers) => {
                    Reply::Results(answers.split_off(case.warm_up.len()))
                }
                reply => reply,
            };
        }
        let is_ascii = |index: usize| case.haystacks[index].is_ascii();
        if self.members[subject.0].is_ascii_only && !(0..case.haystacks.len()).all(is_ascii) {
            return self.ask_only(subject, case, is_ascii, "it is without non-ascii");
        }
        let info = self.info(subject);
        if info.role == Role::Outside {
            if let Some(option) = info.first_option_beyond_it(case) {
                return Reply::Unsupported(format!(
                    "{NOT_ASKED}, since it does not offer the option {option}"
                ));
            }
            let objection = |text: &Vec<u8>| case.objection_to(text, &info.offered_options);
            let objections: Vec<_> = case.haystacks.iter().map(objection).collect();
            if let Some(why) = objections.iter().flatten().next() {
                return self.ask_only(subject, case, |index| objections[index].is_none(), why);
            }
        } else if case.options.own_iteration || case.options.ends_only {
            return Reply::Unsupported(format!(
                "{NOT_ASKED}, since the option is for outside engines"
            ));
        }
        let Panelist { subject, info, .. } = &mut self.members[subject.0];
        if case.is_set() && !info.offers(Operation::Set) {
            return Reply::Unsupported(format!("{NOT_ASKED}, since it has no sets"));
        }
        let offered = info.with_only_offered(case);
        let case = offered.as_ref().unwrap_or(case);
        let started = (info.role != Role::Ours).then(Instant::now);
        let reply = guard::catch(|| subject.run(case)).unwrap_or_else(Reply::Panicked);
        self.peer_time += started.map_or(Duration::ZERO, |started| started.elapsed());
        match reply {
            Reply::Results(answers) if answers.len() != case.haystacks.len() => Reply::Crashed(
                format!("it gave {} results for {} haystacks", answers.len(), case.haystacks.len()),
            ),
            reply => reply,
        }
    }

    /// Asks about the haystacks that are `wanted`, by index. The others count as declined.
    pub fn ask_only(
        &mut self,
        subject: SubjectId,
        case: &Case,
        wanted: impl FnMut(usize) -> bool,
        why_not: &str,
    ) -> Reply {
        let wanted: Vec<bool> = (0..case.haystacks.len()).map(wanted).collect();
        if !wanted.contains(&false) {
            return self.ask(subject, case);
        }
        let mut haystacks = Vec::new();
        for (haystack, &is_wanted) in case.haystacks.iter().zip(&wanted) {
            if is_wanted {
                haystacks.push(haystack.clone());
            }
        }
        let reply = self.ask(subject, &case.with_haystacks(haystacks));
        let Reply::Results(given) = reply else { return reply };
        let mut given = given.into_iter();
        let withheld = || Answer::Declined(format!("{NOT_ASKED}, since {why_not}"));
        let mut answers = Vec::with_capacity(wanted.len());
        for is_wanted in wanted {
            let answer = if is_wanted { given.next() } else { None };
            answers.push(answer.unwrap_or_else(withheld));
        }
        Reply::Results(answers)
    }

    /// The version of Unicode that the subject shows. One that knows only ASCII has none.
    pub fn unicode_version(
        &mut self,
        subject: SubjectId,
        dialect: Rules,
    ) -> Option<UnicodeVersion> {
        if let Some(version) = self.members[subject.0].unicode {
            return version;
        }
        let version = PROBES.iter().find_map(|probe| {
            let haystacks = probe.characters().map(String::from);
            let case =
                Case { budget: SMALL_BUDGET, ..Case::under(dialect, probe.class, haystacks) };
            let reply = self.ask_family(subject, &case);
            let mut matched = String::new();
            for (index, c) in probe.characters().enumerate() {
                matched.extend(reply.matches(index)?.has_a_match().then_some(c));
            }
            probe.version(&matched)
        });
        self.members[subject.0].unicode = Some(version);
        version
    }

    /// Asks the subject and then its siblings, until one has an answer for the first haystack.
    fn ask_family(&mut self, subject: SubjectId, case: &Case) -> Reply {
        let siblings = self.siblings(subject, case.rules());
        for member in std::iter::once(subject).chain(siblings) {
            let reply = self.ask(member, case);
            if reply.matches(0).is_some() {
                return reply;
            }
        }
        Reply::Results(Vec::new())
    }
}

/// The two builds of a run.
#[derive(Clone, Copy)]
pub struct Builds {
    pub subject: SubjectId,
    pub baseline: SubjectId,
}

impl Builds {
    pub fn both(self) -> [SubjectId; 2] {
        [self.subject, self.baseline]
    }

    pub fn other_than(self, build: SubjectId) -> SubjectId {
        if build == self.subject { self.baseline } else { self.subject }
    }
}
