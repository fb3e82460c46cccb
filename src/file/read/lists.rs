//! Reading answers in place. A list is a group's rows, seen through a shape, in some order.
//!
//! A place is always at an answer. The keys of its call are therefore in the row there, and the
//! next answer is the next row with the same keys: a call needs no record of its own.

use super::catalogue::{Subgoal, TableArrays};
use super::map::{Array, partition};
use super::terms::Terms;
use crate::arena::{self, Buf, Heap, Set};
use crate::error::{Error, Result};
use crate::file::format::*;
use crate::file::shape::{Matcher, Rows, Step, codes, leading_holes};
use std::cmp::Ordering;
use std::ops::Range;

/// Scanning this many rows costs no more than finding them in an index.
const SHORT_SCAN: u64 = 16;
/// An index costs about this many scans of its subgoal, so it is built when those were spent.
const SCANS_PER_INDEX: u64 = 4;
/// The widest rows that are read in runs, and the longest run, whose blocks are checked at once.
const RUN_COLUMNS: usize = 8;
const RUN_ROWS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) list: u32,
    /// Below 2^30.
    pub(crate) position: u32,
}

#[derive(Clone, Copy)]
struct Group {
    columns: usize,
    words: Array,
    marks: Array,
}

impl Group {
    fn open(number: u64, table: &TableArrays, terms: &Terms) -> Result<Self> {
        let [columns, words, marks] = terms.map.fields(table.groups, number.saturating_mul(3))?;
        let (words, marks) = (terms.map.array(words)?, terms.map.array(marks)?);
        if marks.len() > MOST_ROWS || columns.checked_mul(marks.len()) != Some(words.len()) {
            return Err(terms.damaged("a group of answers has a wrong size"));
        }
        Ok(Self { columns: columns as usize, words, marks })
    }
}

struct InFile<'a>(&'a Group, &'a Terms);

impl Rows for InFile<'_> {
    fn columns(&self) -> usize {
        self.0.columns
    }

    #[inline]
    fn word(&self, row: u64, column: usize) -> Result<Word> {
        self.1.map.get(self.0.words, row * self.0.columns as u64 + column as u64)
    }

    fn part(&self, position: u64) -> Result<u64> {
        self.1.part(position)
    }
}

impl InFile<'_> {
    #[inline]
    fn mark(&self, row: u64) -> Result<u64> {
        self.1.map.get(self.0.marks, row)
    }

    /// Compares the first words of a row with `keys`.
    #[inline]
    fn compare(&self, row: u64, keys: &[Word]) -> Result<Ordering> {
        for (column, key) in keys.iter().enumerate() {
            let order = self.word(row, column)?.cmp(key);
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Group(u64),
    Subgoal(u64),
}

enum Order {
    /// The group's own. A subgoal's list stays so, unused, while it counts the rows scanned.
    Stored {
        scanned: u64,
    },
    Saved(Array),
    Built(Buf<u32>),
}

struct List {
    owner: Owner,
    steps: Buf<Step>,
    /// The shape's leading holes, by which the stored order is sorted.
    prefix: usize,
    group: Group,
    order: Order,
}

impl List {
    fn is_indexed(&self) -> bool {
        !matches!(self.order, Order::Stored { .. })
    }

    /// Whether the shape is only leading holes, so that every row with those keys is an answer.
    fn is_flat(&self) -> bool {
        self.prefix == self.steps.len()
    }

    fn len(&self) -> u64 {
        match &self.order {
            Order::Stored { .. } => self.group.marks.len(),
            Order::Saved(rows) => rows.len(),
            Order::Built(rows) => rows.len() as u64,
        }
    }

    /// Gives the row at a position, with its keys and bindings in `matcher`.
    fn load(&self, position: u64, matcher: &mut Matcher, terms: &Terms) -> Result<u64> {
        let row = match &self.order {
            Order::Stored { .. } => position,
            Order::Saved(rows) => terms.map.get(*rows, position)?,
            Order::Built(rows) => u64::from(rows[position as usize]),
        };
        if row < self.group.marks.len()
            && matcher.matches(&self.steps, &InFile(&self.group, terms), row)?
        {
            return Ok(row);
        }
        Err(terms.damaged("an index lists a wrong row"))
    }

    /// The first answer with these keys from `position` on. None stands after a row whose
    /// leading keys differ or, in an index, whose hash does.
    fn seek(
        &self,
        position: u64,
        keys: &[Word],
        matcher: &mut Matcher,
        terms: &Terms,
    ) -> Result<Option<u64>> {
        let rows = InFile(&self.group, terms);
        for position in position..self.len() {
            if self.is_indexed() {
                self.load(position, matcher, terms)?;
                if matcher.keys() == keys {
                    return Ok(Some(position));
                } else if hash_keys(matcher.keys()) != hash_keys(keys) {
                    break;
                }
            } else if rows.compare(position, &keys[..self.prefix])?.is_ne() {
                break;
            } else if self.is_flat()
                || matcher.matches(&self.steps, &rows, position)? && matcher.keys() == keys
            {
                return Ok(Some(position));
            } else if rows.mark(position)? & LAST != 0 {
                break;
            }
        }
        Ok(None)
    }
}

fn hash_keys(keys: &[Word]) -> u64 {
    hash(keys.iter().copied())
}

fn hash_list(owner: Owner, steps: &[Step]) -> u64 {
    let (Owner::Group(number) | Owner::Subgoal(number)) = owner;
    codes(steps).fold(arena::hash(number), |sum, code| arena::hash(sum ^ code))
}

/// An answer, and what follows it.
pub(super) struct Row<'a> {
    pub(super) bindings: &'a [Word],
    pub(super) undefined: bool,
    pub(super) next: Option<Place>,
}

