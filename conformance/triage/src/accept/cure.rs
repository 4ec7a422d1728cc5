//! The cures of a known fault: changes to a case that are written as data.

use std::sync::OnceLock;

// Not our own engine: the list must still work when that is at fault.
use regex::bytes::Regex;
use rexam_oracle::case::Case;
use rexam_oracle::case::shape::Selector;
use serde::Deserialize;

use crate::experiment::rewrite::{Site, rewrite};
use crate::experiment::{Ignored, respellings};

/// One step, or several that are taken together.
#[derive(Clone, Debug, Deserialize)]
#[serde(
    untagged,
    expecting = "a cure is a table, such as { prefix = \"(*NO_JIT)\" }, or a list of them"
)]
pub enum WrittenCure {
    One(WrittenStep),
    Several(Vec<WrittenStep>),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct WrittenStep {
    subject: Option<String>,
    prefix: Option<String>,
    without: Option<String>,
    ignore: Option<Ignored>,
    stray_bytes: Option<u8>,
    at: Option<String>,
    pattern: Option<String>,
    haystack: Option<String>,
    template: Option<String>,
    write: Option<String>,
    respell: Option<String>,
}

#[derive(Clone, Debug)]
enum CureStep {
    /// Asks another configuration of the engine.
    Subject(String),
    /// Leaves a part of the answer out of the comparison, to show that the rest is right.
    Ignore(Ignored),
    Prefix(String),
    /// Turns an option off.
    Without(String),
    /// Puts this byte for each that is not part of a character.
    StrayBytes(u8),
    /// Rewrites the selected nodes by a template.
    Write(Selector, String),
    /// Gives the selected nodes the respelling of this name.
    Respell(Selector, String),
    ReplaceInPattern(LazyRegex, String),
    ReplaceInHaystack(LazyRegex, String),
    ReplaceInTemplate(LazyRegex, String),
}

#[derive(Clone, Debug)]
pub struct Cure(Vec<CureStep>);

/// A regex that is compiled when it is first needed. Most runs need none of the built-in list's.
#[derive(Clone, Debug)]
pub struct LazyRegex {
    text: String,
    compiled: OnceLock<Result<Regex, regex::Error>>,
}

impl LazyRegex {
    pub fn new(text: &str) -> LazyRegex {
        LazyRegex { text: text.to_owned(), compiled: OnceLock::new() }
    }

    pub fn compile(&self) -> Result<&Regex, String> {
        self.compiled.get_or_init(|| Regex::new(&self.text)).as_ref().map_err(|error| {
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
            format!("{:?} is no regex: {cause}", self.text)
        })
    }

    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.compile().is_ok_and(|regex| regex.is_match(haystack))
    }

    fn replace_all(&self, text: &[u8], template: &str) -> Vec<u8> {
        let replaced = self.compile().map(|regex| regex.replace_all(text, template.as_bytes()));
        replaced.map_or_else(|_| text.to_vec(), |replaced| replaced.into_owned())
    }
}

impl CureStep {
    fn new(written: &WrittenStep) -> Result<CureStep, String> {
        let WrittenStep {
            subject,
            prefix,
            without,
            ignore,
            stray_bytes,
            at,
            pattern,
            haystack,
            template,
            write,
            respell,
        } = written.clone();
        let at = at.as_deref().map(Selector::parse).transpose()?;
        if let Some(name) = respell.as_ref().filter(|name| respellings::named(name).is_none()) {
            let names: Vec<&str> =
                respellings::ALL.iter().map(|respelling| respelling.name).collect();
            return Err(format!("there is no respelling {name:?}. They are: {}", names.join(", ")));
        }
        let in_text =
            |regex: Option<String>| regex.as_deref().map(LazyRegex::new).zip(write.clone());
        let steps = [
            subject.map(CureStep::Subject),
            ignore.map(CureStep::Ignore),
            prefix.map(CureStep::Prefix),
            without.map(CureStep::Without),
            stray_bytes.map(CureStep::StrayBytes),
            at.clone().zip(write.clone()).map(|(at, template)| CureStep::Write(at, template)),
            at.zip(respell).map(|(at, name)| CureStep::Respell(at, name)),
            in_text(pattern).map(|(regex, template)| CureStep::ReplaceInPattern(regex, template)),
            in_text(haystack).map(|(regex, template)| CureStep::ReplaceInHaystack(regex, template)),
            in_text(template).map(|(regex, text)| CureStep::ReplaceInTemplate(regex, text)),
        ];
        match <[CureStep; 1]>::try_from(steps.into_iter().flatten().collect::<Vec<_>>()) {
            Ok([step]) => Ok(step),
            Err(_) => {
                Err("a step of a cure has one of: subject, prefix, without, ignore, stray-bytes, \
                           at with write or respell, or pattern, haystack or template with write"
                    .to_owned())
            }
        }
    }

