//! The constants of the format. docs/files.md describes it; nothing here may ever change.

pub(super) const MAGIC: [u8; 8] = *b"\x89STST\r\n\x1a";
pub(super) const VERSION: u32 = 1;
pub(super) const HEADER_BYTES: usize = 32;
/// The bytes that one checksum covers.
pub(super) const BLOCK: usize = 4096;

/// What follows the magic number.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) version: u32,
    /// Where the arrays end and the checksums start.
    pub(super) end: u64,
    pub(super) root: u64,
}

impl Header {
    pub(super) fn to_bytes(self) -> [u8; HEADER_BYTES] {
        let mut bytes = [0; HEADER_BYTES];
        bytes[..8].copy_from_slice(&MAGIC);
        bytes[8..12].copy_from_slice(&self.version.to_le_bytes());
        bytes[12..20].copy_from_slice(&self.end.to_le_bytes());
        bytes[20..28].copy_from_slice(&self.root.to_le_bytes());
        let checksum = crc32fast::hash(&bytes[..28]);
        bytes[28..].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// The header is whole if `to_bytes` gives the same bytes back.
    pub(super) fn from_bytes(bytes: &[u8; HEADER_BYTES]) -> Self {
        Self {
            version: number(&bytes[8..12]) as u32,
            end: number(&bytes[12..20]),
            root: number(&bytes[20..28]),
        }
    }
}

/// Reads up to eight bytes, the lowest first.
pub(super) fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

/// After a subgoal's call come its group, its first row, its number of rows, and its flags.
pub(super) const SUBGOAL_FIELDS: usize = 4;

/// Marks a row, and flags a subgoal that has such a row.
pub(super) const UNDEFINED: u64 = 1;
/// Marks the last row of a subgoal.
pub(super) const LAST: u64 = 2;
/// Flags a subgoal that has an answer with a variable.
pub(super) const OPEN_ANSWERS: u64 = 2;

/// The most rows in a group: a cursor has room for no more.
pub(super) const MOST_ROWS: u64 = (1 << 30) - 1;

/// A term: a tag in the low three bits, and a number.
pub(super) type Word = u64;

pub(super) const INTEGER: u64 = 0;
pub(super) const SYMBOL: u64 = 1;
pub(super) const GROUND_COMPOUND: u64 = 2;
pub(super) const OPEN_COMPOUND: u64 = 3;
pub(super) const VARIABLE: u64 = 4;

pub(super) const fn word(tag: u64, number: u64) -> Word {
    number << 3 | tag
}

pub(super) const fn parts(word: Word) -> (u64, u64) {
    (word & 7, word >> 3)
}

pub(super) const fn is_ground(word: Word) -> bool {
    parts(word).0 < OPEN_COMPOUND
}

/// An integer's own word, if it fits. The sign goes last, so that small ones take few bytes.
pub(super) fn integer_word(value: i64) -> Option<Word> {
    let folded = (value << 1 ^ value >> 63) as u64;
    (folded >> 61 == 0).then_some(word(INTEGER, folded))
}

pub(super) fn integer_value(folded: u64) -> i64 {
    (folded >> 1) as i64 ^ -((folded & 1) as i64)
}

pub(super) fn hash(numbers: impl IntoIterator<Item = u64>) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    numbers.into_iter().fold(ODD, |sum, number| {
        let mixed = (sum ^ number).wrapping_mul(ODD);
        (mixed ^ mixed >> 32).wrapping_mul(ODD)
    })
}

pub(super) fn hash_words(words: &[u64]) -> u64 {
    hash(words.iter().copied())
}

pub(super) fn hash_bytes(bytes: &[u8]) -> u64 {
    hash(bytes.chunks(8).map(number))
}

/// The slots of a directory, in the order in which a hash tries them.
pub(super) fn probes(hash: u64, slots: u64) -> impl Iterator<Item = u64> {
    let first = ((u128::from(hash) * u128::from(slots)) >> 64) as u64;
    (first..slots).chain(0..first)
}
