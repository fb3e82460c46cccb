//! A host that passes some terms by reference, and has a delay that is undefined.

use super::choices::Choices;
use super::host::*;
use super::terms::*;
use crate::term::STST_REFERENCE;
use std::ptr;

pub(super) fn search(host: &Host, table: TableHandle, tokens: &[Token]) -> CallInfo {
    let mut info = CallInfo::default();
    succeed!(host, stst_subgoal_search(table, tokens.as_ptr(), tokens.len(), &mut info));
    info
}

pub(super) struct User {
    pub(super) host: Host,
    /// A table whose calls only serve to make references.
    lender: TableHandle,
    pub(super) undefined: Option<Token>,
}

impl User {
    pub(super) fn new(host: Host, negates: bool) -> Self {
        let lender = host.new_table(1, STST_VARIANT);
        succeed!(host, stst_configure_table(lender, STST_REFERENCES, ptr::null()));
        Self { undefined: negates.then(|| Self::paradox(&host)), host, lender }
    }

    /// Evaluates `p :- tnot(p)`.
    fn paradox(host: &Host) -> Token {
        let table = host.new_table(0, STST_VARIANT);
        let (call, mut negated, mut delay) =
            (host.call(table, &[]), CallInfo::default(), Token::default());
        loop {
            let mut task = host.next_task(call.generator);
            if task.kind == STST_RUN_CLAUSES {
                succeed!(host, stst_call_negated(table, ptr::null(), 0, &mut negated));
                succeed!(host, stst_suspend(task.generator, negated.cursor, 1, ptr::null_mut()));
            } else if task.kind == STST_RESUME {
                assert_eq!(
                    retry!(host, stst_next_answer(&mut task.consumer, &mut delay, 1, &mut 0)),
                    STST_CONDITIONAL
                );
                succeed!(host, stst_insert_answer(call.frame, &delay, 1));
            } else if task.kind == STST_COMPLETED {
                return delay;
            }
        }
    }

    pub(super) fn tokens(&self, choices: &mut Choices, tuple: &[Term]) -> Vec<Token> {
        let mut tokens = vec![];
        for term in tuple {
            let alone = std::slice::from_ref(term);
            let mut first = flatten(alone)[0];
            let Term::Compound(_, arguments) = term else {
                tokens.push(first);
                continue;
            };
            if variables(alone).is_empty() && choices.percent(40) {
                let frame = search(&self.host, self.lender, &flatten(alone)).frame;
                succeed!(self.host, stst_get_subgoal(frame, &mut first, 1, &mut 0));
                attempt!(self.host, stst_abandon(frame));
                tokens.push(first);
            } else {
                tokens.push(first);
                tokens.extend(self.tokens(choices, arguments));
            }
        }
        tokens
    }

    pub(super) fn collect(&self) {
        succeed!(self.host, stst_abolish_table(self.lender));
        succeed!(self.host, stst_collect(ptr::null(), 0));
    }

    fn spelled_out(&self, tokens: &[Token]) -> Vec<Token> {
        let each = tokens.iter().map(|token| {
            if token.kind != STST_REFERENCE {
                return vec![*token];
            }
            let (mut parts, mut length) = ([Token::default(); 4], 0);
            succeed!(
                self.host,
                stst_open_reference(token.value, parts.as_mut_ptr(), 4, &mut length)
            );
            self.spelled_out(&parts[..length])
        });
        each.flatten().collect()
    }

    /// Each answer, and whether it is undefined.
    pub(super) fn read(&self, mut cursor: CursorHandle, capacity: usize) -> Vec<(Tuple, bool)> {
        let (mut tokens, mut answers) = (vec![Token::default(); capacity], vec![]);
        loop {
            let (start, room, mut length, mut count) = (tokens.as_mut_ptr(), tokens.len(), 0, 0);
            match retry!(
                self.host,
                stst_next_answers(&mut cursor, start, room, &mut length, &mut count)
            ) {
                STST_DONE => return answers,
                STST_ERROR_BUFFER => tokens.resize(length, Token::default()),
                status => {
                    let undefined = status == STST_CONDITIONAL;
                    assert!(status == STST_OK || undefined, "{}", self.host.message());
                    let terms = self
                        .host
                        .parse(&self.spelled_out(&tokens[..length - usize::from(undefined)]));
                    let each = terms.len() / count;
                    answers.extend(
                        (0..count).map(|nth| (terms[nth * each..][..each].to_vec(), undefined)),
                    );
                }
            }
        }
    }
}
