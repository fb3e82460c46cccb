//! Well-founded negation.

use super::boundary::{OpenSpace, array, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::{Delay, Table};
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
    enter!(space, |engine| {
        give(out(call, &"call")?, engine.call_negated(Table(table), input(tokens, length)?)?)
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
    enter!(space, |engine| {
        let (mut literals, count) =
            (Listing::new(output(literals, capacity, &"literals")?), out(count, &"count")?);
        engine.residual(Delay(delay), |literal| literals.push(literal))?;
        literals.finish(count)
    })
}

/// Gives a residual program: what stst_get_residual gives, end to end, for each goal that some
/// delays lead to. Each goal comes once, depth first, and starts at a literal whose `clause` is 0.
/// Delays that were abolished, or are of a saved table, are left out. It takes time for the
/// literals that it gives. Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_residual_program(
    space: *mut OpenSpace,
    delays: *const u64,
    delay_count: usize,
    literals: *mut LiteralInfo,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (mut literals, count) =
            (Listing::new(output(literals, capacity, &"literals")?), out(count, &"count")?);
        engine.residual_program(array(delays.cast(), delay_count, &"delays")?, |it| {
            literals.push(it)
        })?;
        literals.finish(count)
    })
}
