//! The reader of saved tables, on files with the right checksums. The fuzzer's bytes are a file, if
//! they start like one; otherwise they choose tables to save, and how to change the file.

#![no_main]

include!("library.rs");

use support::choices::Choices;
use support::forged::{forge_and_read, read_anything, sealed};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let statuses = &mut Vec::new();
    if bytes.starts_with(b"\x89STST") {
        read_anything(&sealed(bytes.to_vec()), vec![], &mut Choices::new(0, None), statuses);
    } else {
        forge_and_read(&mut Choices::new(0, Some(bytes)), 4, statuses);
    }
});
