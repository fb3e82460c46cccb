//! Adding answers to a list of any kind. The paper's algorithm is in `stst/subscription/`.

use super::stst::Subscriber;
use super::*;
use crate::term::same;

/// What comes with an answer's bindings.
#[derive(Clone, Copy)]
pub(crate) struct Offer<'a> {
    /// That of its delays together, which is not false.
    pub(crate) truth: Truth,
    pub(crate) delays: &'a [u64],
    /// Whether the host has joined its lattice arguments.
    pub(crate) joined: bool,
}

impl Offer<'_> {
    pub(crate) const TRUE: Self = Self { truth: Truth::True, delays: &[], joined: false };
}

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
    /// Inserts an answer; for a packed list it may be symbols. `alone` is as in `Subscriber`.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        offer: &Offer,
        alone: bool,
        context: &mut Context,
    ) -> Result<Insertion> {
        let new = match list {
            _ if offer.truth != Truth::True => {
                return self.insert_keyed(list, bindings, offer, context.terms);
            }
            List::Keyed(_) => return self.insert_keyed(list, bindings, offer, context.terms),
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
                let insertion = best.insert(context.terms, bindings[0], offer.joined)?;
                self.counts.count_change(insertion, before, best.len());
                return Ok(insertion);
            }
            _ => self.insert_growing(list, bindings, context.terms)?,
        };
        self.counts.count_in_order(new.into(), 1);
        Ok(Insertion::of(new))
    }

    /// Inserts into a list that is packed, or that a new answer makes one of a larger kind.
    #[inline(never)]
    fn insert_growing(&mut self, list: &mut List, new: &[Term], terms: &mut Terms) -> Result<bool> {
        list.intern(terms)?;
        match *list {
            List::Packed(index) => self.packed[index].insert(terms, new),
            List::Single(only) if same(&only[..new.len()], new) => Ok(false),
            List::Own(index) => {
                let mut packed = Packed::new(&self.heap);
                self.tries[index].rows().try_for_each(|row| packed.insert(terms, row).map(drop))?;
                let is_new = packed.insert(terms, new)?;
                *list = List::Packed(self.packed.insert(packed)?);
                self.tries.remove(index);
                Ok(is_new)
            }
            _ => {
                let mut trie = self.to_trie(*list, new.len() as u32, terms, &self.heap)?;
                trie.insert(new)?;
                *list = List::Own(self.tries.insert(trie)?);
                Ok(true)
            }
        }
    }

    #[inline(never)]
    fn insert_keyed(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        offer: &Offer,
        terms: &mut Terms,
    ) -> Result<Insertion> {
        let index = match *list {
            List::Keyed(index) => index,
            _ => self.make_keyed(list, bindings.len(), terms)?,
        };
        let keyed = &mut self.keyed[index];
        let (before, insertion) = (keyed.len(), keyed.insert(terms, bindings, offer)?);
        self.counts.count_change(insertion, before, keyed.len());
        if bindings.is_empty() && offer.truth == Truth::True {
            self.simplify_ground(list);
            return Ok(Insertion::New);
        }
        Ok(insertion)
    }

    /// The answers so far keep their positions.
    #[cold]
    fn make_keyed(
        &mut self,
        list: &mut List,
        width: usize,
        terms: &mut Terms,
    ) -> Result<KeyedIndex> {
        let mode = if let List::Best(best) = list { best.mode() } else { ArgumentMode::Index };
        let (count, end) = (self.count(*list), self.end(*list));
        let mut keyed =
            Keyed::new(std::iter::repeat_n(mode, width), false, end - count, &self.heap)?;
        let mut bindings = Symbols::new();
        for at in end - count..end {
            self.bindings(*list, width as u32, at, terms, &mut bindings)?;
            keyed.insert(terms, &bindings, &Offer::TRUE)?;
        }
        let index = self.keyed.insert(keyed)?;
        self.counts.add_answers(if list.subscription().is_some() { count } else { 0 });
        self.free(std::mem::replace(list, List::Keyed(index)));
        Ok(index)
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
    #[inline(always)]
    pub(crate) fn insert_number(&mut self, list: &mut List, token: &Token) -> bool {
        let number = token.size == 0 && matches!(token.kind, STST_INTEGER | STST_FLOAT);
        let applies = matches!(list, List::Empty) && number && Term::small(token).is_none();
        if applies {
            let bits = [token.value as u32, (token.value >> 32) as u32];
            *list = List::Number { float: token.kind == STST_FLOAT, bits };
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

    /// A list of the answers that `next` gives, each with whether it is undefined.
    pub(crate) fn settled_list(
        &mut self,
        mut next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
        context: &mut Context,
    ) -> Result<List> {
        let (mut list, mut bindings) = (List::Empty, Symbols::new());
        let mut fill = || {
            while let Some(undefined) = next(context.terms, &mut bindings)? {
                let truth = if undefined { Truth::Undefined } else { Truth::True };
                self.insert(&mut list, &bindings, &Offer { truth, ..Offer::TRUE }, false, context)?;
            }
            Ok(())
        };
        fill().inspect_err(|_| self.remove(list)).map(|()| list)
    }
}
