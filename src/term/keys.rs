//! The host's keys that a dictionary holds. A key is one word here, but keeps its whole name alive in
//! the host. So under a memory limit a long name counts, or a stream of them would never be refused.

use super::{Host, STST_ATOM, Token};
use crate::arena::{Heap, Set, hash};
use crate::error::Result;

const LONG: usize = 256;

pub(super) struct Keys {
    pub(super) host: Host,
    /// The atoms that count, with their bytes; and the sum of those.
    long: Set<(u64, usize)>,
    pub(super) bytes: usize,
    heap: Heap,
}

impl Keys {
    pub(super) fn new(host: Host, heap: &Heap) -> Self {
        Self { host, long: Set::new(heap), bytes: 0, heap: heap.clone() }
    }

    /// Holds the key of an atom or a functor.
    pub(super) fn hold(&mut self, &Token { kind, value: key, .. }: &Token) -> Result<()> {
        let counts = kind == STST_ATOM && self.heap.has_limit();
        let length = counts.then(|| self.host.name_key(key, &mut [0; LONG])).flatten();
        if let Some(bytes) = length.filter(|&length| length >= LONG) {
            self.long.reserve(|(key, _)| hash(key))?;
            self.heap.count(bytes)?;
            self.long.replace_reserved(hash(key), (key, bytes), |_| false);
            self.bytes += bytes;
        }
        self.host.hold_key(key);
        Ok(())
    }

    pub(super) fn release(&mut self, &Token { kind, value: key, .. }: &Token) {
        let is_it = |(other, _)| other == key && kind == STST_ATOM;
        if let Some((_, bytes)) = self.long.find(hash(key), is_it) {
            self.long.remove(hash(key), is_it);
            self.heap.subtract(bytes);
            self.bytes -= bytes;
        }
        self.host.release_key(key);
    }
}
