//! A table's calls, each in one record with its frame's header, so that a hit reads one place. This
//! is the variant look-up of the paper's subgoal trie: equal calls are equal tuples, so it is one
//! probe of one hash set. Only the **listed** calls are found, and those are distinct.
//!
//! Records never move. Each `PAGE` of them has a slot among the space's handles, and a record's
//! **generation** grows each time it is freed, which makes its handles stale.

use super::handle::{Handles, LAST_GENERATION, Name, PAGE, SlotIndex};
use crate::answers::TableIndex;
use crate::arena::{Buf, Cell, Heap, Idx, Places, Spare, Vacancies, Vacancy, work};
use crate::error::Result;
use crate::term::{Term, hash_terms, same};
use crate::trie::FrameIndex;

/// The words before a call. The first has the generation and these flags; its other bits, and the
/// other words, belong to `Frames`.
pub(super) type Header = [Term; 4];
const HEADER: usize = 4;
const USED: u32 = 1 << 12;
const LISTED: u32 = 1 << 13;
/// A call of it has succeeded, so the host may have its handle.
pub(super) const NAMED: u32 = 1 << 14;

#[derive(Clone, Copy, Default)]
struct Page {
    /// Without one, its records are blank.
    slot: Option<SlotIndex>,
    /// The generation that it started with, and the latest that a record has had.
    oldest: u16,
    newest: u16,
}

pub(crate) struct Calls {
    /// Narrow, so that the compiler knows that no offset overflows.
    stride: u32,
    count: usize,
    records: Buf<Term>,
    pages: Buf<Page>,
    vacancies: Vacancies,
    listed: Places<FrameIndex>,
    named: usize,
}

impl Calls {
    pub(super) fn new(arity: usize, heap: &Heap) -> Self {
        let (records, pages, vacancies) = (Buf::new(heap), Buf::new(heap), Vacancies::new(heap));
        let (stride, listed) = ((HEADER + arity) as u32, Places::new(heap));
        Self { stride, count: 0, records, pages, vacancies, listed, named: 0 }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.stride as usize
    }

