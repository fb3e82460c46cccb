//! Saving tables, and attaching saved ones. `docs/files.md` says more.

use super::*;
use crate::arena::{Boxed, Buf, boxed};
use crate::frozen::{self, Codec};
use crate::space::files::{self, Choice};
use crate::term::{Host, STST_ATOM, STST_BLOB, STST_FUNCTOR, STST_MAX_BLOB, Token};
use std::ffi::CStr;
use std::path::Path;

/// Between a host's atoms, functors and blobs, and their spelling in a file.
pub trait Speller: Send {
    /// Spells a symbol. The kind 0 refuses it, and any text then names it in the message.
    fn spell(&mut self, symbol: Symbol) -> Result<Spelled<'_>>;

    /// The symbol of a spelling, when a read first needs it. `None` if the host has no such thing.
    fn intern(&mut self, spelled: Spelled) -> Option<Symbol<'_>>;
}

/// Who wrote a file. Either may be empty.
#[derive(Clone, Copy, Debug, Default)]
pub struct Signature<'a> {
    /// The kind of host, such as `swi-prolog`.
    pub host: &'a CStr,
    /// Any text that changes when the program does.
    pub fingerprint: &'a CStr,
}

impl Signature<'_> {
    /// Whether the same kind of host made both, and their fingerprints differ.
    pub fn is_other_program(self, other: Self) -> bool {
        let known = !self.fingerprint.is_empty() && !other.fingerprint.is_empty();
        known && self.host == other.host && self.fingerprint != other.fingerprint
    }
}

/// A table to save, and what the file is to call it.
#[derive(Clone, Copy, Debug)]
pub struct Named<'a> {
    /// The table.
    pub table: Table,
    /// UTF-8, and empty for the host's default module.
    pub module: &'a [u8],
    /// UTF-8. Without one it is the spelling of the table's key, as an atom.
    pub name: Option<&'a [u8]>,
}

/// A file that was opened.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Opened<'a> {
    /// Its handle.
    pub file: File,
    /// How many tables it holds. They are numbered from 0.
    pub tables: u32,
    /// As it was given for saving.
    pub signature: Signature<'a>,
    /// The version of its format.
    pub version: u32,
}

/// A speller, with what the file's layer asks of the host's hooks.
struct Adapter<S> {
    speller: S,
    host: Host,
    /// The name of a key that was refused without one.
    name: [u8; 96],
}

impl<S: Speller> frozen::Speller for Adapter<S> {
    fn spell<'a>(&'a mut self, symbol: Symbol<'a>) -> Result<Spelled<'a>> {
        let (token, spelled) = (symbol.token(), self.speller.spell(symbol)?);
        let arity = (token.kind == STST_FUNCTOR).then_some(token.size);
        let text = match spelled.kind {
            0 if spelled.text.is_empty() => {
                let named = (token.kind != STST_BLOB)
                    .then(|| self.host.name_key(token.value, &mut self.name));
                named
                    .flatten()
                    .map_or(&b"(unnamed)"[..], |it| &self.name[..it.min(self.name.len() - 1)])
            }
            0..=frozen::STST_SPELL_OTHER => spelled.text,
            _ => return Err(Error::Unknown(&"kind of spelling")),
        };
        Ok(Spelled { kind: spelled.kind, arity, text })
    }
}

impl<S: Speller> Codec for Adapter<S> {
    fn intern(&mut self, spelled: Spelled) -> Option<Symbol<'_>> {
        self.speller.intern(spelled).filter(|symbol| match symbol.token() {
            Token { kind: STST_BLOB, size, .. } => size as usize <= STST_MAX_BLOB,
            token => matches!(token.kind, STST_ATOM | STST_FUNCTOR),
        })
    }

    fn hold(&mut self, key: u64) {
        self.host.hold_key(key);
    }

    fn release(&mut self, key: u64) {
        self.host.release_key(key);
    }
}

impl Engine {
    fn adapt<S>(&self, speller: S) -> Adapter<S> {
        Adapter { speller, host: self.space.host().clone(), name: [0; 96] }
    }

    /// Saves the complete subgoals of some tables, or of all, and gives the number of incomplete
    /// ones. The file is replaced in one step, and only if all went well.
    pub fn save(
        &mut self,
        path: &Path,
        tables: Option<&[Named]>,
        speller: impl Speller,
        signature: Signature,
    ) -> Result<u64> {
        let mut choices = Buf::new(self.space.work_heap());
        for entry in self.space.entries().filter(|_| tables.is_none()) {
            choices.push(Choice { entry, module: &[], name: None })?;
        }
        for &Named { table, module, name } in tables.unwrap_or_default() {
            choices.push(Choice { entry: self.space.entry(table.0)?, module, name })?;
        }
        self.catch_up()?;
        choices.iter().try_for_each(|choice| self.before_saving(choice.entry))?;
        choices.retain(|choice| !self.space.declaration(choice.entry).dynamic);
        let signature = (signature.host.to_bytes(), signature.fingerprint.to_bytes());
        let speller = &mut self.adapt(speller);
        files::save(&mut self.space, path, &choices, speller, signature)
    }

    /// Maps a file of saved tables. Nothing may change it in place until it is closed and its tables
    /// are detached; saving over it does no harm.
    pub fn open_file(
        &mut self,
        path: &Path,
        speller: impl Speller + 'static,
    ) -> Result<Opened<'_>> {
        let codec = boxed(self.adapt(speller), self.space.work_heap())?;
        let codec: Boxed<dyn Codec> = allocator_api2::unsize_box!(codec);
        let (file, handle) = files::open(&mut self.space, path, codec)?;
        let signature = Signature { host: file.host()?, fingerprint: file.fingerprint()? };
        Ok(Opened { file: File(handle), tables: file.tables(), signature, version: file.version() })
    }

    /// Describes one table of a file.
    pub fn saved_table(&mut self, file: File, index: u32) -> Result<Saved<'_>> {
        let (entry, argument_modes) = files::describe(&mut self.space, file.0, index)?;
        let frozen::Entry {
            module,
            name,
            arity,
            mode,
            modes_apart,
            subgoals,
            answers,
            undefined,
            ..
        } = entry;
        Ok(Saved {
            module,
            name,
            arity,
            mode,
            argument_modes,
            modes_apart,
            subgoals,
            answers,
            undefined,
        })
    }

    /// Makes an empty table answer from a saved one, until it is abolished.
    pub fn attach(&mut self, table: Table, file: File, index: u32) -> Result<()> {
        let entry = self.space.entry(table.0)?;
        self.before_loading(entry)?;
        files::attach(&mut self.space, entry, file.0, index)
    }

    /// Ends a file's handle. Tables that are attached read on.
    pub fn close_file(&mut self, file: File) -> Result<()> {
        files::close(&mut self.space, file.0)
    }
}

/// A table in a file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Saved<'a> {
    /// Empty for the default module.
    pub module: &'a CStr,
    /// Its predicate's name.
    pub name: &'a CStr,
    /// Its predicate's arity.
    pub arity: u32,
    /// Such as [`STST_VARIANT`](crate::STST_VARIANT).
    pub mode: u32,
    /// Empty, or such as [`STST_MODE_MIN`](crate::STST_MODE_MIN) for each argument.
    pub argument_modes: &'a [u32],
    /// As in [`Configuration`].
    pub modes_apart: bool,
    /// How many subgoals it has.
    pub subgoals: u64,
    /// How many answers those have.
    pub answers: u64,
    /// How many of the answers are undefined.
    pub undefined: u64,
}
