//! Hands the complete subgoals of some tables to the writer of a file or an image.

use super::*;
use crate::answers::{StoreIndex, Truth};
use crate::frozen::{Feed, Heading, Image, Speller, Writer};
use crate::index::Shaped;
use crate::table::saved;
use crate::term::{Symbols, Term};
use crate::trie::FrameIndex;

/// A table to save. Without a name it has that of its key.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    pub(crate) entry: EntryIndex,
    pub(crate) module: &'a [u8],
    pub(crate) name: Option<&'a [u8]>,
}

/// Gives the number of incomplete subgoals, which are left out. The memory limit does not refuse it.
pub(crate) fn save(
    space: &mut Space,
    path: &Path,
    choices: &[Choice],
    speller: &mut dyn Speller,
    (host, fingerprint): (&[u8], &[u8]),
) -> Result<u64> {
    let heap = space.work_heap.clone();
    let (mut writer, mut left_out) = (Writer::create(path, &space.files.note()?, &heap)?, 0);
    // Tables that share their terms also share the work of finding those terms' words.
    let mut shared_feed = Feed::new(&heap);
    for choice in choices {
        space.exempt(|space| pooled::fetch_all(space, choice.entry))?;
        let (table, mut own_feed) = (space.table_of(choice.entry), Feed::new(&heap));
        let feed = if space.tables.shares_terms(table) { &mut shared_feed } else { &mut own_feed };
        let mut saver = Saver::new(&mut writer, feed, speller);
        left_out += space.exempt(|space| saver.table(space, table))?;

        let declaration = space.table(table).declaration();
        let spelled =
            choice.name.is_none().then(|| writer.name(speller, declaration.name)).transpose()?;
        let name = choice.name.or(spelled.as_deref()).unwrap_or_default();
        end_table(&mut writer, declaration, [choice.module, name])?;
    }
    writer.commit(host, fingerprint).map(|()| left_out)
}

fn end_table(
    writer: &mut Writer,
    declaration: &Declaration,
    [module, name]: [&[u8]; 2],
) -> Result<()> {
    let mut modes = Stack::<u32>::new();
    mode_numbers(declaration).try_for_each(|mode| modes.push(mode))?;
    writer.end_table(&Heading {
        module,
        name,
        arity: declaration.arity as u32,
        mode: declaration.mode as u32 + 1,
        modes_apart: is_apart(declaration),
        argument_modes: &modes,
    })
}

/// Makes an image, in `heap`, of what a writer was given of one table.
pub(super) fn freeze(
    space: &Space,
    table: TableIndex,
    mut writer: Writer,
    (host, heap): (&Host, &Heap),
) -> Result<Shared<Image>> {
    end_table(&mut writer, space.table(table).declaration(), [&[]; 2])?;
    writer.freeze(host, heap)
}

pub(super) struct Saver<'a> {
    writer: &'a mut Writer,
    feed: &'a mut Feed,
    speller: &'a mut dyn Speller,
    tokens: Buf<Token>,
}

impl<'a> Saver<'a> {
    pub(super) fn new(
        writer: &'a mut Writer,
        feed: &'a mut Feed,
        speller: &'a mut dyn Speller,
    ) -> Self {
        Self { tokens: Buf::new(writer.heap()), writer, feed, speller }
    }

    fn table(&mut self, space: &mut Space, index: TableIndex) -> Result<u64> {
        if let Some(attachment) = space.tables.attached(index).0 {
            attachment.copy_to(self.writer, self.speller)?;
        }
        if space.table(index).is_compiled() {
            return self.compiled(space, index).map(|()| 0);
        }
        let (table, mut context, _) = space.open(index);
        let (mut frames, mut left_out) = (Buf::new(self.tokens.heap()), 0);
        table.calls().listed(0).try_for_each(|frame| frames.push(frame))?;
        for &frame in frames.iter() {
            if !table.frames().is_complete(frame) {
                left_out += u64::from(table.calls().is_named(frame));
            } else if saved::is_worth_saving(table, frame, context.terms)? {
                self.frame(table, frame, &mut context)?;
            }
        }
        Ok(left_out)
    }

    /// Makes a tuple the writer's present terms.
    fn offer(&mut self, terms: &Terms, tuple: &[Term]) -> Result<()> {
        self.tokens.clear();
        inner::emit(terms, tuple, &mut self.tokens)?;
        self.writer.encode(self.feed, self.speller, terms, &self.tokens)
    }

    pub(super) fn compiled(&mut self, space: &Space, index: TableIndex) -> Result<()> {
        let (table, terms) = (space.table(index), space.terms(index));
        let store = table.answers().stores().stst().expect("it is compiled");
        let stores = table.answers().stores();
        self.offer(terms, stores.spine(store))?;
        if !self.writer.start_subgoal(self.feed, table.declaration().arity)? {
            return Ok(());
        }
        for row in stores.trie(store).rows() {
            self.offer(terms, row)?;
            self.writer.add_answer(self.feed, false)?;
        }
        self.end_subgoal(table, Some(store), terms)
    }

    pub(super) fn frame(
        &mut self,
        table: &mut Table,
        frame: FrameIndex,
        context: &mut Context,
    ) -> Result<()> {
        self.offer(context.terms, table.calls().get(frame))?;
        if !self.writer.start_subgoal(self.feed, table.declaration().arity)? {
            return Ok(());
        }
        let (variables, mut position, mut bindings) =
            (table.frames().variables(frame), 0, Symbols::new());
        while let Some(next) = table.next(frame, position, context)? {
            let (list, terms) = (table.frames().list(frame), &mut *context.terms);
            // Such a number has no term, and making one would keep it in the dictionary.
            if let Some(number) = list.number() {
                self.writer.encode(self.feed, self.speller, terms, &[number])?;
            } else {
                table.answers().symbols(list, variables, next.position, terms, &mut bindings)?;
                self.offer(terms, &bindings)?;
            }
            self.writer.add_answer(self.feed, next.truth != Truth::True)?;
            position = next.position + 1;
        }
        self.end_subgoal(table, saved::matching_store(table, frame, context.terms), context.terms)
    }

    fn end_subgoal(
        &mut self,
        table: &Table,
        store: Option<StoreIndex>,
        terms: &Terms,
    ) -> Result<()> {
        let store = store.and_then(|store| table.answers().stores().get(store));
        for index in store.iter().flat_map(|it| it.indexes()).filter(|it| it.is_built()) {
            self.offer(terms, index.shape().symbols())?;
            self.writer.add_index(self.feed)?;
        }
        self.writer.end_subgoal()
    }
}
