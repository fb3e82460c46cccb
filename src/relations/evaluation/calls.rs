//! A rule's calls: making them, going on with their answers, and storing what that finds.

use super::*;
use crate::api::{
    Attempt, Calling, Cursor, Forwarded, Frame, Insertion, Read, Reader, Role, Value,
};

impl<'a> Evaluation<'a> {
    pub(super) fn call(
        &mut self,
        definitions: &[Definition<'a>],
        relation: usize,
        goal: Goal,
        rest: Continuation<'a>,
    ) -> Outcome {
        let definition @ Definition { table, facts, .. } = &definitions[relation];
        let (arguments, arity) = goal.arguments(definition, &mut self.values);
        let arguments = &arguments[..arity];
        let engine = &mut self.engine;
        if !engine.is_running(rest.owner.generator())? {
            return Ok(());
        }
        if matches!(rest.owner, Owner::Update { .. })
            && !rest.then.collects()
            && engine.is_monotonic(*table)?
        {
            return self.suspended.add(rest, |word| engine.wait_for(*table, arguments, word));
        }
        let reader = rest.owner.generator().map_or(Reader::Query, Reader::Generator);
        if facts.is_some() {
            if self.upkeep != Upkeep::Never {
                engine.read_facts(reader, *table, Some(arguments))?;
            }
            definitions[relation].clauses[0](goal, self, definitions);
            let words = self.answers.drain(..).collect();
            return self.finish(definitions, rest, words);
        }
        let (next, first) = match engine.call_from(reader, *table, arguments, Calling::default())? {
            // By the time that it is resumed it has more to read at once.
            Attempt::Called(call) if call.role == Role::Consumer && !rest.then.collects() => {
                return self.suspend(call.cursor, rest);
            }
            Attempt::Called(call) => {
                (Step::Read { cursor: call.cursor, rest }, call.generator.map(Step::Loop))
            }
            Attempt::Refresh(call) => {
                (Step::Call { relation, goal, rest }, call.generator.map(Step::Loop))
            }
            Attempt::Update => (Step::Call { relation, goal, rest }, Some(Step::Updates)),
        };
        self.steps.push(next);
        self.steps.extend(first);
        Ok(())
    }

    /// Gives a continuation the answers that are there, and suspends it if more may come.
    pub(super) fn read(
        &mut self,
        definitions: &[Definition<'a>],
        mut cursor: Cursor,
        rest: Continuation<'a>,
    ) -> Outcome {
        if rest.then.collects() {
            self.words.clear();
            while self.fetch(&mut cursor)?.ok_or(Fault::NotStratified)? {}
            let words = take(&mut self.words);
            return self.finish(definitions, rest, words);
        }
        if self.feed(definitions, &mut cursor, &rest)? {
            self.suspend(cursor, rest)
        } else {
            Ok(())
        }
    }

    fn suspend(&mut self, cursor: Cursor, rest: Continuation<'a>) -> Outcome {
        let owner = rest.owner.generator();
        self.suspended.add(rest, |word| Ok(self.engine.suspend(owner, cursor, word)?.is_some()))
    }

    /// Adds some answers to `words`, and says whether it did. `None` if the reader must wait.
    #[inline]
    fn fetch(&mut self, cursor: &mut Cursor) -> Outcome<Option<bool>> {
        Ok(match self.engine.read(cursor, u32::MAX, &mut self.buffer)? {
            Read::Answers { symbols, .. } => {
                self.words.extend(symbols.iter().map(keep));
                Some(true)
            }
            Read::Conditional(_) => unreachable!("no call is negated"),
            Read::Wait => None,
            Read::Done => Some(false),
        })
    }

    /// Runs a continuation with each unread answer, and says whether it must wait for more.
    pub(super) fn feed(
        &mut self,
        definitions: &[Definition<'a>],
        cursor: &mut Cursor,
        rest: &Continuation<'a>,
    ) -> Outcome<bool> {
        if let (Then::Include, Owner::Subgoal { frame, relation, .. }) = (&rest.then, rest.owner)
            && definitions[relation as usize].join.is_none()
        {
            let pattern = [Value::Variable(0).into(); 2];
            loop {
                match self.engine.forward(cursor, frame, &pattern)? {
                    Forwarded::Paused => {}
                    end => return Ok(end == Forwarded::Wait),
                }
            }
        }
        loop {
            self.words.clear();
            match self.fetch(cursor)? {
                Some(true) => self.resume(definitions, rest)?,
                end => return Ok(end.is_none()),
            }
        }
    }

    /// Runs a continuation with the answers in `words`.
    #[inline]
    pub(super) fn resume(
        &mut self,
        definitions: &[Definition<'a>],
        rest: &Continuation<'a>,
    ) -> Outcome {
        let words = take(&mut self.words);
        self.owner = rest.owner;
        match &rest.then {
            Then::Each(then) => then(&words, self, definitions),
            _ => self.answers.extend(&words),
        }
        self.words = words;
        self.insert_answers(definitions)
    }

    /// Runs a continuation with all its answers.
    fn finish(
        &mut self,
        definitions: &[Definition<'a>],
        rest: Continuation<'a>,
        words: Vec<Word>,
    ) -> Outcome {
        let Then::Collect(then) = rest.then else {
            self.words = words;
            return self.resume(definitions, &rest);
        };
        self.owner = rest.owner;
        then(words, self, definitions);
        self.insert_answers(definitions)
    }

    pub(super) fn run_clauses(
        &mut self,
        definitions: &[Definition<'a>],
        relation: u64,
        goal: Goal,
    ) -> Outcome {
        definitions[relation as usize]
            .clauses
            .iter()
            .for_each(|clause| clause(goal, self, definitions));
        self.insert_answers(definitions)
    }

    /// Stores what the rule that has just run found.
    #[inline]
    fn insert_answers(&mut self, definitions: &[Definition<'a>]) -> Outcome {
        let Self { engine, answers, values, buffer, .. } = self;
        let (frame, relation, width) = match self.owner {
            Owner::Subgoal { frame, relation, width, .. } if !answers.is_empty() => {
                (frame, relation, width)
            }
            Owner::Update { relation } => (Frame::update(), relation, 1),
            _ => return Ok(()),
        };
        let (join, derives) = (&definitions[relation as usize].join, frame == Frame::update());
        if join.is_none() && !derives {
            engine.insert_many(frame, answers, answers.len() / width as usize)?;
            answers.clear();
        }
        for answer in answers.chunks(1) {
            let insertion =
                if derives { engine.derive(answer) } else { engine.insert(frame, answer) };
            if let (Insertion::Join, Some(join)) = (insertion?, join)
                && let Some([present]) = engine.present_answer(frame, answer, buffer)?
            {
                let joined = join(keep(present), answer[0], values);
                engine.insert_joined(frame, &[joined])?;
            }
        }
        answers.clear();
        Ok(())
    }
}
