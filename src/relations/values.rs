//! A program's values as words. An integer is its own word, and any other value is numbered.

use crate::api::{Hooks, Symbol, Value};
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use std::any::{Any, TypeId};
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash};

/// What can be a key or a value. Rules get clones, so prefer `Rc<str>` to a long `String`.
pub trait Data: Clone + Eq + Hash + 'static {}

impl<T: Clone + Eq + Hash + 'static> Data for T {}

/// Wide enough for `i64` and `u64` alike.
pub(super) type Word = i128;

/// A word above `i64::MAX` is an atom.
#[inline]
pub(super) fn symbol(word: Word) -> Symbol<'static> {
    i64::try_from(word).map_or(Value::Atom(word as u64), Value::Integer).into()
}

#[inline]
pub(super) fn word_of(symbol: &Symbol) -> Word {
    match symbol.value() {
        Value::Integer(integer) => integer.into(),
        Value::Atom(key) => key.into(),
        _ => unreachable!("a relation holds only words"),
    }
}

/// Orders symbols as their words.
pub(super) struct ByWord;

impl Hooks for ByWord {
    fn compare(&self, left: Symbol, right: Symbol) -> Option<Ordering> {
        Some(word_of(&left).cmp(&word_of(&right)))
    }
}

// The compiler decides each of these tests of a type, so only one arm is left.
macro_rules! integers {
    ($($integer:ty)*) => {
        pub(super) fn is_integer<T: Data>() -> bool {
            [$(TypeId::of::<$integer>()),*].contains(&TypeId::of::<T>())
        }

        #[inline(always)]
        fn as_integer(value: &dyn Any) -> Option<Word> {
            None$(.or(value.downcast_ref::<$integer>().map(|&it| it as Word)))*
        }

        #[inline(always)]
        fn from_integer<T: Data>(word: Word) -> Option<T> {
            None$(.or((&(word as $integer) as &dyn Any).downcast_ref::<T>().cloned()))*
        }
    };
}
integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

/// The values of one type, by their numbers.
struct Pool<T> {
    values: Vec<T>,
    numbers: HashTable<usize>,
}

#[derive(Default)]
pub(super) struct Values {
    pools: HashMap<TypeId, Box<dyn Any>>,
    hasher: DefaultHashBuilder,
}

impl Values {
    #[inline(always)]
    pub(super) fn word<T: Data>(&mut self, value: T) -> Word {
        as_integer(&value).unwrap_or_else(|| self.number(value) as Word)
    }

    fn number<T: Data>(&mut self, value: T) -> usize {
        let empty = || Box::new(Pool::<T> { values: vec![], numbers: HashTable::new() }) as _;
        let pool = self.pools.entry(TypeId::of::<T>()).or_insert_with(empty);
        let Pool { values, numbers } = pool.downcast_mut::<Pool<T>>().expect("its type's pool");
        let hash = self.hasher.hash_one(&value);
        if let Some(&number) = numbers.find(hash, |&number| values[number] == value) {
            return number;
        }
        values.push(value);
        *numbers
            .insert_unique(hash, values.len() - 1, |&it| self.hasher.hash_one(&values[it]))
            .get()
    }

    #[inline(always)]
    pub(super) fn get<T: Data>(&self, word: Word) -> T {
        from_integer(word).unwrap_or_else(|| {
            let pool = self.pools[&TypeId::of::<T>()].downcast_ref::<Pool<T>>();
            pool.expect("its type's pool").values[word as usize].clone()
        })
    }

    pub(super) fn all<T: Data>(&self, words: &[Word]) -> Vec<T> {
        words.iter().map(|&word| self.get(word)).collect()
    }
}
