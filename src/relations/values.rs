//! A program's values as words. An integer is its own word, and any other value is numbered.

use crate::api::{Symbol, Value};
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use std::any::{Any, TypeId};
use std::hash::{BuildHasher, Hash};

/// What can be a key or a value. Rules get clones, so prefer `Rc<str>` to a long `String`.
pub trait Data: Clone + Eq + Hash + 'static {}

impl<T: Clone + Eq + Hash + 'static> Data for T {}

/// An integer, or an atom for one above `i64::MAX`.
pub(super) type Word = Symbol<'static>;

#[inline(always)]
fn word_of(integer: i128) -> Word {
    i64::try_from(integer).map_or(Value::Atom(integer as u64), Value::Integer).into()
}

#[inline(always)]
fn bits(word: Word) -> u64 {
    word.token().value
}

/// A word that was read.
#[inline(always)]
pub(super) fn keep(symbol: &Symbol) -> Word {
    symbol.detach().expect("a relation holds only words")
}

// The compiler decides each of these tests of a type, so only one arm is left.
macro_rules! integers {
    ($($integer:ty)*) => {
        pub(super) fn is_integer<T: Data>() -> bool {
            [$(TypeId::of::<$integer>()),*].contains(&TypeId::of::<T>())
        }

        #[inline(always)]
        fn as_integer(value: &dyn Any) -> Option<i128> {
            None$(.or(value.downcast_ref::<$integer>().map(|&it| it as i128)))*
        }

        #[inline(always)]
        fn from_integer<T: Data>(word: Word) -> Option<T> {
            None$(.or((&(bits(word) as $integer) as &dyn Any).downcast_ref::<T>().cloned()))*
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
    pub(super) count: usize,
}

impl Values {
    #[inline(always)]
    pub(super) fn word<T: Data>(&mut self, value: T) -> Word {
        word_of(as_integer(&value).unwrap_or_else(|| self.number(value) as i128))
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
        self.count += 1;
        *numbers
            .insert_unique(hash, values.len() - 1, |&it| self.hasher.hash_one(&values[it]))
            .get()
    }

    #[inline(always)]
    pub(super) fn get<T: Data>(&self, word: Word) -> T {
        from_integer(word).unwrap_or_else(|| {
            let pool = self.pools[&TypeId::of::<T>()].downcast_ref::<Pool<T>>();
            pool.expect("its type's pool").values[bits(word) as usize].clone()
        })
    }

    pub(super) fn all<T: Data>(&self, words: &[Word]) -> Vec<T> {
        words.iter().map(|&word| self.get(word)).collect()
    }
}
