//! Turns pcre2test's modifiers into flags in the pattern, and options of the case.

use std::collections::BTreeMap;

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::case_file::GroupRequest;
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::profile::{self, Changes};
use rexam_oracle::subjects::pcre2::settings_length;

use super::escapes;

const ABBREVIATIONS: [(char, &str); 10] = [
    ('i', "caseless"),
    ('m', "multiline"),
    ('s', "dotall"),
    ('x', "extended"),
    ('n', "no_auto_capture"),
    ('r', "caseless_restrict"),
    ('a', "ascii_all"),
    ('g', "global"),
    ('B', "bincode"),
    ('I', "info"),
];

const FLAGS: [(&str, &str); 15] = [
    ("caseless", "i"),
    ("multiline", "m"),
    ("dotall", "s"),
    ("extended_more", "xx"),
    ("no_auto_capture", "n"),
    ("dupnames", "J"),
    ("ungreedy", "U"),
    ("caseless_restrict", "r"),
    ("ascii_all", "a"),
    ("ascii_bsd", "aD"),
    ("ascii_bss", "aS"),
    ("ascii_bsw", "aW"),
    ("ascii_digit", "aT"),
    ("ascii_posix", "aP"),
    ("extended", "x"),
];

/// Those that a setting at the start of the pattern stands for.
const SETTINGS: [(&str, &str); 6] = [
    ("no_start_optimize", "(*NO_START_OPT)"),
    ("start_optimize_off", "(*NO_START_OPT)"),
    ("optimization_none", "(*NO_START_OPT)"),
    ("notempty", "(*NOTEMPTY)"),
    ("notempty_atstart", "(*NOTEMPTY_ATSTART)"),
    ("turkish_casing", "(*TURKISH_CASING)"),
];

/// Those that change a rule of the dialect, with the rule and its new value.
const RULES: [(&str, &str, &str); 4] = [
    ("allow_empty_class", "empty-classes", "true"),
    ("match_unset_backref", "unset-backrefs-match", "true"),
    ("dollar_endonly", "dollar-before-final-newline", "false"),
    ("alt_circumflex", "line-start-at-end", "always"),
];

/// How many groups pcre2test has room for, unless `ovector` says otherwise.
const USUAL_ROOM: usize = 15;

const DUMPS: &str = "bincode fullbincode info debug memory framesize callout_info";
/// These change nothing about what matches, or are read elsewhere.
const UNDERSTOOD: &str = "utf ucp anchored endanchored offset startoffset newline bsr hex expand literal global mark \
    subject_literal no_start_optimize start_optimize_off aftertext allaftertext allcaptures no_auto_possess auto_possess_off \
    no_dotstar_anchor dotstar_anchor_off optimization_none jit jitfast jitstack no_jit no_utf_check use_length zero_terminate \
    alt_extended_class ovector null_context copy_matched_subject";

#[derive(Clone, Default)]
pub struct Modifiers {
    values: BTreeMap<String, String>,
    requests: Vec<GroupRequest>,
    pub global: bool,
    pub marks: bool,
    pub dumps: bool,
    pub literal_subjects: bool,
}

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

impl Modifiers {
    pub fn apply(&mut self, list: &str) {
        for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let long =
                |letter| ABBREVIATIONS.iter().find(|known| known.0 == letter).map(|known| known.1);
            if let Some(names) = item.chars().map(long).collect::<Option<Vec<_>>>() {
                let twice = (item.matches('x').count() > 1).then_some("extended_more");
                self.values.extend(
                    names.into_iter().chain(twice).map(|name| (name.to_owned(), String::new())),
                );
            } else if let Some(name) = item.strip_prefix('-') {
                self.values.remove(name);
            } else {
                match item.split_once('=').unwrap_or((item, "")) {
                    ("copy", group) => self.requests.push(GroupRequest::Copy(group.to_owned())),
                    ("get", group) => self.requests.push(GroupRequest::Get(group.to_owned())),
                    ("getall", _) => self.requests.push(GroupRequest::GetAll),
                    (name, value) => _ = self.values.insert(name.to_owned(), value.to_owned()),
                }
            }
        }
        (self.global, self.marks, self.literal_subjects) =
            (self.has("global"), self.has("mark"), self.has("subject_literal"));
        self.dumps = self.values.keys().any(|name| is_among(name, DUMPS));
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    /// Removes a modifier that is read elsewhere, and returns its value.
    pub fn take(&mut self, name: &str) -> Option<String> {
        self.values.remove(name)
    }

    /// How many groups of a match are kept, if not all. `printed` is their number in a result that
    /// says that it was cut short.
    pub fn room(&self, printed: Option<usize>) -> Option<usize> {
        let given = self.values.get("ovector").and_then(|count| count.parse().ok());
        Some(given.or(printed).unwrap_or(USUAL_ROOM)).filter(|&room| room > 0)
    }

    /// In the order in which pcre2test answers them.
    pub fn requests(&self) -> Vec<GroupRequest> {
        let is_name = |group: &str| group.parse::<usize>().is_err();
        let mut requests = self.requests.clone();
        requests.sort_by_key(|request| match request {
            GroupRequest::Copy(group) => (0, is_name(group)),
            GroupRequest::Get(group) => (1, is_name(group)),
            GroupRequest::GetAll => (2, false),
        });
        requests
    }

