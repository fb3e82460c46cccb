//! Telling the scheduler what may have changed, so that it polls nobody.
//!
//! Waking has one road. A frame that consumers wait for has a `Watch`, which is queued when the
//! frame gets an answer or changes state. A frame that consumes from another's store hears of its
//! answers late: the store is queued when it gets a row, and its indexes then name the frames.

use super::StoreIndex;
use crate::arena::{Buf, Heap, IndexSet, Slab, index_type};
use crate::error::Result;
use crate::term::Terms;
use crate::trie::FrameIndex;

index_type! {
    /// A table in its space. An abolished one may live on beside its entry's new one.
    pub(crate) struct TableIndex;
}

index_type! {
    /// A dependency frame on the scheduler's stack.
    pub(crate) struct ConsumerIndex;
}

index_type! {
    pub(crate) struct WatchIndex;
}

/// What an operation on one table needs of its space.
pub(crate) struct Context<'a> {
    pub(crate) table: TableIndex,
    pub(crate) terms: &'a mut Terms,
    pub(crate) news: &'a mut News,
}

struct Watch {
    /// The scheduler's list of the consumers that wait.
    waiting: Option<ConsumerIndex>,
    next_queued: Option<WatchIndex>,
}

/// A call of an incremental table that a more general subgoal has served.
#[derive(Clone, Copy)]
pub(crate) struct Served {
    pub(crate) table: TableIndex,
    pub(crate) frame: Option<FrameIndex>,
    pub(crate) producer: FrameIndex,
}

pub(crate) struct News {
    /// The scheduler gives frames new producers on its own, and they rest on those too.
    pub(crate) served: Buf<Served>,
    watches: Slab<WatchIndex, Watch>,
    /// Linked through the watches, so that queueing one cannot fail.
    queued: Option<WatchIndex>,
    stores: Buf<(TableIndex, StoreIndex)>,
    /// Every table that may hold something, and some that have gone.
    pub(crate) used: IndexSet<TableIndex>,
}

impl News {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            watches: Slab::new(heap),
            served: Buf::new(heap),
            queued: None,
            stores: Buf::new(heap),
            used: IndexSet::new(heap),
        }
    }

    pub(crate) fn new_watch(&mut self) -> Result<WatchIndex> {
        self.watches.insert(Watch { waiting: None, next_queued: None })
    }

    pub(crate) fn waiting(&mut self, watch: WatchIndex) -> &mut Option<ConsumerIndex> {
        &mut self.watches[watch].waiting
    }

    pub(crate) fn queue(&mut self, watch: WatchIndex) {
        self.watches[watch].next_queued = self.queued.replace(watch);
    }

    /// Ends a queued watch, and gives its list of consumers.
    pub(crate) fn take_queued(&mut self) -> Option<Option<ConsumerIndex>> {
        let watch = self.watches.remove(self.queued?);
        self.queued = watch.next_queued;
        Some(watch.waiting)
    }

    pub(super) fn queue_store(&mut self, table: TableIndex, store: StoreIndex) -> Result<()> {
        self.stores.push((table, store))
    }

    /// A queued store. It stays so until `pop_store`.
    pub(crate) fn last_store(&self) -> Option<(TableIndex, StoreIndex)> {
        self.stores.last().copied()
    }

    pub(crate) fn pop_store(&mut self) {
        self.stores.pop();
    }

    pub(crate) fn forget_table(&mut self, table: TableIndex) {
        self.served.retain(|it| it.table != table);
        self.stores.retain(|(queued, _)| queued != table);
    }
}
