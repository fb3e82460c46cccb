//! The source of every random decision: a seed, or the bytes of a fuzzer's input.

pub(crate) struct Choices<'a> {
    state: u64,
    /// If set, decisions come from here, and are 0 once it is used up.
    bytes: Option<&'a [u8]>,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(seed: u64, bytes: Option<&'a [u8]>) -> Self {
        Self { state: seed, bytes }
    }

    pub(crate) fn exhausted(&self) -> bool {
        self.bytes.is_some_and(<[u8]>::is_empty)
    }

    /// A seeded source for bulk data, which then costs a fuzzer two bytes.
    pub(crate) fn fork(&mut self) -> Choices<'static> {
        Choices::new(self.below(1 << 16) as u64, None)
    }

    pub(crate) fn below(&mut self, end: usize) -> usize {
        let Some(bytes) = &mut self.bytes else { return (self.split_mix() % end as u64) as usize };
        let wanted = (usize::BITS - (end - 1).leading_zeros()).div_ceil(8) as usize;
        let (taken, rest) = bytes.split_at(wanted.min(bytes.len()));
        *bytes = rest;
        taken.iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte)) % end
    }

    /// False on exhausted input, so that whatever recurs on true comes to an end.
    pub(crate) fn percent(&mut self, chance: usize) -> bool {
        self.below(100) + chance >= 100
    }

    pub(crate) fn pick<'b, T>(&mut self, items: &'b [T]) -> Option<&'b T> {
        if items.is_empty() { None } else { Some(&items[self.below(items.len())]) }
    }

    pub(crate) fn one_of<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.below(N)]
    }

    fn split_mix(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
