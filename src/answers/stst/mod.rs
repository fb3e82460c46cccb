//! The time-stamped tries of a subsumptive or retroactive table, and the subgoals that read them.

mod insert;
mod load;
mod pending;
mod retrieve;
mod return_list;
mod spine;
mod store;
mod stores;
mod subscription;

pub(crate) use load::{Loaded, View};
pub(crate) use store::{Compiled, Store, StoreIndex};
pub(crate) use stores::{Stores, SubscriptionIndex};

use crate::arena::Pool;
use crate::term::Term;
use crate::trie::Row;
use subscription::Subscription;

/// One subgoal together with its store, for the length of an operation.
pub(crate) struct Subscriber<'a> {
    subscription: &'a mut Subscription,
    template: &'a [Term],
    store: &'a mut Store,
    tails: &'a mut Pool<Row>,
    /// Whether no other subgoal can have stored an answer that matches it.
    alone: bool,
}

impl Subscriber<'_> {
    /// Whether each column of the template is a variable or ground.
    fn is_flat(&self) -> bool {
        self.template.len() == self.store.trie().width()
    }

    /// Makes the return list final.
    pub(crate) fn close(&mut self) {
        self.subscription.close(self.store.heap());
    }
}
