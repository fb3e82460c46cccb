//! Table entries: making, configuring and sharing them.

use super::*;
use crate::answers::Modes;
use crate::arena::{Buf, Shared};
use crate::frozen::Image;
use crate::space::files::{adopt, share};
use crate::table::Declaration;

/// What a table does beyond its mode. `stst_configure_table` in `stst.h` says more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Configuration<'a> {
    /// Hand out each ground compound term as one [`Reference`].
    pub references: bool,
    /// A call that a complete subgoal subsumes may be a loader without a frame.
    pub frameless_loaders: bool,
    /// A negated call may have variables, and means that it has no answer.
    pub open_negation: bool,
    /// A retroactive table makes its STST only once two calls could share an answer.
    pub lazy_stst: bool,
    /// A table with argument modes takes conditional answers.
    pub conditional_modes: bool,
    /// Empty, or a mode for each argument.
    pub argument_modes: &'a [ArgumentMode],
    /// Join each argument with the mode min or max on its own, and do not compare them in turn.
    pub modes_apart: bool,
    /// What it does when facts change.
    pub upkeep: Upkeep,
    /// It stands for a dynamic predicate, for [`Engine::read_facts`] and [`Engine::change`].
    pub dynamic: bool,
}

/// A compiled table, which belongs to no engine.
#[derive(Clone)]
pub struct CompiledTable(pub(crate) Shared<Image>);

impl Engine {
    /// Makes a table entry for a predicate. `name` is a key, which is held and only shown.
    pub fn new_table(&mut self, name: u64, arity: u32, mode: Mode) -> Result<Table> {
        let entry = self.space.new_table_entry(name, arity, mode)?;
        Ok(Table(self.space.entry_handle(entry)))
    }

    fn declaration(&self, table: Table) -> Result<&Declaration> {
        Ok(self.space.table(self.space.table_of(self.space.entry(table.0)?)).declaration())
    }

    /// The number of a table's arguments.
    pub fn arity(&self, table: Table) -> Result<usize> {
        Ok(self.declaration(table)?.arity)
    }

    /// Configures an empty table. That outlasts abolishing.
    pub fn configure(&mut self, table: Table, configuration: Configuration) -> Result<()> {
        let (old, given) = (self.declaration(table)?.clone(), configuration.argument_modes);
        if !given.is_empty() && given.len() != old.arity {
            return Err(Error::Unknown(&"argument modes: there must be one for each argument"));
        }
        let mut modes = None;
        if given.iter().any(|&mode| mode != ArgumentMode::Index) {
            let mut arguments = Buf::new(self.space.heap());
            arguments.extend(given)?;
            modes = Some(Shared::new(Modes::new(arguments, configuration.modes_apart)?)?);
        }
        let Configuration { dynamic, upkeep, .. } = configuration;
        if dynamic && (old.mode != Mode::Variant || modes.is_some()) {
            return Err(Error::Unknown(&"mode for a dynamic predicate: it must be variant"));
        }
        let entry = old.entry;
        if self.space.is_empty(entry) {
            self.before_abolishing(Some(entry), None, false)?;
            self.dependencies.forget_entry(entry);
        }
        self.space.declare(Declaration {
            upkeep: if dynamic && upkeep == Upkeep::Never { Upkeep::Incremental } else { upkeep },
            dynamic,
            references: configuration.references,
            frameless: configuration.frameless_loaders,
            open_negation: configuration.open_negation,
            lazy_stst: configuration.lazy_stst && old.mode == Mode::Retroactive,
            conditional_modes: configuration.conditional_modes,
            modes,
            ..old
        })
    }

    /// The host's word of a [`Table`] or a [`Frame`]. It starts as 0.
    #[inline]
    pub fn word(&self, of: impl Into<u64>) -> Result<u64> {
        self.space.word(of.into())
    }

    /// Sets the host's word of a [`Table`] or a [`Frame`].
    #[inline]
    pub fn set_word(&mut self, of: impl Into<u64>, word: u64) -> Result<()> {
        self.space.set_word(of.into(), word)
    }

    /// Shares a retroactive table whose most general subgoal is complete.
    pub fn share(&mut self, table: Table) -> Result<CompiledTable> {
        let entry = self.space.entry(table.0)?;
        share(&mut self.space, entry).map(CompiledTable)
    }

    /// Makes an empty retroactive table answer every call from a compiled one. Keys must mean the
    /// same as in the engine that made it.
    pub fn adopt(&mut self, table: Table, compiled: CompiledTable) -> Result<()> {
        let entry = self.space.entry(table.0)?;
        self.before_loading(entry)?;
        adopt(&mut self.space, entry, compiled.0)
    }
}
