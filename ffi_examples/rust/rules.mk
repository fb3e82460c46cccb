RUST_EXAMPLE := --manifest-path ffi_examples/rust/Cargo.toml

.PHONY: lint-rust-example
LINTS += lint-rust-example

# `make test-crate` runs its tests, outside the checkout.
lint-rust-example:
	cp Cargo.lock ffi_examples/rust
	$(CARGO) fmt --check $(RUST_EXAMPLE)
	$(CARGO) clippy $(RUST_EXAMPLE) --target-dir $(dir $(CARGO_OUT)) --all-targets -- -D warnings
