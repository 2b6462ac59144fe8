# `make test`, the `test-` targets and the fuzzers, which docs/testing.md describes.
DRIVERS ?= pocl rusticl intel oclgrind
SCHEDULERS ?= parallel slurm
FUZZ_SECONDS ?= 600

ifeq ($(SANITIZE),1)
# The plain build's, since the kernels are the same.
TEST_CACHE ?= build/test-cache
# A finding must not pass for the program's own exit code 1. The leak check misreads the size of a
# driver's thread-local storage, and then crashes, unless it is told to leave that alone.
export ASAN_OPTIONS := exitcode=99:intercept_tls_get_addr=0
export UBSAN_OPTIONS := exitcode=99:print_stacktrace=1
export LSAN_OPTIONS := suppressions=$(CURDIR)/tests/support/driver_leaks.txt:print_suppressions=0
endif
TEST_CACHE ?= $(BUILD)/test-cache

SUPPORT_SOURCES := $(wildcard tests/support/*.c)
DATA_TEST_SOURCES := $(wildcard tests/data/test_*.c)
TEST_SOURCES := $(filter-out $(DATA_TEST_SOURCES) $(SUPPORT_SOURCES),$(wildcard tests/*/test_*.c))
FUZZ_SOURCES := $(wildcard tests/fuzz/fuzz_*.c)
TEST_SOURCES += $(FUZZ_SOURCES)

COMMANDS := $(BUILD)/tests/libcommands.a
SUPPORT := $(BUILD)/tests/libsupport.a
TESTS := $(TEST_SOURCES:%.c=$(BUILD)/%)
DATA_TESTS := $(DATA_TEST_SOURCES:%.c=$(BUILD)/%)
DRIVER_TEST := $(BUILD)/tests/selftest/across_drivers
FUZZERS := $(FUZZ_SOURCES:%.c=$(BUILD)/%)

TEST_ENV = MIXLIGHT=$(abspath $(BUILD)/mixlight) XDG_CACHE_HOME=$(abspath $(TEST_CACHE))
RUN_TESTS = $(TEST_ENV) scripts/run-tests.sh $(JOBS)
programs = $(patsubst %.c,$(BUILD)/%,$(call picked,$(1)))
FUZZ_PROGRAMS := $(patsubst %.c,$(BUILD)/fuzz/%,$(call picked,$(FUZZ_SOURCES)))

.PHONY: test test-data test-oclgrind test-devices test-cluster test-install fuzzers fuzz

$(SUPPORT): $(call objects,$(SUPPORT_SOURCES))
$(COMMANDS): $(COMMAND_OBJECTS)
$(SUPPORT) $(COMMANDS):
	@$(ARCHIVE)

$(BUILD)/tests/%.o: PROJECT_FLAGS += -Itests
$(TESTS) $(DATA_TESTS) $(DRIVER_TEST): %: %.o $(SUPPORT) $(COMMANDS) $(LIBRARY)
	@$(LINK) $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(LDLIBS)
$(BUILD)/tests/cli/test_write_faults: LDLIBS += \
	-Wl,--wrap=open,--wrap=write,--wrap=close,--wrap=rename,--wrap=mkdir,--wrap=fsetxattr
# Without libFuzzer, a fuzz target is a test that replays its seeds.
ifneq ($(findstring -fsanitize=fuzzer,$(CFLAGS)),)
$(FUZZERS): LDLIBS += -fsanitize=fuzzer
else
$(FUZZERS): $(BUILD)/tests/fuzz/replay.o
endif

test:
	@$(INSTALL_PACKAGES) build driver test
	@$(MAKE) $(IN_PARALLEL) all $(call programs,$(TEST_SOURCES))
	@$(RUN_TESTS) $(call programs,$(TEST_SOURCES))

test-data:
	@test -d "$(DATA)" || { echo "Name the data's folder: make test-data DATA=folder" >&2; exit 2; }
	@$(INSTALL_PACKAGES) build driver test
	@$(MAKE) $(IN_PARALLEL) all $(call programs,$(DATA_TEST_SOURCES))
	@MIXLIGHT_DATA="$$(realpath "$(DATA)")" $(RUN_TESTS) $(call programs,$(DATA_TEST_SOURCES))

test-oclgrind:
	@$(INSTALL_PACKAGES) build oclgrind
	@$(MAKE) $(IN_PARALLEL) all
	@$(TEST_ENV) scripts/run-oclgrind.sh $(JOBS) $(BUILD)/mixlight $(BUILD)/oclgrind

test-devices:
	@$(INSTALL_PACKAGES) build driver test
	@scripts/set-up-drivers.sh --folder $(BUILD)/drivers $(DRIVERS)
	@$(MAKE) $(IN_PARALLEL) all $(DRIVER_TEST)
	@$(TEST_ENV) $(DRIVER_TEST) $(DRIVERS:%=$(BUILD)/drivers/%/run)

test-cluster:
	@$(INSTALL_PACKAGES) build driver $(SCHEDULERS)
	@$(MAKE) $(IN_PARALLEL) all
	@$(TEST_ENV) tests/cluster/run.sh $(BUILD)/cluster $(SCHEDULERS)

test-install:
	@$(INSTALL_PACKAGES) build driver test install
	@$(MAKE) $(IN_PARALLEL) all
	@MAKE="$(MAKE)" $(TEST_ENV) tests/api/check-install.sh

fuzzers:
	@test -n "$(FUZZ_PROGRAMS)" || { echo "No fuzzer's path starts with $(ONLY)." >&2; exit 2; }
	@$(INSTALL_PACKAGES) build test fuzz
	@$(MAKE) $(IN_PARALLEL) BUILD=$(BUILD)/fuzz CC=clang $(FUZZ_PROGRAMS) \
		CFLAGS="-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link"

fuzz: fuzzers
	@scripts/run-fuzzers.sh $(FUZZ_SECONDS) $(BUILD)/corpus $(FUZZ_PROGRAMS)
