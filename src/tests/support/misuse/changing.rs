//! The calls for changing facts and for the budget, in any order.

use super::*;

impl Misuse<'_, '_> {
    /// More flags for a table.
    pub(super) fn upkeep(&mut self) -> u32 {
        let flags = [STST_INCREMENTAL, STST_MONOTONIC, STST_DYNAMIC, STST_DYNAMIC | STST_MONOTONIC];
        if self.changing { self.choices.one_of(flags) } else { 0 }
    }

    pub(super) fn change_or_update(&mut self) -> Status {
        let (table, frame, call) = (self.table(), self.frame(), self.shape.call(self.choices));
        let (generator, number) = (self.generator(), self.choices.below(4) as u32);
        let reader = self.choices.one_of([frame, frame, generator, STST_QUERY, STST_UPDATE_RUN]);
        let (tokens, mut info) = (self.tokens(&call), CallInfo::default());
        let (start, length) = (tokens.as_ptr(), tokens.len());
        let head = if self.choices.percent(10) { std::ptr::null() } else { start };
        let (host, mut room) = (&self.side.host, [Token::default(); 8]);
        match self.choices.below(24) {
            0..8 => {
                let status =
                    attempt!(host, stst_call_from(reader, table, start, length, number, &mut info));
                self.called(if status == STST_REFRESH { STST_OK } else { status }, info);
                status
            }
            8..11 => attempt!(host, stst_read_facts(reader, table, head, length)),
            11..14 => attempt!(host, stst_change(table, head, length, number)),
            14 => {
                attempt!(host, stst_get_dependencies(frame, number, [0; 4].as_mut_ptr(), 4, &mut 0))
            }
            15..18 => {
                let (update, fits) = (&mut UpdateInfo::default(), self.choices.one_of([8, 8, 1]));
                attempt!(host, stst_next_update(update, room.as_mut_ptr(), fits, &mut 0))
            }
            18..20 => attempt!(host, stst_await(table, start, length, 1)),
            20 => {
                let variables = self.choices.below(self.shape.arity + 1);
                let answer = self.shape.bindings(self.choices, variables);
                let tokens = self.tokens(&answer);
                attempt!(self.side.host, stst_derive(tokens.as_ptr(), tokens.len()))
            }
            21 if number == 0 => attempt!(host, stst_cut(STST_UPDATE_RUN)),
            21 => attempt!(host, stst_get_subgoal(STST_UPDATE_RUN, room.as_mut_ptr(), 8, &mut 0)),
            22 => attempt!(host, stst_set_memory_budget(u64::from(number) * 1000)),
            _ => attempt!(host, stst_collection_due()),
        }
    }
}
