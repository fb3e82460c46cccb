//! What the engine asks of a program.

use crate::api::{Hooks, Symbol, Value};
use parking_lot::Mutex;
use std::cmp::Ordering;
use std::io::Write;
use std::panic::Location;
use std::sync::Arc;

/// Where each relation was made, which is its name in messages and reports.
pub(super) type Names = Arc<Mutex<Vec<&'static Location<'static>>>>;

pub(super) struct Host(pub(super) Names);

impl Hooks for Host {
    fn name_key(&self, key: u64, mut name: &mut [u8]) -> Option<usize> {
        let text = self.0.lock().get(usize::try_from(key).ok()?)?.to_string();
        _ = name.write(text.as_bytes());
        Some(text.len())
    }

    /// Orders words as their integers. It is not asked about two that are both below the atoms.
    fn compare(&self, left: Symbol, right: Symbol) -> Option<Ordering> {
        let rank = |symbol: Symbol| if let Value::Atom(key) = symbol.value() { key } else { 0 };
        Some(rank(left).cmp(&rank(right)))
    }
}
