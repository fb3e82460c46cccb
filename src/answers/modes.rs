//! Argument modes, and how each makes one value of two.

use crate::arena::{Buf, Stack, short_cuts};
use crate::error::{Error, Limit, Result};
use crate::term::{Goal, STST_FLOAT, STST_INTEGER, Term, Terms, Token, compare};

/// Which of the answers that differ in an argument a subgoal keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArgumentMode {
    Index,
    Min,
    Max,
    All,
    Sum,
    Last,
    First,
    /// The host joins.
    Lattice,
}

/// The order in which YapTab considers the arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    Index,
    /// Compared in turn; a better answer replaces all those with its index.
    Ranked,
    All,
    Joined,
}

impl ArgumentMode {
    /// Whether an answer that is found again would count twice.
    pub(crate) fn counts_twice(self) -> bool {
        matches!(self, Self::Sum | Self::Last)
    }

    /// Whether answers that differ in it are all kept.
    pub(crate) fn keeps_all(self) -> bool {
        matches!(self, Self::Index | Self::All)
    }

    /// `apart` is as in `Modes`.
    pub(super) fn turn(self, apart: bool) -> Turn {
        match self {
            Self::Index => Turn::Index,
            Self::Min | Self::Max if !apart => Turn::Ranked,
            Self::All => Turn::All,
            _ => Turn::Joined,
        }
    }

    pub(super) fn starts_empty(self) -> bool {
        self.counts_twice() || self == Self::Lattice
    }

    /// Under `Lattice`, `new` is the host's join.
    #[inline]
    pub(crate) fn join(self, terms: &mut Terms, old: Term, new: Term) -> Result<Term> {
        Ok(match self {
            Self::Min if compare(terms, new, old)?.is_lt() => new,
            Self::Max if compare(terms, new, old)?.is_gt() => new,
            Self::Last | Self::Lattice => new,
            Self::Sum => return sum(terms, old, new),
            _ => old,
        })
    }
}

#[inline(never)]
fn sum(terms: &mut Terms, left: Term, right: Term) -> Result<Term> {
    let token = |term: Term| if term.is_compound() { Token::default() } else { terms.token(term) };
    let (left, right) = (token(left), token(right));
    let total = if (left.kind, right.kind) == (STST_INTEGER, STST_INTEGER) {
        let total = (left.value as i64).checked_add(right.value as i64);
        Token::new(STST_INTEGER, 0, total.ok_or(Error::Limit(Limit::Sum))? as u64)
    } else {
        let numbers = left.number().zip(right.number());
        let (left, right) = numbers.ok_or(Error::Value(&"the mode sum takes only numbers"))?;
        Token::new(STST_FLOAT, 0, (left + right).to_bits())
    };
    Term::small(&total).map_or_else(|| terms.constant(&total), Ok)
}

/// The modes of a table's arguments.
pub(crate) struct Modes {
    arguments: Buf<ArgumentMode>,
    /// Whether min and max are each joined on their own, and not compared in turn.
    apart: bool,
}

impl Modes {
    pub(crate) fn new(arguments: Buf<ArgumentMode>, apart: bool) -> Result<Self> {
        if apart && arguments.contains(&ArgumentMode::All) {
            return Err(Error::Unknown(&"meaning of STST_MODE_ALL under STST_MODES_APART"));
        }
        Ok(Self { arguments, apart })
    }

    pub(crate) fn arguments(&self) -> &[ArgumentMode] {
        &self.arguments
    }

    /// The mode of each variable of a call: that of the first argument, in turn, that holds it.
    #[inline]
    pub(crate) fn of_variables(
        &self,
        terms: &Terms,
        call: &[Term],
        modes: &mut Stack<ArgumentMode>,
    ) -> Result<()> {
        for (term, &mode) in call.iter().zip(self.arguments.iter()).filter(|it| !it.0.is_ground()) {
            for number in terms.symbols(*term).filter_map(Term::as_variable) {
                match modes.get_mut(number as usize) {
                    None => modes.push(mode)?,
                    Some(known) if mode.turn(self.apart) < known.turn(self.apart) => *known = mode,
                    Some(_) => {}
                }
            }
        }
        Ok(())
    }

    /// For each variable of a call: the position of the lattice argument whose join is its own.
    pub(crate) fn joins(
        modes: Option<&Self>,
        terms: &Terms,
        goal: Goal,
    ) -> Result<Stack<Option<usize>>> {
        let (mut joins, mut of_variables) = (Stack::new(), Stack::new());
        joins.pad(goal.variables as usize, None)?;
        let Some(modes) = modes else { return Ok(joins) };
        modes.of_variables(terms, goal.call, &mut of_variables)?;
        let is_lattice = |mode| mode == ArgumentMode::Lattice;
        for position in (0..goal.call.len()).filter(|&it| is_lattice(modes.arguments[it])) {
            let numbers = terms.symbols(goal.call[position]).filter_map(|it| it.as_variable());
            for number in numbers.filter(|&it| is_lattice(of_variables[it as usize])) {
                joins[number as usize].get_or_insert(position);
            }
        }
        Ok(joins)
    }

    /// The short cut of `of_variables` for a call that is ground but for one moded argument.
    #[inline]
    pub(super) fn of_only_variable(&self, call: &[Term]) -> Option<ArgumentMode> {
        let mut open = call.iter().zip(self.arguments.iter()).filter(|(it, _)| !it.is_ground());
        let (term, &mode) = open.next().filter(|_| short_cuts::are_on())?;
        (term.as_variable().is_some() && !mode.keeps_all() && open.next().is_none()).then_some(mode)
    }

    pub(crate) fn is_apart(&self) -> bool {
        self.apart
    }

    /// Whether a more general call has this one's answers among its own: the modes do not depend
    /// on the order of answers, and each moded argument is a variable that stands nowhere else.
    pub(crate) fn may_be_subsumed(&self, terms: &Terms, call: &[Term]) -> bool {
        let symbols = || terms.all_symbols(call);
        call.iter().zip(self.arguments.iter()).all(|(term, mode)| match mode {
            ArgumentMode::Index => true,
            ArgumentMode::Min | ArgumentMode::Max | ArgumentMode::Lattice => {
                term.as_variable().is_some() && symbols().filter(|other| other == term).count() == 1
            }
            _ => false,
        })
    }
}
