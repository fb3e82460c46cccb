LUAJIT ?= luajit

.PHONY: test-luajit
TESTS += test-luajit

ifneq ($(shell command -v $(LUAJIT)),)
test-luajit: $(LIBRARY)
	test "$$($(LUAJIT) ffi_examples/luajit/flights.lua Faro)" = "Funchal Horta Lisbon Porto"
	$(LUAJIT) ffi_examples/luajit/test_stst.lua
	$(LUAJIT) ffi_examples/luajit/test_unloading.lua
else
test-luajit:
	@$(call skip,the LuaJIT example,luajit)
endif