    /// Every frame's number is below this.
    pub(crate) fn end(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub(crate) fn get(&self, frame: FrameIndex) -> &[Term] {
        let start = frame.index() * self.stride();
        &self.records[start + HEADER..start + self.stride()]
    }

    /// All zeros, but for the generation, if the frame is gone.
    #[inline(always)]
    pub(super) fn header(&self, frame: FrameIndex) -> Header {
        let start = frame.index() * self.stride();
        let words = self.records.get(start..start + HEADER).and_then(|it| it.first_chunk());
        words.copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn header_mut(&mut self, frame: FrameIndex) -> &mut Header {
        let start = frame.index() * self.stride();
        self.records[start..start + HEADER].first_chunk_mut().expect("it is that long")
    }

    #[inline(always)]
    fn flags(&self, frame: FrameIndex) -> u32 {
        self.header(frame)[0].word()
    }

    #[inline(always)]
    fn set_flags(&mut self, frame: FrameIndex, flags: u32) {
        self.header_mut(frame)[0] = Term::from_word(flags);
    }

    pub(crate) fn generation(&self, frame: FrameIndex) -> u32 {
        self.flags(frame) & LAST_GENERATION
    }

    #[inline]
    pub(crate) fn is_listed(&self, frame: FrameIndex) -> bool {
        self.flags(frame) & LISTED != 0
    }

    #[inline]
    pub(crate) fn is_named(&self, frame: FrameIndex) -> bool {
        self.flags(frame) & NAMED != 0
    }

    pub(crate) fn has_named(&self) -> bool {
        self.named > 0
    }

    /// What a frame's handles are made of, once a call of it has succeeded.
    #[inline(always)]
    pub(crate) fn name(&self, frame: FrameIndex) -> Option<Name> {
        let flags = Some(self.flags(frame)).filter(|flags| flags & NAMED != 0)?;
        let slot = self.pages[frame.index() / PAGE].slot?;
        Some(Name::new(slot, frame.index() % PAGE, flags & LAST_GENERATION))
    }

    /// Whether a handle of this generation names the frame.
    #[inline(always)]
    pub(crate) fn answers_to(&self, frame: FrameIndex, generation: u32) -> bool {
        self.flags(frame) & (NAMED | LAST_GENERATION) == NAMED | generation
    }

    #[inline]
    pub(super) fn set_named(&mut self, frame: FrameIndex) {
        let flags = &mut self.header_mut(frame)[0];
        let before = std::mem::replace(flags, Term::from_word(flags.word() | NAMED));
        self.named += usize::from(before.word() & NAMED == 0);
    }

    pub(crate) fn listed_count(&self) -> usize {
        self.listed.len()
    }

    /// The listed frames from number `first` on.
    pub(crate) fn listed(&self, first: usize) -> impl Iterator<Item = FrameIndex> {
        let pages = (first / PAGE..self.pages.len()).filter(|&it| self.pages[it].slot.is_some());
        let numbers = pages.flat_map(move |page| first.max(page * PAGE)..(page + 1) * PAGE);
        numbers.inspect(|_| work::count(1)).map(FrameIndex::new).filter(|&it| self.is_listed(it))
    }

    #[inline(always)]
    pub(crate) fn find(&self, call: &[Term]) -> Option<FrameIndex> {
        self.find_hashed(call, hash_terms(call))
    }

    #[inline(always)]
    pub(crate) fn find_hashed(&self, call: &[Term], hash: u64) -> Option<FrameIndex> {
        self.listed.find(hash, |frame| same(self.get(frame), call))
    }

    /// Lists a new call, with the bits of its header that belong to `Frames`. A failure adds no frame.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        call: &[Term],
        hash: u64,
        mut header: [u32; HEADER],
        table: TableIndex,
        handles: &mut Handles,
    ) -> Result<FrameIndex> {
        let (vacancy, stride) = (self.vacancies.next()?, self.stride());
        let number = vacancy.unwrap_or(self.count as u32) as usize;
        if self.pages.get(number / PAGE).is_none_or(|page| page.slot.is_none()) {
            self.pages.pad(number / PAGE + 1, Page::default())?;
            let (slot, oldest) = handles.take_page(table, number / PAGE)?;
            self.pages[number / PAGE] = Page { slot: Some(slot), oldest, newest: oldest };
        }
        let Self { records, listed, pages, count, named, .. } = self;
        let (frame, page) = (FrameIndex::new(number), &mut pages[number / PAGE]);
        records.reserve(if vacancy.is_none() { stride } else { 0 })?;
        listed.insert(hash, frame, *count + 1, || hashed(records, stride))?;
        *named += usize::from(header[0] & NAMED != 0);
        if vacancy.is_none() {
            header[0] |= USED | LISTED | u32::from(page.oldest);
            records.extend_reserved(&header.map(Term::from_word));
            records.extend_short(call);
            *count += 1;
            return Ok(frame);
        }
        let record = &mut records[number * stride..][..stride];
        let generation = page.oldest.max(record[0].word() as u16);
        header[0] |= USED | LISTED | u32::from(generation);
        record[..HEADER].copy_from_slice(&header.map(Term::from_word));
        record[HEADER..].copy_from_slice(call);
        page.newest = page.newest.max(generation);
        self.vacancies.take();
        Ok(frame)
    }

    pub(super) fn unlist(&mut self, frame: FrameIndex) {
        self.listed.remove(hash_terms(self.get(frame)), frame);
        self.set_flags(frame, self.flags(frame) & !LISTED);
    }

    pub(super) fn unlist_all(&mut self) {
        self.listed = Places::new(self.records.heap());
        for frame in (0..self.count).map(FrameIndex::new) {
            if self.is_listed(frame) {
                self.set_flags(frame, self.flags(frame) & !LISTED);
            }
        }
    }

    /// Frees a frame that is not listed. One whose generations are used up waits for its page to go,
    /// so that no stale handle comes true again.
    pub(super) fn remove(&mut self, frame: FrameIndex) {
        let generation = self.generation(frame);
        self.named -= usize::from(self.is_named(frame));
        let stride = self.stride();
        self.records[frame.index() * stride..][..stride].fill(Term::default());
        self.set_flags(frame, (generation + 1).min(LAST_GENERATION));
        if generation + 1 < LAST_GENERATION {
            self.vacancies.put(frame.index() as u32);
        }
    }

    /// Makes every handle of a frame stale.
    pub(crate) fn release_slots(&self, handles: &mut Handles) {
        work::count(self.pages.len());
        self.pages.iter().rev().for_each(|page| page.release(handles));
    }

    /// Gives back the pages that are not in use.
    pub(super) fn shrink(&mut self, handles: &mut Handles) {
        let stride = self.stride();
        let Self { records, pages, .. } = self;
        for (page, records) in pages.iter_mut().zip(records.chunks_mut(PAGE * stride)) {
            if page.slot.is_some() && records.chunks(stride).all(|it| it[0].word() & USED == 0) {
                std::mem::take(page).release(handles);
                records.fill(Term::default());
            }
        }
        self.vacancies.survey(records, stride, Spare::GiveBack, |nth, record| {
            match record[0].word() {
                _ if pages[nth / PAGE].slot.is_none() => Vacancy::Blank,
                generation if generation < LAST_GENERATION => Vacancy::Free,
                _ => Vacancy::Taken,
            }
        });
        self.count = records.len() / stride;
        while pages.last().is_some_and(|page| page.slot.is_none()) {
            pages.pop();
        }
        pages.shrink();
        self.listed.shrink(self.count, hashed(records, stride));
    }
}

impl Page {
    fn release(&self, handles: &mut Handles) {
        self.slot.into_iter().for_each(|slot| handles.release_after(slot, self.newest.into()));
    }
}

/// The listed frames, with their hashes.
fn hashed(records: &[Term], stride: usize) -> impl Iterator<Item = (u64, FrameIndex)> {
    let listed = records.chunks_exact(stride).enumerate().filter(|it| it.1[0].word() & LISTED != 0);
    listed.map(|(nth, record)| (hash_terms(&record[HEADER..]), FrameIndex::new(nth)))
}