    fn apply(&self, case: &mut Case) {
        match self {
            CureStep::Subject(_) | CureStep::Ignore(_) => {}
            CureStep::Prefix(prefix) => case.pattern.insert_str(0, prefix),
            CureStep::Without(option) => {
                let reset =
                    case.options.non_defaults().into_iter().find(|(name, _)| *name == option);
                case.options = reset.map_or(case.options, |(_, options)| options);
            }
            CureStep::StrayBytes(byte) => {
                for haystack in &mut case.haystacks {
                    *haystack = with_stray_bytes_as(*byte, haystack);
                }
            }
            CureStep::Write(at, template) => {
                rewrite_at(case, at, |site| Some(expand(template, site)))
            }
            CureStep::Respell(at, name) => {
                rewrite_at(case, at, |site| (respellings::named(name)?.write)(site))
            }
            CureStep::ReplaceInPattern(regex, template) => {
                let replaced = regex.replace_all(case.pattern.as_bytes(), template);
                case.pattern = String::from_utf8_lossy(&replaced).into_owned();
            }
            CureStep::ReplaceInTemplate(regex, text) => {
                if let Some(template) = &mut case.asks.replace {
                    let replaced = regex.replace_all(template.as_bytes(), text);
                    *template = String::from_utf8_lossy(&replaced).into_owned();
                }
            }
            CureStep::ReplaceInHaystack(regex, template) => {
                for haystack in &mut case.haystacks {
                    *haystack = regex.replace_all(haystack, template);
                }
            }
        }
    }
}

fn rewrite_at(case: &mut Case, at: &Selector, write: impl Fn(&Site) -> Option<String>) {
    let is_selected = |site: &Site| at.selects(&site.tree.root, site.ast);
    if let Some(pattern) = rewrite(case, &|site| is_selected(site).then(|| write(site))?) {
        case.pattern = pattern;
    }
}

/// In a template, `%0` is the node, `%1` its body, `%<` what comes before that and `%>` what follows.
fn expand(template: &str, site: &Site) -> String {
    let opener = &site.whole[..site.whole.len() - site.body.len() - site.suffix.len()];
    let mut pieces = template.split('%');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (value, rest) = match piece.split_at_checked(1) {
            Some(("0", rest)) => (site.whole, rest),
            Some(("1", rest)) => (site.body, rest),
            Some(("<", rest)) => (opener, rest),
            Some((">", rest)) => (site.suffix, rest),
            _ => ("%", piece),
        };
        text.extend([value, rest]);
    }
    text
}

fn with_stray_bytes_as(byte: u8, haystack: &[u8]) -> Vec<u8> {
    let mut replaced = Vec::with_capacity(haystack.len());
    for chunk in haystack.utf8_chunks() {
        replaced.extend(chunk.valid().bytes());
        replaced.extend(chunk.invalid().iter().map(|_| byte));
    }
    replaced
}

impl Cure {
    pub fn new(written: &WrittenCure) -> Result<Cure, String> {
        let steps = match written {
            WrittenCure::One(step) => std::slice::from_ref(step),
            WrittenCure::Several(steps) => steps,
        };
        Ok(Cure(steps.iter().map(CureStep::new).collect::<Result<_, _>>()?))
    }

    pub fn regexes(&self) -> impl Iterator<Item = &LazyRegex> {
        self.0.iter().filter_map(|step| match step {
            CureStep::ReplaceInPattern(regex, _)
            | CureStep::ReplaceInHaystack(regex, _)
            | CureStep::ReplaceInTemplate(regex, _) => Some(regex),
            _ => None,
        })
    }

    /// The configuration to ask, if it is another than the one that failed.
    pub fn subject(&self) -> Option<&str> {
        self.0
            .iter()
            .find_map(|step| if let CureStep::Subject(name) = step { Some(&**name) } else { None })
    }

    pub fn ignored(&self) -> Option<Ignored> {
        self.0
            .iter()
            .find_map(|step| if let CureStep::Ignore(part) = step { Some(*part) } else { None })
    }

    fn with_steps(&self, mut case: Case) -> Case {
        self.0.iter().for_each(|step| step.apply(&mut case));
        case
    }

    /// `None` if the cure finds nothing to change. Every pattern of a set gets it.
    pub fn apply(&self, case: &Case) -> Option<Case> {
        let mut cured = self.with_steps(case.clone());
        cured.rewrite_others(|other| self.with_steps(case.with_pattern(other.to_owned())).pattern);
        (cured != *case || self.subject().is_some() || self.ignored().is_some()).then_some(cured)
    }
}
