# `make fuzz` runs each of FUZZ_TARGETS (all, if empty) for FUZZ_SECONDS. It needs clang with
# libFuzzer. What it finds is left in $(BUILD)/fuzz/targets/NAME/.

FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?=
FUZZ_CC ?= clang
# Clang's check of pointer arithmetic objects to NULL + 0, the end of each empty array here.
FUZZ_CFLAGS := -O0 -g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize=pointer-overflow \
	-fno-sanitize-recover=all
FUZZ_SOURCES := $(wildcard tests/fuzz/*.c)
ALL_SOURCES += $(FUZZ_SOURCES)

# dfsrrc00 exists to load code, which the fuzzer forbids.
FUZZ_FOLDERS := $(filter-out companions/calls/dfsrrc00,$(PROGRAM_FOLDERS))
FUZZ_CONFINE := objcopy $(foreach call,open64 mkostemp64 mkdir rename unlink fsync dlopen execv,\
	--redefine-sym $(call)=confined_$(call))
FUZZ_REPLACED := crc32c arena_allocate arena_free interrupt_catch_signals

.PHONY: fuzz

fuzz:
	$(MAKE) BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) CFLAGS="$(FUZZ_CFLAGS)" $(BUILD)/fuzz/fuzzer
	sh tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# All programs share one executable, so each keeps its symbols to itself but for NAME_main.
define fuzz_program_rule
$(BUILD)/confined/$(notdir $(1)).o: $(call objects,$(wildcard $(1)/*.c))
	@mkdir -p $$(@D)
	$$(LD) -r $$^ -o $$@
	$$(FUZZ_CONFINE) --redefine-sym main=$(notdir $(1))_main -G $(notdir $(1))_main $$@
endef
$(foreach folder,$(FUZZ_FOLDERS),$(eval $(call fuzz_program_rule,$(folder))))

$(BUILD)/confined/library.a: $(LIBRARY)
	@mkdir -p $(@D)
	$(FUZZ_CONFINE) $(addprefix --weaken-symbol=,$(FUZZ_REPLACED)) $< $@

# The harness's own branches are no coverage.
$(call objects,$(FUZZ_SOURCES)): COMPILE += -fno-sanitize=fuzzer-no-link

$(BUILD)/fuzzer: $(call objects,$(FUZZ_SOURCES)) \
		$(patsubst %,$(BUILD)/confined/%.o,$(notdir $(FUZZ_FOLDERS))) $(BUILD)/confined/library.a
	$(LINK) -fsanitize=fuzzer -rdynamic $^ $(LDLIBS) -o $@
