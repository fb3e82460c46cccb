//! The facts of one relation. Adding or removing one takes constant time.

use super::Data;
use hashbrown::HashMap;
use smallvec::SmallVec;

/// A key with no more values than this is searched, and a longer list has `places`.
const FEW: usize = 8;

pub(super) struct Store<K, V> {
    lists: HashMap<K, SmallVec<[V; 2]>>,
    /// Where each value after a list's first few is.
    places: HashMap<(K, V), usize>,
}

impl<K, V> Default for Store<K, V> {
    fn default() -> Self {
        Self { lists: HashMap::new(), places: HashMap::new() }
    }
}

impl<K: Data, V: Data> Store<K, V> {
    #[inline]
    pub(super) fn get(&self, key: &K) -> &[V] {
        self.lists.get(key).map_or(&[], |list| list)
    }

    pub(super) fn insert(&mut self, key: &K, value: &V) -> bool {
        let list = self.lists.entry(key.clone()).or_default();
        let new = !list.iter().take(FEW).any(|old| old == value)
            && (list.len() < FEW
                || self.places.try_insert((key.clone(), value.clone()), list.len()).is_ok());
        if new {
            list.push(value.clone());
        }
        new
    }

    pub(super) fn remove(&mut self, fact @ (key, value): &(K, V)) -> bool {
        let Some(list) = self.lists.get_mut(key) else { return false };
        let early = list.iter().take(FEW).position(|old| old == value);
        let Some(at) = early.or_else(|| self.places.remove(fact)) else { return false };
        list.swap_remove(at);
        match list.get(at).map(|moved| (key.clone(), moved.clone())) {
            Some(moved) if at < FEW => _ = self.places.remove(&moved),
            Some(moved) => _ = self.places.insert(moved, at),
            None if at == 0 => _ = self.lists.remove(key),
            None => {}
        }
        true
    }
}
