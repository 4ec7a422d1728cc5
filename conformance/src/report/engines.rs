//! Folds subjects into the engines that they are configurations of.

use crate::subjects::{Role, built_in};

/// An engine, and those of its configurations that took part in a run.
pub struct Engine {
    pub name: String,
    pub role: Role,
    pub subjects: Vec<String>,
}

impl Engine {
    /// Its name, with ours marked.
    pub fn title(&self) -> String {
        if self.role == Role::Ours { "rexam's own".to_owned() } else { self.name.clone() }
    }
}

/// An outside engine comes first, then the peers, and ours last. A subject is known by its label.
pub fn of<'s>(subjects: impl IntoIterator<Item = &'s str>) -> Vec<Engine> {
    let infos: Vec<_> = built_in().iter().map(|subject| subject.info()).collect();
    let mut engines: Vec<Engine> = Vec::new();
    for subject in subjects {
        let (name, role) = match infos.iter().find(|info| info.name == subject) {
            Some(info) => (info.family.as_str(), info.role),
            None => (subject, Role::Outside),
        };
        match engines.iter_mut().find(|own| own.name == name && own.role == role) {
            Some(engine) => engine.subjects.push(subject.to_owned()),
            None => engines.push(Engine {
                name: name.to_owned(),
                role,
                subjects: vec![subject.to_owned()],
            }),
        }
    }
    let place = |engine: &Engine| infos.iter().position(|info| info.family == engine.name);
    engines.sort_by_key(|own| (own.role == Role::Ours, own.role == Role::Peer, place(own)));
    engines
}