    /// What these ask for that the harness lacks.
    pub fn obstacle(&self) -> Option<String> {
        let is_known = |name: &str| {
            is_among(name, UNDERSTOOD)
                || is_among(name, DUMPS)
                || FLAGS.iter().any(|flag| flag.0 == name)
                || SETTINGS.iter().any(|setting| setting.0 == name)
                || RULES.iter().any(|rule| rule.0 == name)
        };
        let name = self.values.keys().find(|name| !is_known(name))?;
        Some(match name.as_str() {
            "ph" | "ps" | "partial_hard" | "partial_soft" => "partial matching".to_owned(),
            "substitute_skip" | "substitute_stop" => "callouts".to_owned(),
            _ if name.contains("callout") => "callouts".to_owned(),
            _ => format!("the modifier {name}"),
        })
    }

    pub fn is_utf(&self, pattern: &str) -> bool {
        self.has("utf") || pattern[..settings_length(pattern)].contains("(*UTF")
    }

    /// The pattern, with these modifiers written in it. Fails with what is unsupported.
    pub fn pattern(&self, written: &[u8]) -> Result<String, String> {
        let bytes = match () {
            _ if self.has("hex") => escapes::from_hex(written),
            _ if self.has("expand") => escapes::expanded(written),
            _ => Some(written.to_vec()),
        };
        let is_extended = self.has("extended") || self.has("extended_more");
        let text = bytes
            .filter(|bytes| !self.has("utf") || str::from_utf8(bytes).is_ok())
            .and_then(|bytes| escapes::as_text(&bytes, is_extended));
        let mut text = text.ok_or("a pattern that cannot be written as text")?;
        if self.has("literal") {
            text = format!("\\Q{}\\E", text.replace("\\E", "\\E\\\\E\\Q"));
        } else if text.contains("(?C") {
            return Err("callouts".to_owned());
        }
        let flags = FLAGS.iter().filter(|flag| {
            self.has(flag.0) && !(flag.0 == "extended" && self.has("extended_more"))
        });
        let flags: String = flags.map(|flag| flag.1).collect();
        if !flags.is_empty() {
            text.insert_str(settings_length(&text), &format!("(?{flags})"));
        }
        let setting = |name: &str, prefix: &str| {
            self.values.get(name).map(|value| format!("(*{prefix}{})", value.to_uppercase()))
        };
        let has_ucp_alone = self.has("ucp") && !self.has("utf");
        Ok(has_ucp_alone
            .then(|| "(*UCP)".to_owned())
            .into_iter()
            .chain(setting("newline", ""))
            .chain(setting("bsr", "BSR_"))
            .chain([text])
            .collect())
    }

    pub fn case(&self, pattern: &str, haystack: Vec<u8>) -> Result<Case, String> {
        if let Some(obstacle) = self.obstacle() {
            return Err(obstacle);
        }
        let offset = self
            .values
            .get("offset")
            .or(self.values.get("startoffset"))
            .map(|offset| offset.parse().unwrap_or(usize::MAX));
        if self.is_utf(pattern)
            && !str::from_utf8(&haystack)
                .is_ok_and(|text| text.is_char_boundary(offset.unwrap_or(0)))
        {
            return Err("invalid UTF-8 in UTF mode".to_owned());
        }
        let length = haystack.len();
        let settings = SETTINGS.iter().filter(|setting| self.has(setting.0));
        let pattern: String = settings.map(|setting| setting.1).chain([pattern]).collect();
        let changed = RULES.iter().filter(|rule| self.has(rule.0));
        let changes: Changes =
            changed.map(|&(_, rule, value)| (rule.into(), value.into())).collect();
        let rules = profile::rules_with(Dialect::Pcre2, &changes).map_err(|(_, cause)| cause)?;
        let mut case = Case::under(rules, &pattern, [haystack]);
        let options = &mut case.options;
        (options.utf8, options.unicode) = (self.has("utf"), self.has("utf") && self.has("ucp"));
        options.alt_extended_classes = self.has("alt_extended_class");
        options.anchored = self.has("anchored");
        options.whole = options.anchored && self.has("endanchored");
        (options.perl_iteration, options.match_limit) = (self.global, (!self.global).then_some(1));
        options.bounds = offset.filter(|&offset| offset > 0).map(|offset| (offset, length));
        if self.has("endanchored") && !self.has("anchored") {
            anchored_at_end(case)
        } else {
            Ok(case)
        }
    }
}

/// The case with a test for the end after its pattern, which a call to the pattern leaves out.
fn anchored_at_end(case: Case) -> Result<Case, String> {
    // What is invalid must stay so.
    let Ok(tree) = case.tree() else { return Ok(case) };
    let (settings, rest) = case.pattern.split_at(settings_length(&case.pattern));
    let anchored = case.with_pattern(format!(r"{settings}(?:{rest}\E)(?(R)|\z)"));
    // `(*ACCEPT)` would pass over the test, and a comment at the end would swallow it.
    let accepts = features::of_pattern(&tree).contains(&Feature::Accept);
    if accepts || anchored.tree().is_err() {
        Err("the modifier endanchored, with (*ACCEPT) or a final comment".to_owned())
    } else {
        Ok(anchored)
    }
}
