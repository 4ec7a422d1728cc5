//! What the builders hold, and how `regex`'s own options are carried over to the engine.
//!
//! Its limits on size and nesting count other things than [`Limits`](crate::Limits) do. They are
//! checked here, and the engine's own are lifted out of their way.

use super::error::Error;
use super::measures;
use crate::api::core::{Core, Recipe};
use crate::api::set_core::{SetCore, SetRecipe};
use crate::dialect::options::{Dialect, Options};
use crate::hir::{self, Hir};
use crate::syntax::{self, deep};

/// `regex`'s own defaults.
const SIZE_LIMIT: usize = 10 << 20;
const NEST_LIMIT: usize = 250;

/// Until it has been measured, a pattern may have a node for each this many bytes of the size limit.
const BYTES_PER_NODE: usize = 4;

#[derive(Clone, Debug)]
pub struct DropInSettings {
    pub patterns: Vec<String>,
    pub options: Options,
    pub octal: bool,
    pub size_limit: usize,
    pub nest_limit: usize,
}

impl DropInSettings {
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<str>>, utf8: bool) -> DropInSettings {
        let patterns = patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
        let options = Options { utf8, ..Options::new(Dialect::default()) };
        DropInSettings {
            patterns,
            options,
            octal: false,
            size_limit: SIZE_LIMIT,
            nest_limit: NEST_LIMIT,
        }
    }

    /// Compiles the only pattern. `inspect` sees its meaning first.
    pub fn compile<T: Send>(
        &self,
        inspect: impl FnOnce(&Hir) -> T + Send,
    ) -> Result<(Core, T), Error> {
        let (pattern, options) = (self.respelled(&self.patterns[0]), self.engine_options());
        let hir = self.parse(&pattern, &options)?;
        let (size, facts) = deep::run(hir.nesting, || (measures::size(&hir.root), inspect(&hir)));
        if size > self.size_limit && !measures::is_list_of_strings(&hir.root) {
            return Err(Error::CompiledTooBig(self.size_limit));
        }
        let (matcher, tuning) = Default::default();
        let core = Core::of(Recipe { pattern, options: unbounded(options), matcher, tuning }, hir);
        Ok((core.map_err(|error| self.convert(&error))?, facts))
    }

    pub fn compile_set(&self) -> Result<SetCore, Error> {
        let patterns: Vec<String> =
            self.patterns.iter().map(|pattern| self.respelled(pattern)).collect();
        let (options, mut size) = (self.engine_options(), 0usize);
        for pattern in &patterns {
            let hir = self.parse(pattern, &options)?;
            size = size.saturating_add(deep::run(hir.nesting, || measures::size(&hir.root)));
            if size > self.size_limit {
                return Err(Error::CompiledTooBig(self.size_limit));
            }
        }
        set_of(patterns, unbounded(options)).map_err(|error| self.convert(&error))
    }

    fn respelled(&self, pattern: &str) -> String {
        if self.octal { without_octal(pattern) } else { pattern.to_owned() }
    }

    fn engine_options(&self) -> Options {
        let mut options = self.options;
        let limits = &mut options.limits;
        limits.compiled_size = limits.compiled_size.max(self.size_limit / BYTES_PER_NODE);
        limits.nesting = limits.nesting.max(self.nest_limit);
        // `regex` bounds these only by way of the size.
        (limits.pattern_length, limits.set_members) = (usize::MAX, usize::MAX);
        options
    }

    fn parse(&self, text: &str, options: &Options) -> Result<Hir, Error> {
        let pattern = syntax::parse(text, options).map_err(|error| self.convert(&error))?;
        if deep::run(pattern.nesting, || measures::depth(&pattern.root)) > self.nest_limit {
            return Err(self.too_deep());
        }
        hir::translate(&pattern, text, options).map_err(|error| self.convert(&error))
    }

    fn too_deep(&self) -> Error {
        let limit = self.nest_limit.min(deep::DEEPEST);
        Error::Syntax(format!("this pattern goes past the nest limit of {limit}"))
    }

    fn convert(&self, error: &crate::Error) -> Error {
        match error.passed_limit() {
            Some("nesting") => self.too_deep(),
            Some(_) => Error::CompiledTooBig(self.size_limit),
            None => Error::Syntax(error.to_string()),
        }
    }
}

/// For what has passed the size limit. Some automata are built only when a search needs them, and a
/// search has no way to say that one is too large.
fn unbounded(mut options: Options) -> Options {
    options.limits.compiled_size = usize::MAX;
    options
}

pub fn set_of(patterns: Vec<String>, options: Options) -> crate::error::Result<SetCore> {
    let (matcher, tuning) = Default::default();
    SetCore::new(&SetRecipe { patterns, options, matcher, tuning })
}

/// Writes each octal escape in hexadecimal. In this dialect, every backslash starts an escape.
fn without_octal(pattern: &str) -> String {
    let mut respelled = String::with_capacity(pattern.len());
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        respelled.push(c);
        if c != '\\' {
            continue;
        }
        let digits = (0..3).map_while(|_| chars.next_if(|next| next.is_digit(8))?.to_digit(8));
        match digits.reduce(|code, digit| 8 * code + digit) {
            Some(code) => respelled.push_str(&format!("x{{{code:X}}}")),
            None => respelled.extend(chars.next()),
        }
    }
    respelled
}
