//! What each engine answered on one haystack, as `rexam check` shows it.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Grade, Panel, SubjectResult};
use rexam_oracle::text::{clipped, visible};

use super::engines::{self, EngineGroup};
use super::output::{BAD, DIM, GOOD, Output};

const MEANINGS: [(&str, &str); 4] = [
    ("allowed", "Allowed: the dialect permits several answers."),
    ("unchecked", "Unchecked: the model has no answer."),
    ("declined", "Declined: the engine does not take such a case."),
    ("gave up", "Gave up: it reached a limit."),
];

pub struct AnswerTable<'a> {
    pub panel: &'a Panel,
    pub results: &'a [SubjectResult],
    pub by_model: &'a Reply,
    pub is_verbose: bool,
}

fn shown(reply: &Reply, haystack: usize) -> String {
    visible(&clipped(&reply.show(haystack)))
}

impl AnswerTable<'_> {
    fn row(&self, name: String, result: &SubjectResult, haystack: usize) -> Vec<String> {
        let (mark, style) = match result.grades[haystack] {
            Grade::Right if self.panel.builds().is_some() => ("alike", GOOD),
            Grade::Right => ("agrees", GOOD),
            Grade::Allowed => ("allowed", GOOD),
            Grade::Wrong(_) => ("differs", BAD),
            Grade::Unchecked => ("unchecked", DIM),
            Grade::Declined => ("declined", DIM),
            Grade::GaveUp => ("gave up", DIM),
        };
        vec![visible(&name), format!("{style}{mark}{style:#}"), shown(&result.reply, haystack)]
    }

    /// One row for each answer that the engine's configurations give. Those that give none count
    /// only if all do.
    fn rows_of(&self, engine: &EngineGroup, haystack: usize) -> Vec<Vec<String>> {
        let label = |result: &SubjectResult| self.panel.label(result.subject);
        let of_engine: Vec<&SubjectResult> =
            self.results.iter().filter(|result| engine.subjects.contains(&label(result))).collect();
        let configuration = |result: &SubjectResult| match label(result) {
            name if name.starts_with(&engine.title()) => name,
            name => format!("{}: {name}", engine.title()),
        };
        if self.is_verbose {
            return of_engine
                .iter()
                .map(|result| self.row(configuration(result), result, haystack))
                .collect();
        }
        let mut groups: Vec<Vec<&SubjectResult>> = Vec::new();
        for &result in &of_engine {
            let grade = result.grades[haystack];
            let is_like = |other: &SubjectResult| {
                other.grades[haystack] == grade
                    && (grade == Grade::Right || other.reply.is_like(&result.reply, haystack))
            };
            match groups.iter_mut().find(|group| is_like(group[0])) {
                _ if matches!(grade, Grade::Declined | Grade::GaveUp) => {}
                Some(group) => group.push(result),
                None => groups.push(vec![result]),
            }
        }
        let name = |group: &[&SubjectResult]| match (groups.len(), group.len() - 1) {
            (1, _) => engine.title(),
            (_, 0) => configuration(group[0]),
            (_, others) => format!("{} and {others} more", configuration(group[0])),
        };
        match &groups[..] {
            [] => vec![self.row(engine.title(), of_engine[0], haystack)],
            groups => {
                groups.iter().map(|group| self.row(name(group), group[0], haystack)).collect()
            }
        }
    }

    /// Returns what the marks in the table mean, for those that are not plain.
    pub fn print(&self, out: &mut Output, haystack: usize) -> Vec<&'static str> {
        let labels: Vec<String> =
            self.results.iter().map(|result| self.panel.label(result.subject)).collect();
        let model = ["rexam's model".to_owned(), String::new(), shown(self.by_model, haystack)];
        let mut rows = vec![model.to_vec()];
        for engine in
            engines::of(labels.iter().map(String::as_str), &engines::outside_labels(self.panel))
        {
            rows.extend(self.rows_of(&engine, haystack));
        }
        out.table(&rows, 3);
        let used = MEANINGS.iter().filter(|(mark, _)| rows.iter().any(|row| row[1].contains(mark)));
        used.map(|(_, meaning)| *meaning).collect()
    }
}
