//! The types of handles. Each is one word, which the engine checks whenever it is used.

macro_rules! handles {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        pub struct $name(pub(crate) u64);

        impl $name {
            /// The handle that `u64::from` made these bits of. Other bits give errors when used.
            pub const fn from_bits(bits: u64) -> Self {
                Self(bits)
            }
        }

        impl From<$name> for u64 {
            fn from(handle: $name) -> Self {
                handle.0
            }
        }
    )*};
}

handles! {
    /// The table entry of a predicate. It lasts as long as its engine.
    Table,
    /// A subgoal frame: one distinct call. Abolishing makes it stale.
    Frame,
    /// A position in a call's answers. Copy it or forget it freely.
    Cursor,
    /// One run of a subgoal's clauses under the scheduler.
    Generator,
    /// A suspended reader, until it is dropped. The scheduler keeps its position.
    Consumer,
    /// A delayed literal, on which a conditional answer rests.
    Delay,
    /// A ground compound term, held by the engine.
    Reference,
    /// An open file of saved tables.
    File,
}

/// Reading through this cursor moves the position that the scheduler keeps.
impl From<Consumer> for Cursor {
    fn from(consumer: Consumer) -> Self {
        Self(consumer.0)
    }
}

/// The handle of some bits, of which 0 means none.
#[inline(always)]
pub(crate) fn unless_null<H>(handle: impl FnOnce(u64) -> H, bits: u64) -> Option<H> {
    (bits != 0).then(|| handle(bits))
}

/// The reverse of `unless_null`.
#[inline(always)]
pub(crate) fn or_null(handle: Option<impl Into<u64>>) -> u64 {
    handle.map_or(0, Into::into)
}
