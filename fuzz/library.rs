// The checks need the library's test hooks, so each target compiles its modules in.

#[path = "../src/answers/mod.rs"]
mod answers;
#[allow(dead_code, unused_imports, reason = "each target uses a part of it")]
#[path = "../src/api/mod.rs"]
mod api;
#[path = "../src/arena/mod.rs"]
mod arena;
#[path = "../src/depend/mod.rs"]
mod depend;
#[path = "../src/error.rs"]
mod error;
#[allow(dead_code, reason = "each target uses a part of it")]
#[path = "../src/ffi/mod.rs"]
mod ffi;
#[path = "../src/frozen/mod.rs"]
mod frozen;
#[allow(dead_code, reason = "each target uses a part of it")]
#[path = "../src/handle.rs"]
mod handle;
#[path = "../src/index/mod.rs"]
mod index;
#[path = "../src/inspect/mod.rs"]
mod inspect;
#[path = "../src/schedule/mod.rs"]
mod schedule;
#[path = "../src/space/mod.rs"]
mod space;
#[path = "../src/subgoal/mod.rs"]
mod subgoal;
#[allow(dead_code, unused_imports, reason = "each target uses a part of it")]
#[path = "../src/tests/support/mod.rs"]
mod support;
#[path = "../src/table/mod.rs"]
mod table;
#[allow(dead_code, reason = "each target uses a part of it")]
#[path = "../src/term/mod.rs"]
mod term;
#[allow(unused_imports, reason = "a limit is there for the header")]
#[path = "../src/trie/mod.rs"]
mod trie;
