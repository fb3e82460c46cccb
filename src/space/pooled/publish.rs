//! Giving the pool a subgoal that is complete.

use super::*;
use crate::frozen::pool::Published;

/// Answers with a longer record become an image.
const SMALL: usize = 256;

impl Space {
    /// A generator has stopped. If it has `completed`, others may read its answers.
    #[inline]
    pub(in crate::space) fn tell_pool(&mut self, at: FrameRef, completed: bool) {
        if self.pooled.is_some() {
            stopped(self, at, completed);
        }
    }
}

#[inline(never)]
fn stopped(space: &mut Space, at: FrameRef, completed: bool) {
    let evaluations = &mut space.pooled.as_mut().expect(JOINED).evaluations;
    let Some(Evaluation { entry, claim, .. }) = evaluations.find(hash_frame(at), |it| it.at == at)
    else {
        return;
    };
    evaluations.remove(hash_frame(at), |it| it.at == at);
    if let Some(budget) = space.budget().filter(|_| completed) {
        space.pooled.as_ref().expect(JOINED).pool.keep_within(budget.bytes());
    }
    // After any other failure the subgoal merely stays this space's own.
    let refused =
        completed && space.exempt(|space| publish(space, at, entry)) == Err(Error::PoolFull);
    let member = space.pooled.as_mut().expect(JOINED);
    member.refused |= refused;
    member.release(entry, claim);
}

fn publish(space: &mut Space, at: FrameRef, entry: EntryIndex) -> Result<()> {
    let (member, table) = (space.pooled.as_ref().expect(JOINED), space.table(at.table));
    if !member.shelf(entry).expect(JOINED).is_as_at(member.since) || !space.is_listed(at) {
        return Ok(());
    }
    let (mut call, mut answers) = (Record::new(), Record::new());
    let (tuple, &Declaration { mode, upkeep, .. }) =
        (table.calls().get(at.frame), table.declaration());
    spell_call(space.terms(at.table), tuple, &mut call)?;
    let pattern = pattern_of(tuple);
    // Only an image serves more specific calls, and the most general subgoal is sure to get some.
    let serves = pattern.filter(|&it| mode != Mode::Variant && it != 0);
    let is_small = serves.is_none_or(|it| it.count_ones() as usize != tuple.len())
        && space.all_answers(at, |terms, row| {
            Ok(spell(terms, row, SMALL, &mut answers)? && answers.len() <= SMALL)
        })?;
    let mut image = None;
    if !is_small {
        let pool = space.pooled.as_ref().expect(JOINED).pool.clone();
        image = Some(files::image_of(space, at, (pool.host(), pool.work_heap()))?);
    }
    let member = space.pooled.as_ref().expect(JOINED);
    let shelf = member.shelf(entry).expect(JOINED);
    let published = image.as_ref().map_or(Published::Small(&answers), Published::Large);
    if !shelf.publish(&member.pool, (&call, pattern), published, member.since)? || is_small {
        return Ok(());
    }
    serves.into_iter().for_each(|pattern| shelf.add_general_pattern(pattern));
    // One copy is enough, unless this one knows more: its residual program, or what it has read.
    let table = space.table(at.table);
    let is_true = table.answers().conditional(table.frames().list(at.frame)).is_none();
    if is_true && mode == Mode::Variant && upkeep == Upkeep::Never {
        space.retire(at)
    } else {
        Ok(())
    }
}
