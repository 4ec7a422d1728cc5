//! The forms of one pattern, which all of its matchers share. Each is made when one first needs it.

use std::sync::{Arc, OnceLock};

use crate::automata::program::Program;
use crate::dialect::options::Options;
use crate::error::Result;
use crate::hir::{Hir, regularize};

pub struct Programs {
    pub plain: Arc<Program>,
    rewritten: OnceLock<Arc<Program>>,
    regularized: OnceLock<Arc<Program>>,
    /// See [`Program::on_characters`].
    pub on_characters: Option<Arc<Programs>>,
}

impl Programs {
    pub fn new(hir: Arc<Hir>, options: &Options) -> Result<Programs> {
        let plain = Program::new(hir.clone(), options)?;
        let on_characters =
            plain.on_characters(&hir).map(|rewritten| Arc::new(Programs::of(rewritten)));
        Ok(Programs { on_characters, ..Programs::of(plain) })
    }

    pub fn of(plain: Program) -> Programs {
        let (rewritten, regularized) = Default::default();
        Programs { plain: Arc::new(plain), rewritten, regularized, on_characters: None }
    }

    pub fn rewritten(&self) -> &Arc<Program> {
        self.rewritten.get_or_init(|| Arc::new(self.plain.rewritten()))
    }

    /// See [`Program::regularized`].
    pub fn regularized(&self) -> &Arc<Program> {
        let rewritten = self.rewritten();
        if !rewritten.hir.root.has(regularize::REWRITTEN) {
            return rewritten;
        }
        self.regularized.get_or_init(|| Arc::new(rewritten.regularized()))
    }
}
