BENCH_SOURCES := $(wildcard bench/*.c)

build/stst-bench: $(BENCH_SOURCES) bench/bench.h $(HEADERS) $(LIBRARY)
	$(COMPILE) -pthread $(BENCH_SOURCES) -o $@ $(LINK_STST)