pub(super) struct Lists {
    table: TableArrays,
    lists: Buf<List>,
    numbers: Set,

    /// At the answer being read, and at the rows after it.
    matchers: [Matcher; 2],
}

impl Lists {
    pub(super) fn new(table: TableArrays, heap: &Heap) -> Self {
        Self {
            table,
            lists: Buf::new(heap),
            numbers: Set::new(heap),

            matchers: [Matcher::new(heap), Matcher::new(heap)],
        }
    }

    fn find(&self, owner: Owner, steps: &[Step]) -> Option<u32> {
        self.numbers.find(hash_list(owner, steps), |number| {
            let list = &self.lists[number as usize];
            list.owner == owner && *list.steps == *steps
        })
    }

    fn add(&mut self, owner: Owner, shape: &[Step], group: Group, order: Order) -> Result<u32> {
        let mut steps = Buf::new(self.lists.heap());
        steps.extend(shape)?;
        let number = self.lists.reserve_index(1)?;
        let rehash =
            |old: u32| hash_list(self.lists[old as usize].owner, &self.lists[old as usize].steps);
        self.numbers.insert(hash_list(owner, shape), number, rehash)?;
        self.lists.push_reserved(List { owner, steps, prefix: leading_holes(shape), group, order });
        Ok(number)
    }

    /// The first answer of a subgoal that has this trimmed shape and these keys.
    pub(super) fn first(
        &mut self,
        subgoal: &Subgoal,
        variables: usize,
        steps: &[Step],
        keys: &[Word],
        terms: &Terms,
    ) -> Result<Option<Place>> {
        let owner = Owner::Group(subgoal.group);
        let mut number = match self.find(owner, steps) {
            Some(number) => number,
            None => {
                let group = Group::open(subgoal.group, &self.table, terms)?;
                self.add(owner, steps, group, Order::Stored { scanned: 0 })?
            }
        };
        let list = &self.lists[number as usize];
        let Range { start, end } = subgoal.rows();
        if list.group.columns != variables || end > list.group.marks.len() {
            return Err(terms.damaged("a subgoal does not fit its answers"));
        }
        let (rows, leading) = (InFile(&list.group, terms), &keys[..list.prefix]);
        let mut position = match leading {
            [] => start,
            _ => partition(start..end, |row| Ok(rows.compare(row, leading)?.is_lt()))?,
        };
        if position == end {
            return Ok(None);
        }
        if !list.is_flat() {
            let after = partition(position..end, |row| Ok(rows.compare(row, leading)?.is_le()))?;
            if after - position > SHORT_SCAN
                && let Some(index) =
                    self.index(subgoal, steps, list.group, after - position, terms)?
            {
                let (list, matcher, wanted) =
                    (&self.lists[index as usize], &mut self.matchers[0], hash_keys(keys));
                number = index;
                position = partition(0..list.len(), |position| {
                    list.load(position, matcher, terms).map(|_| hash_keys(matcher.keys()) < wanted)
                })?;
            }
        }
        let found =
            self.lists[number as usize].seek(position, keys, &mut self.matchers[0], terms)?;
        Ok(found.map(|position| Place { list: number, position: position as u32 }))
    }

    /// The index to use in place of scanning `scan` rows, if there is one by now.
    fn index(
        &mut self,
        subgoal: &Subgoal,
        steps: &[Step],
        group: Group,
        scan: u64,
        terms: &Terms,
    ) -> Result<Option<u32>> {
        let owner = Owner::Subgoal(subgoal.number);
        let number = match self.find(owner, steps) {
            Some(number) => number,
            None => self.add(owner, steps, group, self.saved_order(subgoal, steps, terms)?)?,
        };
        let list = &mut self.lists[number as usize];
        if let Order::Stored { scanned } = &mut list.order {
            *scanned += scan;
            if *scanned <= SCANS_PER_INDEX * subgoal.count {
                return Ok(None);
            }
            *scanned = 0;
            // An index can be done without, so it alone is refused at the memory limit.
            let heap = list.steps.heap();
            let exempt = heap.set_exempt(false);
            let built = self.matchers[0].index(steps, &InFile(&group, terms), subgoal.rows(), heap);
            heap.set_exempt(exempt);
            match built {
                Err(Error::Memory) => return Ok(None),
                built => list.order = Order::Built(built?),
            }
        }
        Ok(Some(number))
    }

