//! Adding answers to a list of any kind. The paper's algorithm is in `stst/insert.rs`.

use super::*;
use crate::term::same;

impl Insertion {
    pub(crate) fn of(new: bool) -> Self {
        if new { Self::New } else { Self::Repeated }
    }
}

/// Gives an empty list its first answer, of at most two bindings.
#[inline(always)]
fn single(list: &mut List, bindings: &[Term]) -> bool {
    let term = |nth| bindings.get(nth).copied().unwrap_or_default();
    *list = List::Single([term(0), term(1)]);
    true
}

impl Answers {
    /// The short cut of `insert` for a few ground bindings, if it applies: the same steps, laid
    /// out for that number. Says whether the answer is new.
    #[inline(always)]
    pub(crate) fn insert_plain<const COUNT: usize>(
        &mut self,
        list: &mut List,
        bindings: [Term; COUNT],
        alone: bool,
        context: &mut Context,
    ) -> Result<Option<bool>> {
        let new = match *list {
            List::Own(index) => self.tries[index].insert(&bindings)?,
            List::Empty if COUNT <= 2 => single(list, &bindings),
            List::Subscribed(index) => {
                return self.stores.subscriber(index, alone).insert_plain(
                    &bindings,
                    &mut self.counts,
                    context,
                );
            }
            _ => return Ok(None),
        };
        self.counts.count_in_order(new.into(), 1);
        Ok(Some(new))
    }

    /// Inserts a true answer. `alone` is as in `Subscriber`; `joined` says that the host has
    /// joined its lattice arguments.
    #[inline(never)]
    pub(crate) fn insert(
        &mut self,
        list: &mut List,
        bindings: &[Term],
        (alone, joined): (bool, bool),
        context: &mut Context,
    ) -> Result<Insertion> {
        let new = match *list {
            List::Subscribed(index) => {
                let mut subscriber = self.stores.subscriber(index, alone);
                return Ok(Insertion::of(match bindings {
                    [] => subscriber.insert_ground(&mut self.counts, context).map(|()| true)?,
                    _ => subscriber.stst_insert_answer(bindings, &mut self.counts, context)?,
                }));
            }
            List::Own(index) => self.tries[index].insert(bindings)?,
            List::Empty if bindings.len() <= 2 => single(list, bindings),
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
        let before = self.count(*list);
        let insertion = match list {
            List::Best(best) => best.insert(terms, bindings[0], joined)?,
            List::Moded(index) => self.aggregates[*index].insert(terms, bindings, joined)?,
            List::Conditional(_) => return self.insert_conditional(list, bindings, &[], terms),
            List::Single(only) if same(&only[..bindings.len()], bindings) => Insertion::Repeated,
            _ => {
                let mut trie = self.to_trie(*list, bindings.len() as u32, terms, &self.heap)?;
                trie.insert(bindings)?;
                *list = List::Own(self.tries.insert(trie)?);
                Insertion::New
            }
        };
        if insertion != Insertion::Join {
            self.counts.count_in_order((insertion == Insertion::New).into(), 1);
        }
        self.counts
            .remove_answers(before + u32::from(insertion == Insertion::New) - self.count(*list));
        Ok(insertion)
    }

    /// The short cut of `insert` for a first answer that is one wide number, if it is.
    #[inline(always)]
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
            List::Own(trie) => drop(self.tries.remove(trie)),
            shared @ List::Subscribed(_) => {
                self.finish(shared);
                self.counts.add_answers(count);
            }
            _ => {}
        }
        Ok(index)
    }
}
