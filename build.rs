//! Sets the shared library's soname and, with the feature `header`, writes the C header to `OUT_DIR`.

use std::env;

/// Stays 0 for as long as the ABI only grows.
const ABI_VERSION: u32 = 0;

fn main() {
    println!("cargo::rerun-if-env-changed=STST_WRITE_HEADER");
    // These also reach the libraries of crates that depend on this one.
    match env::var("CARGO_CFG_TARGET_VENDOR").as_deref() {
        _ if env::var_os("CARGO_FEATURE_C_LIBRARY").is_none() => {}
        Ok("apple") => println!(
            "cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libstst.{ABI_VERSION}.dylib"
        ),
        _ => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libstst.so.{ABI_VERSION}"),
    }
    write_header();
}

#[cfg(not(feature = "header"))]
fn write_header() {
    assert!(
        env::var_os("STST_WRITE_HEADER").is_none(),
        "writing the header needs --features header"
    );
}

#[cfg(feature = "header")]
fn write_header() {
    use std::{fs, path::PathBuf};

    for input in ["src", "cbindgen.toml"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let read = |path| fs::read_to_string(path).expect("a part of the header");
    let part = |name| env::var(format!("CARGO_PKG_VERSION_{name}")).expect("set by cargo");
    let mut config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml");
    config.header = Some(read("src/ffi/header/model.h").trim_end().to_owned());
    config.after_includes = Some(format!(
        "\n#define STST_VERSION_MAJOR {}\n#define STST_VERSION_MINOR {}\n#define STST_VERSION_PATCH {}\n{}",
        part("MAJOR"),
        part("MINOR"),
        part("PATCH"),
        read("src/ffi/header/version.h").trim_end(),
    ));
    config.trailer = Some(read("src/ffi/header/tokens.h").trim_end().to_owned());

    let header = PathBuf::from(env::var("OUT_DIR").expect("set by cargo")).join("stst.h");
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/lib.rs")
        .generate()
        .expect("cbindgen reads the crate")
        .write_to_file(&header);
    if let Ok(copy) = env::var("STST_WRITE_HEADER") {
        fs::copy(&header, copy).expect("a writable header");
    }
}
