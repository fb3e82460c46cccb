FUZZ_SECONDS ?= 900

.PHONY: fuzz fuzz-file lint-fuzz
LINTS += lint-fuzz

fuzz: ## Fuzz sequences of ABI calls for FUZZ_SECONDS (needs cargo-fuzz and a nightly toolchain)
	$(CARGO) +nightly fuzz run --debug-assertions -O calls -- \
	  -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -len_control=0 -timeout=60

fuzz-file: ## Fuzz the reader of saved tables likewise, starting from the file of version 1
	mkdir -p fuzz/corpus/file && cp c_tests/version1.stst fuzz/corpus/file/
	$(CARGO) +nightly fuzz run --debug-assertions -O file -- \
	  -max_total_time=$(FUZZ_SECONDS) -max_len=12000 -timeout=60 -malloc_limit_mb=256

lint-fuzz:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	$(CARGO) clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings
