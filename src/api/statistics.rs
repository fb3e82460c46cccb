//! Looking at tables: in numbers, as text and as pictures.

use super::*;
use crate::inspect::{count_trie_nodes, show};
use crate::space::files::adopted_answers;

/// Sizes now, and counts since the tables were last abolished.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub size: u32,
    /// The number of table entries counted.
    pub tables: u32,
    /// Subgoal frames. A compiled table has none.
    pub subgoals: u64,
    /// Of those, the generators that are evaluating.
    pub evaluating: u64,
    /// Answers stored, over all answer tries.
    pub answers: u64,
    /// Memory held, the allocator's overhead included. For all tables, also the scheduler's, that of
    /// the terms that tables with references share, and that of what was abolished but not collected.
    pub bytes: u64,
    /// Generators turned into consumers.
    pub conversions: u64,
    /// Generators started again after they, or their producer, were abandoned.
    pub restarts: u64,
    /// Insertions by the paper's cases 1 to 4: in order; the one answer not yet considered; an
    /// answer from the frame's past, as every repeat is; and after others inserted.
    pub insertion_cases: [u64; 4],
    /// The largest size of any pending answer index.
    pub peak_pending: u64,
    /// How many of the tables are compiled.
    pub compiled: u64,
    /// Subgoals, or whole subsuming tables, that a change made run again. Abolishing keeps this count
    /// and the next.
    pub reevaluations: u64,
    /// How often a monotonic table could not pass a change on, and ran clauses again.
    pub fallbacks: u64,
    /// Subgoals that the memory budget has dropped, since it was set.
    pub evictions: u64,
    /// Of those, the ones that were computed again. Only the more recent are remembered for this.
    pub recomputations: u64,
}

impl Engine {
    /// The statistics of a table, or of all.
    pub fn statistics(&self, table: Option<Table>) -> Result<Statistics> {
        let (space, mut sum, mut own_bytes) = (&self.space, Statistics::default(), 0);
        for index in self.entries(table)?.map(|entry| space.table_of(entry)) {
            let (table, adopted) = (space.table(index), adopted_answers(space, index));
            let counts = table.answers().counts();
            let upkeep = self.dependencies.entry(table.declaration().entry);
            sum.reevaluations += upkeep.reevaluations;
            sum.fallbacks += upkeep.fallbacks;
            let evicted =
                space.budget().map(|it| it.of(table.declaration().entry)).unwrap_or_default();
            sum.evictions += evicted.count;
            sum.recomputations += evicted.recomputations;
            sum.tables += 1;
            sum.subgoals +=
                if table.is_compiled() { 0 } else { table.calls().listed_count() as u64 };
            sum.evaluating += u64::from(table.frames().evaluating());
            sum.answers += counts.answers() + adopted.unwrap_or(0);
            own_bytes += table.heap().used();
            sum.conversions += table.frames().conversions();
            sum.restarts += table.restarts();
            for (total, hits) in sum.insertion_cases.iter_mut().zip(counts.cases()) {
                *total += hits;
            }
            sum.peak_pending = sum.peak_pending.max(counts.peak_pending());
            sum.compiled += u64::from(table.is_compiled() || adopted.is_some());
        }
        sum.bytes += if table.is_none() { space.heap().used() } else { own_bytes } as u64;
        Ok(sum)
    }

    /// Counts the nodes that the answer tries of a table, or of all, would have with one node per
    /// token, as in the paper.
    pub fn count_trie_nodes(&mut self, table: Option<Table>) -> Result<u64> {
        let entries = self.entries(table)?;
        let count =
            |entry| self.space.exempt(|space| count_trie_nodes(space, space.table_of(entry)));
        entries.map(count).sum()
    }

    /// Shows a table, or all. `write` gets the text in pieces, and says whether to go on.
    pub fn show(
        &mut self,
        table: Option<Table>,
        format: Format,
        mut write: impl FnMut(&[u8]) -> bool,
    ) -> Result<()> {
        let entries = self.entries(table)?;
        show(&mut self.space, entries, format, &mut write)
    }
}
