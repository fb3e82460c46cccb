//! The last level of an answer trie: a node's children as hashed blocks of 32 words, a bit each.

use crate::arena::{Cell, Pool};
use crate::error::Result;

/// A block's number and its bits. No bits mark an empty slot.
type Block = [u32; 2];

impl Cell for Block {
    fn from_word(word: u32) -> Self {
        [word, 0]
    }

    fn word(self) -> u32 {
        self[0]
    }
}

pub(crate) type Blocks = Pool<Block>;

/// A block's number has no more bits than this.
const CLASS_SHIFT: u32 = 27;

/// One block in place; or its class above the number of blocks in use, and the start of 2^class slots.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leaves(Block);

#[inline]
fn split(word: u32) -> Block {
    [word >> 5, 1 << (word & 31)]
}

/// Fibonacci hashing spreads consecutive blocks without collisions.
#[inline]
fn home(number: u32, slots: usize) -> usize {
    ((u64::from(number.wrapping_mul(0x9e37_79b9)) * slots as u64) >> 32) as usize
}

/// Sets a word's bit and says whether it is new, if its block is in its home slot.
#[inline(always)]
pub(super) fn insert_at_home(slots: &mut [Block], word: u32) -> Option<bool> {
    let [number, bit] = split(word);
    let [there, bits] = slots.get_mut(home(number, slots.len()))?;
    let before = *bits;
    (*there == number && before != 0).then(|| {
        *bits = before | bit;
        before & bit == 0
    })
}

/// The slot that holds a block, or should.
#[inline]
fn probe(slots: &[Block], number: u32) -> usize {
    let mut at = home(number, slots.len());
    while slots[at][0] != number && slots[at][1] != 0 {
        at = (at + 1) & (slots.len() - 1);
    }
    at
}

impl Leaves {
    #[inline(always)]
    fn class(self) -> u32 {
        self.0[0] >> CLASS_SHIFT
    }

    #[inline]
    pub(super) fn contains(&self, word: u32, pool: &Blocks) -> bool {
        let [number, bit] = split(word);
        let block = if self.class() == 0 {
            self.0
        } else {
            let slots = pool.block(self.0[1], self.class());
            slots[probe(slots, number)]
        };
        block[0] == number && block[1] & bit != 0
    }

    #[inline]
    pub(super) fn slots<'a>(&'a mut self, pool: &'a mut Blocks) -> &'a mut [Block] {
        match self.class() {
            0 => std::slice::from_mut(&mut self.0),
            class => pool.block_mut(self.0[1], class),
        }
    }

    /// Says whether the word is new.
    #[inline(always)]
    pub(crate) fn insert(&mut self, word: u32, pool: &mut Blocks) -> Result<bool> {
        insert_at_home(self.slots(pool), word).map_or_else(|| self.insert_away(word, pool), Ok)
    }

    #[inline(never)]
    pub(super) fn insert_away(&mut self, word: u32, pool: &mut Blocks) -> Result<bool> {
        let [number, bit] = split(word);
        if self.class() != 0 {
            let slots = pool.block_mut(self.0[1], self.class());
            let [_, bits] = &mut slots[probe(slots, number)];
            if *bits != 0 {
                return Ok(std::mem::replace(bits, *bits | bit) & bit == 0);
            }
        }
        self.add([number, bit], pool).map(|()| true)
    }

    #[inline]
    fn add(&mut self, block: Block, pool: &mut Blocks) -> Result<()> {
        if self.class() == 0 && self.0[1] == 0 {
            self.0 = block;
            return Ok(());
        }
        if self.class() == 0 || self.0[0] % (1 << CLASS_SHIFT) >= 3 << (self.class() - 2) {
            self.grow(pool)?;
        }
        self.place(block, pool);
        Ok(())
    }

    #[inline]
    fn place(&mut self, block: Block, pool: &mut Blocks) {
        let slots = pool.block_mut(self.0[1], self.class());
        slots[probe(slots, block[0])] = block;
        self.0[0] += 1;
    }

    fn grow(&mut self, pool: &mut Blocks) -> Result<()> {
        let class = (self.class() + 1).max(2);
        let old = std::mem::replace(self, Self([class << CLASS_SHIFT, pool.allocate(class)?]));
        if old.class() == 0 {
            self.place(old.0, pool);
            return Ok(());
        }
        for at in 0..1 << old.class() {
            let block = pool.block(old.0[1], old.class())[at];
            if block[1] != 0 {
                self.place(block, pool);
            }
        }
        pool.release(old.0[1], old.class());
        Ok(())
    }

    /// Each block's first possible word, and its bits.
    pub(super) fn blocks<'a>(&'a self, pool: &'a Blocks) -> impl Iterator<Item = Block> {
        let slots = match self.class() {
            0 => std::slice::from_ref(&self.0),
            class => pool.block(self.0[1], class),
        };
        slots.iter().map(|&[number, bits]| [number << 5, bits])
    }
}
