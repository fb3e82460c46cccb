//! Adding answers to a list of any kind. The paper's algorithm is in `stst/subscription/`.

use super::stst::Subscriber;
use super::*;
use crate::arena::Stack;
use crate::term::same;

impl Insertion {
    pub(crate) fn of(new: bool) -> Self {
        if new { Self::New } else { Self::Repeated }
    }
}

/// Inserts an answer for a subgoal that reads a store, and says whether it is new.
#[inline(never)]
pub(super) fn into_store(
    subscriber: &mut Subscriber,
    bindings: &[Term],
    counts: &mut Counts,
    context: &mut Context,
) -> Result<bool> {
    match bindings {
        [] => subscriber.insert_ground(counts, context).map(|()| true),
        _ => subscriber.stst_insert_answer(bindings, counts, context),
    }
}

/// Whether a trie is to be packed before it takes an answer. So few take less room in a trie.
fn is_outgrown(trie: &AnswerTrie, bindings: &[Term]) -> bool {
    bindings.iter().any(|term| term.is_open_compound()) && trie.len() >= 16
}

impl Answers {
    /// Inserts a true answer; for a packed list it may be symbols. `alone` is as in `Subscriber`,
    /// and `joined` says that the host has joined its lattice arguments.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        (alone, joined): (bool, bool),
        context: &mut Context,
    ) -> Result<Insertion> {
        let new = match list {
            List::Own(index) if !is_outgrown(&self.tries[*index], bindings) => {
                self.tries[*index].insert(bindings)?
            }
            List::Empty if bindings.len() <= 2 => {
                let term = |nth| bindings.get(nth).copied().unwrap_or_default();
                *list = List::Single([term(0), term(1)]);
                true
            }
            List::Subscribed(index) => {
                let (mut it, counts) = (self.stores.subscriber(*index, alone), &mut self.counts);
                if context.terms.are_single(bindings)
                    && let Some(new) = it.insert_plain(bindings, counts, context)?
                {
                    return Ok(Insertion::of(new));
                }
                return into_store(&mut it, bindings, counts, context).map(Insertion::of);
            }
            List::Best(best) => {
                let before = best.len();
                let insertion = best.insert(context.terms, bindings[0], joined)?;
                self.counts.count_moded(insertion, before, best.len());
                return Ok(insertion);
            }
            _ => return self.insert_otherwise(list, bindings, joined, context.terms),
        };
        self.counts.count_in_order(new.into(), 1);
        Ok(Insertion::of(new))
    }

    #[inline(never)]
    fn insert_otherwise(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        joined: bool,
        terms: &mut Terms,
    ) -> Result<Insertion> {
        list.intern(terms)?;
        let new = match *list {
            List::Moded(index) => {
                let aggregate = &mut self.aggregates[index];
                let (before, insertion) =
                    (aggregate.len(), aggregate.insert(terms, bindings, joined)?);
                self.counts.count_moded(insertion, before, aggregate.len());
                return Ok(insertion);
            }
            List::Conditional(_) => return self.insert_conditional(list, bindings, &[], terms),
            List::Packed(index) => self.packed[index].insert(terms, bindings)?,
            List::Single(only) if same(&only[..bindings.len()], bindings) => false,
            List::Own(index) => {
                let mut packed = Packed::new(&self.heap);
                self.tries[index].rows().try_for_each(|row| packed.insert(terms, row).map(drop))?;
                let new = packed.insert(terms, bindings)?;
                *list = List::Packed(self.packed.insert(packed)?);
                self.tries.remove(index);
                new
            }
            _ => {
                let mut trie = self.to_trie(*list, bindings.len() as u32, terms, &self.heap)?;
                trie.insert(bindings)?;
                *list = List::Own(self.tries.insert(trie)?);
                true
            }
        };
        self.counts.count_in_order(new.into(), 1);
        Ok(Insertion::of(new))
    }

    /// As `Packed::insert_tokens`.
    #[inline]
    pub(crate) fn insert_packed(
        &mut self,
        index: PackedIndex,
        (tokens, variables): (&[Token], usize),
        terms: &mut Terms,
    ) -> Result<Option<Insertion>> {
        let new = self.packed[index].insert_tokens(terms, tokens, variables)?;
        Ok(new.inspect(|&new| self.counts.count_in_order(new.into(), 1)).map(Insertion::of))
    }

    /// The short cut of `insert` for a first answer that is one wide number, if it is.
    #[inline]
    pub(crate) fn insert_number(&mut self, list: &mut List, token: &Token) -> bool {
        let number = token.size == 0 && matches!(token.kind, STST_INTEGER | STST_FLOAT);
        let applies = matches!(list, List::Empty) && number && Term::small(token).is_none();
        if applies {
            *list = List::of_number(token);
            self.counts.count_in_order(1, 1);
        }
        applies
    }

    /// Whether `insert_in_order` applies.
    pub(crate) fn is_in_order(&mut self, list: List) -> bool {
        match list {
            List::Own(_) => true,
            List::Subscribed(index) => self.stores.subscriber(index, false).is_in_order(),
            _ => false,
        }
    }

    /// As `insert` for many ground answers, end to end, which it may overwrite.
    pub(crate) fn insert_in_order(
        &mut self,
        list: List,
        answers: &mut [Term],
        context: &mut Context,
    ) -> Result<()> {
        match list {
            List::Subscribed(index) => self.stores.subscriber(index, false).insert_in_order(
                answers,
                &mut self.counts,
                context,
            ),
            List::Own(index) => {
                let trie = &mut self.tries[index];
                let (before, offered) = (trie.len(), answers.len() / trie.width());
                let outcome = trie.insert_all(answers);
                self.counts.count_in_order(trie.len() - before, offered as u32);
                outcome
            }
            _ => unreachable!("the list is in order"),
        }
    }

    /// Inserts an answer with its delays, and makes the list a conditional one if it is not.
    pub(crate) fn insert_conditional(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        delays: &[u64],
        terms: &mut Terms,
    ) -> Result<Insertion> {
        let index = match *list {
            List::Conditional(index) => index,
            _ => self.make_conditional(list, bindings.len(), terms)?,
        };
        let new = self.conditionals[index].insert(bindings, delays)?;
        self.counts.count_in_order(new.into(), 1);
        if bindings.is_empty() && delays.is_empty() {
            self.simplify_ground(list);
            return Ok(Insertion::New);
        }
        Ok(Insertion::of(new))
    }

    /// A list of the answers that `next` gives, each with whether it is undefined.
    pub(crate) fn settled_list(
        &mut self,
        variables: u32,
        mut next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
        terms: &mut Terms,
    ) -> Result<List> {
        /// Stands for the delays of an undefined answer. It is no handle.
        const LOST_DELAYS: [u64; 1] = [0];
        let (mut list, mut bindings) = (List::Empty, Symbols::new());
        let mut fill = || {
            while let Some(undefined) = next(terms, &mut bindings)? {
                let delays = &LOST_DELAYS[..usize::from(undefined)];
                self.insert_conditional(&mut list, &bindings, delays, terms)?;
            }
            let Some(conditional) = self.conditional(list) else { return Ok(()) };
            let mut answers = Stack::<Truth>::of(conditional.truths())?;
            let unsettled = answers.iter_mut().filter(|it| **it == Truth::Unsettled);
            unsettled.for_each(|it| *it = Truth::Undefined);
            let mut literals = Stack::<Truth>::new();
            literals.pad(conditional.clauses().count(), Truth::False)?;
            self.settle(&mut list, variables, (&answers, &literals));
            Ok(())
        };
        fill().inspect_err(|_| self.remove(list)).map(|()| list)
    }

    /// The true answers keep their positions.
    fn make_conditional(
        &mut self,
        list: &mut List,
        width: usize,
        terms: &mut Terms,
    ) -> Result<ConditionalIndex> {
        list.intern(terms)?;
        let (mut conditional, mut bindings) = (Conditional::new(width, &self.heap), Symbols::new());
        let count = self.count(*list);
        for at in 0..count {
            self.bindings(*list, width as u32, at, terms, &mut bindings)?;
            conditional.insert(&bindings, &[])?;
        }
        let index = self.conditionals.insert(conditional)?;
        match std::mem::replace(list, List::Conditional(index)) {
            shared @ List::Subscribed(_) => {
                self.finish(shared);
                self.counts.add_answers(count);
            }
            own => self.free(own),
        }
        Ok(index)
    }
}
