//! Well-founded negation.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::schedule::scheduled_call;
use super::types::*;
use crate::error::Error;
use crate::space::{Delay, residual};
use crate::term::Token;

/// As stst_call, but `call->cursor` reads the call's negation, as that of a ground call would: it
/// has one answer without bindings, or none. If it gives STST_WAIT, suspend as usual. In a loop
/// through negation the answer is conditional.
///
/// A host that negates keeps a list of delays for each running clause, empty at its start and
/// saved with its continuations. It adds the STST_DELAY token of each conditional answer that it
/// reads, and puts the list after the bindings of each answer that it inserts. When a component
/// completes, each answer gets its well-founded value. A caller outside sees a conditional answer
/// only after that, when it means undefined.
/// Errors: STST_ERROR_TERM, which names the call, if it is not ground; see STST_OPEN_NEGATION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_call_negated(
    space: *mut OpenSpace,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |state| {
        scheduled_call(state, table, input(tokens, length)?, true, out(call, &"call")?)
    })
}

/// Describes a delay, in `literals[0]`, and then the clauses that its answer rests on: for a
/// negation, those of the negated subgoal's answers. Literals that were abolished are left out.
/// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_residual(
    space: *mut OpenSpace,
    delay: u64,
    literals: *mut LiteralInfo,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |state| {
        let (literals, count) = (output(literals, capacity, &"literals")?, out(count, &"count")?);
        let (space, asked, mut needed) = (&state.space, Delay::of(&state.space, delay)?, 0);
        let mut add = |clause, delay| {
            let Ok(Delay { subgoal, answer }) = Delay::of(space, delay) else { return };
            let (negated, answer) = answer.map_or((1, 0), |_| (0, delay));
            let literal =
                LiteralInfo { clause, negated, frame: space.frame_handle(subgoal), answer, delay };
            literals.get_mut(needed).map(|place| place.write(literal));
            needed += 1;
        };
        add(0, delay);
        residual(space, asked, add);
        count.write(needed);
        if needed <= capacity { Ok(STST_OK) } else { Err(Error::Buffer { needed: needed as u32 }) }
    })
}
