//! The time-stamped tries of a subsumptive or retroactive table, and the subgoals that read them.

mod load;
mod lookup;
mod pending;
mod progress;
mod return_list;
mod seen;
mod spine;
mod store;
mod stores;
mod subscription;
mod template;

pub(crate) use load::{Loaded, View};
pub(crate) use store::StoreIndex;
pub(crate) use stores::{Stores, SubscriptionIndex};
pub(crate) use subscription::Subscriber;
