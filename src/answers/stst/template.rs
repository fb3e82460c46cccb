//! The paper's answer template: the symbols of the term that a call has in each column of a
//! store. It turns bindings into rows, and rows into bindings.

use crate::arena::{Pool, Span, work};
use crate::error::Result;
use crate::term::{self, Goal, Shape, Style, Symbols, Term, Terms, all_ground, matches};

#[derive(Clone, Copy)]
pub(super) struct Template<'a> {
    symbols: &'a [Term],
    variables: u32,
}

impl<'a> Template<'a> {
    /// For a call that is an instance of `spine`.
    pub(super) fn of(
        terms: &Terms,
        spine: &[Term],
        Goal { call, variables }: Goal,
        symbols: &'a mut Symbols,
    ) -> Result<Self> {
        // The usual spine is the distinct variables.
        if spine.len() == call.len() && (0..).zip(spine).all(|(nth, &it)| it == Term::variable(nth))
        {
            terms.append_symbols(call, symbols)?;
        } else {
            assert!(matches(terms, spine, call, symbols)?, "a store's spine subsumes its subgoals");
        }
        Ok(Self { symbols, variables })
    }

    /// The same call's template under a wider spine, in which the old columns are `columns`.
    pub(super) fn widened<'s>(
        self,
        terms: &mut Terms,
        columns: &[Term],
        symbols: &'s mut Symbols,
    ) -> Result<Template<'s>> {
        let mut tuple = Symbols::new();
        term::substitute(terms, columns, self.symbols, &mut tuple)?;
        term::canonical(terms, &mut tuple)?;
        terms.append_symbols(&tuple, symbols)?;
        Ok(Template { symbols, variables: self.variables })
    }

    pub(super) fn symbols(self) -> &'a [Term] {
        self.symbols
    }

    pub(super) fn variables(self) -> usize {
        self.variables as usize
    }

    pub(super) fn is_ground(self) -> bool {
        self.variables == 0
    }

    /// Whether each of so many columns is a variable or ground.
    pub(super) fn is_flat(self, width: usize) -> bool {
        self.symbols.len() == width
    }

    pub(super) fn key(self, terms: &Terms) -> Result<Symbols> {
        let mut key = Symbols::new();
        Shape::split(terms, self.symbols, &mut Symbols::new(), &mut key)?;
        Ok(key)
    }

    /// The row that some bindings are.
    #[inline]
    pub(super) fn instantiate(
        self,
        terms: &mut Terms,
        bindings: &[Term],
        width: usize,
        row: &mut Symbols,
    ) -> Result<()> {
        if self.is_flat(width) {
            row.pad(width, Term::default())?;
            row.iter_mut().zip(self.symbols).for_each(|(term, &it)| *term = bind(it, bindings));
        } else {
            term::substitute(terms, self.symbols, bindings, row)?;
            term::canonical(terms, row)?;
        }
        if row.iter().any(|term| term.is_compound()) {
            term::check_size(terms, row, Style::Usual)?;
        }
        Ok(())
    }

    /// Unifies it with a row, and gives the symbols of the bindings.
    pub(super) fn unifies(
        self,
        terms: &Terms,
        row: &[Term],
        bindings: &mut Symbols,
    ) -> Result<bool> {
        work::count(1);
        if all_ground(row) {
            matches(terms, self.symbols, row, bindings)
        } else {
            term::unify(
                terms,
                Goal { call: self.symbols, variables: self.variables },
                row,
                bindings,
            )
        }
    }

    /// As `unifies`, for a row that is an instance of it.
    #[inline]
    pub(super) fn bindings(
        self,
        terms: &Terms,
        row: &[Term],
        bindings: &mut Symbols,
    ) -> Result<()> {
        if self.is_flat(row.len()) {
            flat_bindings(self.symbols, row, bindings)
        } else {
            matches(terms, self.symbols, row, bindings).map(drop)
        }
    }
}

/// What a column of a flat template holds in the row of some bindings.
#[inline]
pub(super) fn bind(column: Term, bindings: &[Term]) -> Term {
    column.as_variable().map_or(column, |number| bindings[number as usize])
}

/// The bindings that a flat template, or its shape, gets from a row that is an instance of it.
#[inline]
pub(super) fn flat_bindings(columns: &[Term], row: &[Term], bindings: &mut Symbols) -> Result<()> {
    bindings.clear();
    for (column, &value) in columns.iter().zip(row) {
        if column.as_variable() == Some(bindings.len() as u32) {
            bindings.push(value)?;
        }
    }
    Ok(())
}

/// A template that is kept, with its symbols in a pool.
pub(super) struct KeptTemplate {
    symbols: Span,
    variables: u32,
    columns: u8,
}

impl KeptTemplate {
    pub(super) fn new(template: Template, pool: &mut Pool<Term>) -> Result<Self> {
        let (Template { symbols, variables }, mut columns) = (template, 0u8);
        if symbols.len() <= u8::BITS as usize && !symbols.iter().any(|term| term.is_functor()) {
            for (column, term) in symbols.iter().enumerate() {
                columns |= u8::from(term.as_variable() == Some(columns.count_ones())) << column;
            }
        }
        Ok(Self { symbols: pool.add(symbols)?, variables, columns })
    }

    pub(super) fn get<'a>(&self, pool: &'a Pool<Term>) -> Template<'a> {
        Template { symbols: pool.list(self.symbols), variables: self.variables }
    }

    /// If it is flat and narrow: the columns where a variable first occurs, a bit each. Otherwise 0.
    pub(super) fn columns(&self) -> u8 {
        self.columns
    }

    pub(super) fn replace(&mut self, new: Self, pool: &mut Pool<Term>) {
        std::mem::replace(self, new).discard(pool);
    }

    pub(super) fn discard(self, pool: &mut Pool<Term>) {
        pool.discard(self.symbols);
    }
}
