# Any folder here, or in a family of companions/, that holds a main.c is a program.

BUILD ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 \
	-Wundef -Wvla
LANGUAGE := -std=c17 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Icommon
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -pthread $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS)
LDLIBS += -ldl

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

PROGRAM_FOLDERS := $(patsubst %/main.c,%,$(wildcard */main.c companions/*/*/main.c))
PROGRAMS := $(addprefix $(BUILD)/bin/,$(notdir $(PROGRAM_FOLDERS)))
LIBRARY := $(BUILD)/libimsutils.a
LIBRARY_SOURCES := $(wildcard common/*/*.c common/*/*/*.c)
PRODUCT_SOURCES := $(LIBRARY_SOURCES) $(wildcard $(addsuffix /*.c,$(PROGRAM_FOLDERS)))
TEST_SOURCES := $(wildcard tests/support/*.c tests/unit/*/*.c tests/programs/*.c)
BENCH_SOURCES := $(wildcard tests/bench/*.c)
MODULE_SOURCES := $(wildcard tests/modules/*.c examples/exits/*.c)
MODULES := $(patsubst %.c,$(BUILD)/modules/%.so,$(notdir $(MODULE_SOURCES)))
ALL_SOURCES := $(PRODUCT_SOURCES) $(TEST_SOURCES) $(BENCH_SOURCES) $(MODULE_SOURCES) \
	$(wildcard examples/programs/*.c examples/tolls/*.c)
ALL_HEADERS := $(wildcard common/*/*.h common/*/*/*.h tests/*/*.h \
	$(addsuffix /*.h,$(PROGRAM_FOLDERS)))
SCRIPTS := .ci/run $(wildcard packaging/*sh  examples/*.sh examples/*/*.sh tests/*.sh tests/*/*.sh \
	tests/fixtures/*/*.sh)
MAN_PAGES := $(wildcard docs/*.7 $(addsuffix /*.1,$(PROGRAM_FOLDERS)))

.PHONY: all demo deps test test-faults test-sanitized test-threads test-install test-big-endian \
	coverage bench lint lint-format lint-types lint-layers lint-scripts lint-manual lint-tidy format clean
.DELETE_ON_ERROR:

all: $(LIBRARY) $(PROGRAMS)

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(if $(filter tests/%,$<),-Itests $(TEST_CFLAGS)) -MMD -MP -c $< -o $@

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES))
	@rm -f $@
	$(AR) qcs $@ $^

define program_rule
$(BUILD)/bin/$(notdir $(1)): $(call objects,$(wildcard $(1)/*.c)) $(LIBRARY)
	@mkdir -p $$(@D)
	$$(LINK) $$(PROGRAM_LDFLAGS) $$^ $$(LDLIBS) -o $$@
endef
$(foreach folder,$(PROGRAM_FOLDERS),$(eval $(call program_rule,$(folder))))

# The programs that dfsrrc00 loads call back into it.
$(BUILD)/bin/dfsrrc00: LDLIBS += -Wl,--dynamic-list=companions/calls/dfsrrc00/exports.list

include packaging/install.mk

# The demonstration

demo: all
	@rm -rf $(BUILD)/demo
	@PATH="$(abspath $(BUILD))/bin:$$PATH" sh examples/library/job.sh $(BUILD)/demo

# Tests

deps:
	@sh tests/install-packages.sh criterion

vpath %.c tests/modules examples/exits

# Built without CFLAGS: a preloaded or loaded object must not bring a sanitizer of its own.
$(BUILD)/modules/%.so: %.c tests/modules/trace.h common/include/ims_exits.h common/include/ims.h
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) -iquote common/include $(WARNINGS) -O2 -fPIC -shared $< -ldl -o $@

# In `make -j deps test`, Criterion has to arrive before the tests are compiled.
$(call objects,$(TEST_SOURCES)): | $(filter deps,$(MAKECMDGOALS))

$(BUILD)/tests/run: $(call objects,$(TEST_SOURCES)) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ -lcriterion $(LDLIBS) -o $@

# Each commit tries another sample of the faults.
TEST_SEED ?= $(shell git rev-parse --short=8 HEAD 2>/dev/null || echo 0)

test: all $(BUILD)/tests/run $(MODULES)
	@echo "The faults are sampled with TEST_SEED=$(TEST_SEED)"
	TEST_SEED=$(TEST_SEED) TEST_BUILD="$(abspath $(BUILD))" TEST_SOURCE="$(CURDIR)" $(BUILD)/tests/run $(TESTFLAGS)

# The tests start thousands of programs, which start faster at a fixed address and with static
# runtimes. Those are clang's default, so set this empty for it.
STATIC_SANITIZERS ?= -no-pie -static-libasan -static-libubsan

test-faults:
	TEST_ALL=1 $(MAKE) test

# The tests' own code is left uninstrumented, to build and run faster.
test-sanitized:
	$(MAKE) BUILD=$(BUILD)/sanitized test PROGRAM_LDFLAGS="$(STATIC_SANITIZERS)" \
		CFLAGS="-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all" \
		TEST_CFLAGS="-fno-sanitize=all -DSANITIZED"

test-install: all
	+sh tests/installation.sh $(BUILD)

test-big-endian: all
	$(MAKE) BUILD=$(BUILD)/s390x CC=s390x-linux-gnu-gcc AR=s390x-linux-gnu-ar CFLAGS="-O1 -Werror"
	sh tests/big-endian.sh $(BUILD) $(BUILD)/s390x

coverage:
	rm -f $(patsubst %.c,$(BUILD)/coverage/obj/%.gcda,$(ALL_SOURCES))
	$(MAKE) BUILD=$(BUILD)/coverage test CFLAGS="-O0 --coverage" TEST_CFLAGS=-DCOVERAGE
	@sh tests/coverage.sh $(BUILD)/coverage

$(BUILD)/tests/bench:  $(call objects,$(BENCH_SOURCES)) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

BENCH_DIRECTORY ?= $(BUILD)/bench

bench: all $(BUILD)/tests/bench $(BUILD)/modules/workload.so $(BUILD)/modules/journal.so
	PATH="$(abspath $(BUILD))/bin:$$PATH" MODULES="$(abspath $(BUILD))/modules" \
		$(BUILD)/tests/bench $(BENCH_DIRECTORY) $(BENCHFLAGS)

# Only steps on much data start their threads, so the benchmark is the workload.
test-threads:
	BENCH_ROUNDS=1 TSAN_OPTIONS=halt_on_error=1 setarch -R $(MAKE) BUILD=$(BUILD)/threads bench \
		CFLAGS="-O1 -g -fsanitize=thread" BENCHFLAGS="$(THREADS_BENCHFLAGS)"
THREADS_BENCHFLAGS ?= 200 reorganization related backup haldb

include tests/fuzz/fuzz.mk

# Checks of the source

lint: lint-format lint-types lint-layers  lint-scripts lint-manual lint-tidy

lint-format:
	clang-format --dry-run -Werror $(ALL_SOURCES) $(ALL_HEADERS)

lint-types:
	$(MAKE) BUILD=$(BUILD)/strict CFLAGS="-O2 -Werror" all \
		$(addprefix $(BUILD)/strict/,tests/run tests/bench)

lint-layers:
	@sh tests/layers.sh $(PRODUCT_SOURCES) $(filter-out tests/% common/base/ims%,$(ALL_HEADERS))

lint-scripts:
	shellcheck $(SCRIPTS)

lint-manual:
	mandoc -Tlint -Wwarning $(MAN_PAGES)

lint-tidy: $(patsubst %.c,$(BUILD)/tidy/%.checked,$(ALL_SOURCES))

# The bound keeps the path analysis of the whole tree to a minute or two.
TIDY_FLAGS := $(LANGUAGE) $(WARNINGS) -iquote common/include -Itests \
	-Xclang -analyzer-config -Xclang max-nodes=4000

$(BUILD)/tidy/%.checked: %.c $(ALL_HEADERS) .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(TIDY_FLAGS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

format:
	clang-format -i $(ALL_SOURCES) $(ALL_HEADERS)

clean:
	rm -rf $(BUILD)

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(ALL_SOURCES))
