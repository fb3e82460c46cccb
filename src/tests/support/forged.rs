//! Files with any content and the right checksums. Their answers mean nothing, but each must be
//! well formed, and every call must end with a status.

use super::choices::Choices;
use super::files::*;
use super::host::*;
use super::saved::{Outcomes, check_saving, loosened, most_general, tuple};
use super::terms::*;
use crate::term::STST_REFERENCE;
use std::rc::Rc;

const HEADER: usize = 32;
const BLOCK: usize = 4096;

/// Gives a file's header and arrays their right `end` and checksums.
pub(crate) fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().max(HEADER), 0);
    let end = bytes.len();
    bytes[12..20].copy_from_slice(&(end as u64).to_le_bytes());
    let checksum = crc32fast::hash(&bytes[..28]);
    bytes[28..HEADER].copy_from_slice(&checksum.to_le_bytes());
    for start in (0..end).step_by(BLOCK) {
        let checksum = crc32fast::hash(&bytes[start.max(HEADER)..end.min(start + BLOCK)]);
        bytes.extend(checksum.to_le_bytes());
    }
    bytes
}

/// Saves a table, and reads several copies of its file that have a few bytes changed.
pub(crate) fn forge_and_read(
    choices: &mut Choices,
    copies: usize,
    statuses: &mut impl Extend<Status>,
) {
    let (relation, file) = check_saving(&mut choices.fork(), 60, 30, &mut Outcomes::default());
    let whole = file.bytes();
    let end = u64::from_le_bytes(whole[12..20].try_into().unwrap()) as usize;
    for _ in 0..copies {
        let mut bytes = whole[..end].to_vec();
        for _ in 0..=choices.below(4) {
            let (at, any) = (choices.below(end), choices.below(256) as u8);
            bytes[at] = choices.one_of([
                any,
                0,
                255,
                bytes[at] ^ 1 << (any % 8),
                bytes[at].wrapping_add(8),
            ]);
        }
        let calls = (0..30).map(|_| relation.some_call(choices)).collect();
        read_anything(&sealed(bytes), calls, choices, statuses);
    }
}

/// Makes the `known` calls, others at random, and others that the answers suggest; then saves.
pub(crate) fn read_anything(
    bytes: &[u8],
    known: Vec<Tuple>,
    choices: &mut Choices,
    statuses: &mut impl Extend<Status>,
) {
    let (file, ledger) = (Temporary::holding(bytes), Rc::new(Ledger::default()));
    let host = Host::open(&ledger, false);
    let info = match file.open(&host) {
        Ok(info) => info,
        Err(status) => return statuses.extend([status]),
    };
    for index in 0..info.tables.min(8) {
        let (mode, flags) = (choices.one_of(MODES), choices.one_of([0, STST_REFERENCES]));
        let Ok((table, arity)) = attach(&host, info.file, index, mode, flags) else { continue };
        if arity > 8 {
            continue;
        }
        let mut calls: Vec<Tuple> =
            known.iter().filter(|call| call.len() == arity).cloned().collect();
        calls.extend((0..4).map(|_| tuple(choices, arity, 3, 50)));
        calls.push(most_general(arity));
        for _ in 0..80 {
            let Some(call) = calls.pop() else { break };
            let (status, answers) = read_call(&host, table, &call);
            statuses.extend([status]);
            if let Some(answer) = choices.pick(&answers) {
                calls.insert(0, loosened(choices, &instantiate(&call, answer), 40));
            }
        }
        statuses.extend(Temporary::new().save(&host, table).err());
        let abolished = tuple(choices, arity, 3, 30);
        let pattern = flatten(&abolished);
        statuses.extend([retry!(
            host,
            stst_abolish_subgoals(table, pattern.as_ptr(), pattern.len(), 0)
        )]);
    }
    drop(host);
    ledger.assert_balanced();
}

fn read_call(host: &Host, table: TableHandle, call: &[Term]) -> (Status, Vec<Tuple>) {
    let (goal, mut info, mut answers) = (flatten(call), CallInfo::default(), vec![]);
    let mut status = retry!(host, stst_subgoal_search(table, goal.as_ptr(), goal.len(), &mut info));
    if status == STST_OK && info.role == STST_GENERATOR {
        return (retry!(host, stst_abandon(info.frame)), answers);
    }
    let (mut tokens, mut length) = ([Token::default(); 100], 0);
    while matches!(status, STST_OK | STST_CONDITIONAL) && answers.len() < 50 {
        status =
            retry!(host, stst_next_answer(&mut info.cursor, tokens.as_mut_ptr(), 100, &mut length));
        if matches!(status, STST_OK | STST_CONDITIONAL) {
            let bindings = &mut tokens[..length - usize::from(status == STST_CONDITIONAL)];
            let references = bindings.iter_mut().filter(|token| token.kind == STST_REFERENCE);
            references.for_each(|token| token.kind = STST_INTEGER);
            let answer = host.parse(bindings);
            assert!(answer.len() == info.variables as usize && answer == canonical(&answer));
            answers.push(answer);
        }
    }
    (status, answers)
}