    /// The shapes and rows of the indexes that were saved with a subgoal.
    fn saved_indexes(
        &self,
        subgoal: &Subgoal,
        terms: &Terms,
    ) -> Result<impl Iterator<Item = Result<[Array; 2]>>> {
        let (map, indexes) = (&terms.map, self.table.indexes);
        let before = |limit| {
            partition(0..indexes.len() / 3, |index| Ok(map.get(indexes, 3 * index)? < limit))
        };
        Ok((before(subgoal.number)?..before(subgoal.number + 1)?).map(move |index| {
            let [shape, rows] = map.fields(indexes, 3 * index + 1)?;
            Ok([map.array(shape)?, map.array(rows)?])
        }))
    }

    fn saved_order(&self, subgoal: &Subgoal, steps: &[Step], terms: &Terms) -> Result<Order> {
        for index in self.saved_indexes(subgoal, terms)? {
            let [shape, rows] = index?;
            if shape.len() == steps.len() as u64 && terms.map.holds(shape, 0, codes(steps))? {
                if rows.len() > subgoal.count {
                    return Err(terms.damaged("an index lists too many rows"));
                }
                return Ok(Order::Saved(rows));
            }
        }
        Ok(Order::Stored { scanned: 0 })
    }

    /// Passes on the shape of each index that a subgoal has, saved or built, as its codes.
    pub(super) fn each_shape(
        &self,
        subgoal: &Subgoal,
        terms: &Terms,
        mut take: impl FnMut(&mut dyn Iterator<Item = Result<u64>>) -> Result<()>,
    ) -> Result<()> {
        if subgoal.count <= SHORT_SCAN {
            return Ok(());
        }
        for index in self.saved_indexes(subgoal, terms)? {
            let [shape, _] = index?;
            take(&mut (0..shape.len()).map(|step| terms.map.get(shape, step)))?;
        }
        let built = |list: &&List| {
            list.owner == Owner::Subgoal(subgoal.number) && matches!(list.order, Order::Built(_))
        };
        self.lists.iter().filter(built).try_for_each(|list| take(&mut codes(&list.steps).map(Ok)))
    }

    /// Whether a place could have come from here.
    pub(super) fn has(&self, place: Place) -> bool {
        self.lists
            .get(place.list as usize)
            .is_some_and(|list| u64::from(place.position) < list.len())
    }

    /// The short cut of `read` for up to `most` answers of a flat list, which are consecutive rows.
    /// It stops at one that `take` refuses. Gives how many were taken, and the place after them.
    #[inline]
    pub(super) fn read_run(
        &self,
        place: Place,
        most: usize,
        terms: &Terms,
        mut take: impl FnMut(&[Word]) -> bool,
    ) -> Result<(u32, Option<Place>)> {
        let list @ List { group, prefix, .. } = &self.lists[place.list as usize];
        let (first, columns) = (u64::from(place.position), group.columns);
        if list.is_indexed() || !list.is_flat() || !(1..=RUN_COLUMNS).contains(&columns) {
            return Ok((0, Some(place)));
        }
        // One row more, to see whether an answer follows.
        let most = most.min(RUN_ROWS);
        let end = list.len().min(first + most as u64 + 1);
        let mut words =
            terms.map.numbers(group.words, first * columns as u64..end * columns as u64)?;
        let (mut row, mut keys, mut taken) = ([0; RUN_COLUMNS], [0; RUN_COLUMNS], 0);
        for mark in terms.map.numbers(group.marks, first..end)? {
            row[..columns].iter_mut().for_each(|word| *word = words.next().unwrap_or(0));
            if taken == 0 {
                keys = row;
            } else if (0..*prefix).any(|column| row[column] != keys[column]) {
                break;
            }
            if taken as usize == most || !take(&row[*prefix..columns]) {
                return Ok((taken, Some(Place { position: place.position + taken, ..place })));
            }
            taken += 1;
            if mark & LAST != 0 {
                break;
            }
        }
        Ok((taken, None))
    }

    #[inline]
    pub(super) fn read(&mut self, place: Place, terms: &Terms) -> Result<Row<'_>> {
        let (list, position) = (&self.lists[place.list as usize], u64::from(place.position));
        let [here, ahead] = &mut self.matchers;
        let row = list.load(position, here, terms)?;
        let mark = InFile(&list.group, terms).mark(row)?;
        let next = match mark & LAST != 0 && !list.is_indexed() {
            true => None,
            false => list.seek(position + 1, here.keys(), ahead, terms)?,
        };
        Ok(Row {
            bindings: here.bindings(),
            undefined: mark & UNDEFINED != 0,
            next: next.map(|position| Place { list: place.list, position: position as u32 }),
        })
    }
}
