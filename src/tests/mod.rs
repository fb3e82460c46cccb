//! Tests that need the crate's insides. The rest are C programs in `c_tests/`.

mod header;
