//! Compiles the library as its tests do, with the injection of allocation failures.

fn main() {
    println!("cargo::rustc-cfg=test");
    println!("cargo::rerun-if-changed=build.rs");
}
