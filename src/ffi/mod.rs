//! The C ABI. The doc comments here become `include/stst.h`, whose opening states the rules
//! for pointers that every function relies on.

#![allow(clippy::missing_safety_doc)]

// In the order of the header; the blank lines keep rustfmt from sorting them.
pub(crate) mod types;

pub(crate) mod boundary;

mod convert;

mod hooks;

pub(crate) mod space;

pub(crate) mod table;

pub(crate) mod schedule;

pub(crate) mod answer;

pub(crate) mod frame;

pub(crate) mod inspect;

pub(crate) mod collect;

pub(crate) mod join;

pub(crate) mod negation;

pub(crate) mod changing;

pub(crate) mod update;

pub(crate) mod pool;

pub(crate) mod report;

pub(crate) mod codec;

pub(crate) mod file;
