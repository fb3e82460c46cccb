//! Answering a call from the pool. A large subgoal is read in place, as a file is. A small one is
//! copied into the table, which costs less than opening it would, and is then an ordinary hit.

use super::*;
use crate::arena::hash_bytes;
use crate::frozen::Image;
use crate::frozen::pool::{Offer, Published};
use crate::subgoal::State;
use crate::table::{Call, Horizon, Role};

/// What was taken from a shelf while it was locked.
enum Taken {
    /// The number of answers, whose terms the table now has.
    Small(usize),
    Large(Shared<Image>),
}

fn take(published: Published, terms: &mut Terms, rows: &mut Symbols) -> Result<Taken> {
    match published {
        Published::Large(image) => Ok(Taken::Large(image.clone())),
        Published::Small(bytes) => {
            terms.keep_added();
            intern(terms, bytes, rows).map(Taken::Small)
        }
    }
}

fn copy(
    space: &mut Space,
    table: TableIndex,
    call: Goal,
    (rows, count): (&[Term], usize),
) -> Result<()> {
    let (width, mut left) = (call.variables as usize, 0..count);
    files::add_generator(space, table, call, |_, row| {
        row.clear();
        left.next()
            .map_or(Ok(false), |nth| row.extend(&rows[nth * width..][..width]).map(|()| true))
    })
}

/// Makes a call of a table that has joined, unless the table is to do that itself. The call is
/// given both as the host's tokens and as terms, which are on trial.
#[inline(never)]
pub(in crate::space) fn search(
    space: &mut Space,
    table: TableIndex,
    (input, call): (Input, Goal),
    horizon: Horizon,
) -> Result<Option<Call>> {
    let (live, context, _) = space.open(table);
    let (entry, frame) = (live.declaration().entry, live.calls().find(call.call));
    if live.is_compiled()
        || frame.is_some_and(|frame| live.frames().state(frame) != State::Incomplete)
        || live.find_producer(call.call, horizon, context.terms)?.is_some()
    {
        return Ok(None);
    }
    let mut record = Record::new();
    if !spell_call(space.terms(table), call.call, &mut record)? {
        return Ok(None);
    }
    let name = hash_bytes(&record);
    if let Some(loader) = files::ask_image(space, table, name, (input, call))? {
        return Ok(Some(loader));
    }
    if let Some(loader) = ask_general(space, table, (input, call))? {
        return Ok(Some(loader));
    }
    let (member, terms) = (space.pooled.as_mut().expect(JOINED), space.tables.open(table).1);
    member.evaluations.reserve(|it| hash_frame(it.at))?;
    let (shelf, mut rows) = (member.shelf(entry).expect(JOINED), Symbols::new());
    let claim = match shelf.ask(&member.pool, &record, |it| take(it, terms, &mut rows))? {
        Offer::Claimed => Some(name),
        Offer::Unclaimed => None,
        Offer::Published(taken) => {
            return match taken? {
                Taken::Small(count) => copy(space, table, call, (&rows, count)).map(|()| None),
                Taken::Large(image) => {
                    files::open_image(space, table, (name, image))?;
                    files::ask_image(space, table, name, (input, call))
                }
            };
        }
    };
    let (live, mut context, handles) = space.open(table);
    let made = live.subgoal_search(call, horizon, handles, &mut context);
    let member = space.pooled.as_mut().expect(JOINED);
    match made.ok().filter(|it| it.role == Role::Generator).and_then(|it| it.cursor.frame()) {
        Some(at) => {
            _ = member.evaluations.replace_reserved(
                hash_frame(at),
                Evaluation { at, entry, claim },
                |_| false,
            );
        }
        None => member.release(entry, claim),
    }
    made.map(Some)
}

/// Asks the images of the calls that are this one with some arguments made free.
fn ask_general(
    space: &mut Space,
    table: TableIndex,
    (input, call): (Input, Goal),
) -> Result<Option<Call>> {
    let entry = space.table(table).declaration().entry;
    let (mut general, mut record) = (Symbols::new(), Record::new());
    for nth in 0.. {
        let member = space.pooled.as_ref().expect(JOINED);
        let shelf = member.shelf(entry).expect(JOINED);
        let Some(pattern) = shelf.general_patterns().nth(nth) else { break };
        let mut variables = 0..;
        general.clear();
        for (place, &term) in (0..).zip(call.call) {
            let is_free = pattern.checked_shr(place).is_some_and(|bits| bits & 1 == 1);
            general.push(if is_free {
                variables.next().map_or(term, Term::variable)
            } else {
                term
            })?;
        }
        if pattern_of(&general) != Some(pattern)
            || !spell_call(space.terms(table), &general, &mut record)?
        {
            continue;
        }
        let name = hash_bytes(&record);
        if !files::has_image(space, table, name) {
            let large =
                |it: Published| if let Published::Large(it) = it { Some(it.clone()) } else { None };
            let Some(image) = shelf.find(&record, large).flatten() else { continue };
            files::open_image(space, table, (name, image))?;
        }
        if let Some(loader) = files::ask_image(space, table, name, (input, call))? {
            return Ok(Some(loader));
        }
    }
    Ok(None)
}

/// Gives a table every subgoal that the pool has for it.
pub(in crate::space) fn fetch_all(space: &mut Space, entry: EntryIndex) -> Result<()> {
    let Some(member) = &space.pooled else { return Ok(()) };
    let Some(shelf) = member.shelf(entry).cloned() else { return Ok(()) };
    let (table, mut records) = (space.table_of(entry), Buf::new(&space.work_heap));
    shelf.each_call(|call| records.push(Buf::of(call, &space.work_heap)?))?;
    for record in records.iter() {
        let (terms, mut call, mut rows) =
            (space.tables.open(table).1, Symbols::new(), Symbols::new());
        match shelf.find(record, |it| take(it, terms, &mut rows)).transpose()? {
            Some(Taken::Large(image)) if !files::has_image(space, table, hash_bytes(record)) => {
                files::open_image(space, table, (hash_bytes(record), image))?
            }
            Some(Taken::Small(count)) => {
                let terms = space.tables.open(table).1;
                intern(terms, record, &mut call)?;
                let numbers = terms.all_symbols(&call).filter_map(Term::as_variable);
                let variables = numbers.max().map_or(0, |last| last + 1);
                copy(space, table, Goal { call: &call, variables }, (&rows, count))?;
            }
            _ => {}
        }
    }
    Ok(())
}
