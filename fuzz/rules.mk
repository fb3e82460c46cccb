FUZZ_SECONDS ?= 900

.PHONY: fuzz lint-fuzz
LINTS += lint-fuzz

fuzz: ## Fuzz sequences of ABI calls for FUZZ_SECONDS (needs cargo-fuzz and a nightly toolchain)
	$(CARGO) +nightly fuzz run --debug-assertions -O calls -- \
	  -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -len_control=0 -timeout=60

lint-fuzz:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings
