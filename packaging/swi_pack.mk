# What SWI-Prolog's pack_install runs: `make`, `make check` and `make install`. A pack is used where it
# was built, from its folder prolog/.

.DEFAULT_GOAL := swi-pack
.PHONY: swi-pack check install

swi-pack: swi
	rm -rf prolog
	cp -R build/swi prolog

check: swi-pack
	$(SWIPL) -f none --no-packs --on-error=status -p library=prolog -g main -t halt packaging/swi_check.pl

install: swi-pack
