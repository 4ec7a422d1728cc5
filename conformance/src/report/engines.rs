//! Folds subjects into the engines that they are configurations of.

use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::subjects::{Role, built_in};

use crate::conform::MODEL;

/// An engine, and those of its configurations that took part in a run.
pub struct EngineGroup {
    pub name: String,
    pub role: Role,
    pub subjects: Vec<String>,
}

impl EngineGroup {
    /// Its name, with ours marked.
    pub fn title(&self) -> String {
        match self.role {
            _ if self.is_model() => "rexam's model".to_owned(),
            Role::Ours => "rexam's own".to_owned(),
            _ => self.name.clone(),
        }
    }

    /// `conform` runs its cases on the model too.
    pub fn is_model(&self) -> bool {
        self.role == Role::Ours && self.name == MODEL
    }
}

/// An outside engine comes first, then the peers, then ours, and the model last.
///
/// A subject is known by its label. `outside` has those that are not built in, since one may have the
/// name of one that is.
pub fn of<'s>(subjects: impl IntoIterator<Item = &'s str>, outside: &[String]) -> Vec<EngineGroup> {
    let infos: Vec<_> = built_in().iter().map(|subject| subject.info()).collect();
    let mut engines: Vec<EngineGroup> = Vec::new();
    for subject in subjects {
        let info = infos.iter().find(|info| info.name == subject);
        let (name, role) =
            match info.filter(|_| !outside.iter().any(|examined| examined == subject)) {
                Some(info) => (info.family.as_str(), info.role),
                None if subject == MODEL => (MODEL, Role::Ours),
                None => (subject, Role::Outside),
            };
        let index = engines.iter().position(|engine| engine.name == name && engine.role == role);
        let index = index.unwrap_or_else(|| {
            engines.push(EngineGroup { name: name.to_owned(), role, subjects: Vec::new() });
            engines.len() - 1
        });
        engines[index].subjects.push(subject.to_owned());
    }
    engines.sort_by_key(|engine| match engine.role {
        Role::Outside => (0, None),
        Role::Peer => (1, infos.iter().position(|info| info.family == engine.name)),
        Role::Ours => (2 + usize::from(engine.is_model()), None),
    });
    engines
}

/// The subjects that a run is about: the two builds, or else all that are examined.
fn shown(panel: &Panel) -> Vec<SubjectId> {
    panel.builds().map_or_else(|| panel.all_examined(), |builds| builds.both().into())
}

pub fn shown_labels(panel: &Panel) -> Vec<String> {
    shown(panel).into_iter().map(|subject| panel.label(subject)).collect()
}

/// The labels of the panel's subjects that are not built in.
pub fn outside_labels(panel: &Panel) -> Vec<String> {
    let outside =
        shown(panel).into_iter().filter(|&subject| panel.info(subject).role == Role::Outside);
    outside.map(|subject| panel.label(subject)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outside_namesake_is_an_engine_of_its_own() {
        let titles = |outside: &[String]| -> Vec<String> {
            let engines = of([MODEL, "meta", "lazy", "pcre2-jit", "regex"], outside);
            engines.iter().map(EngineGroup::title).collect()
        };
        assert_eq!(titles(&[]), ["regex", "pcre2", "rexam's own", "rexam's model"]);
        assert_eq!(titles(&["lazy".to_owned()])[..2], ["lazy", "regex"]);
    }
}
