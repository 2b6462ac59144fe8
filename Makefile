# make            builds build/mixlight and the libraries, and installs nothing
# make install    installs under PREFIX=/usr/local, staged in DESTDIR; make uninstall undoes it
# These first install the Debian or Ubuntu packages that they lack:
# make demo       renders the demo scene in the four modes into build/demo
# make test       runs the tests; ONLY="tests/bake" picks some
#                 SANITIZE=1 adds the address and undefined-behaviour sanitizers, in build/sanitize
# make test-data  runs the tests that need the third-party data in DATA=folder
# make test-oclgrind  runs the self-test on a simulator that finds invalid accesses and races
# make test-devices   sets up further OpenCL drivers and checks each; DRIVERS="rusticl" picks some
# make test-cluster   runs scripts/cluster on GNU parallel and, as root, on a Slurm of one node
# make test-install   builds and runs the example against an installed copy
# make deb        builds a Debian package into build
# make bench      times mixlight against its peers on DATA=folder; ROWS="shade frame" picks some
# make lint       checks format, C, kernels and scripts; ONLY="host/bake" picks some
# make format     formats C, kernels and Python
# make fuzzers    builds the libFuzzer targets into build/fuzz/tests/fuzz
# make fuzz       runs each for FUZZ_SECONDS of CPU time; ONLY="tests/fuzz/fuzz_obj" picks some
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
ifeq ($(SANITIZE),1)
BUILD ?= build/sanitize
TEST_CACHE ?= build/test-cache
# -Og compiles soonest, but the hottest loops are far too slow without inlining.
CFLAGS := -Og -g1 $(SANITIZERS)
HOT := selftest/reference/% bench/checks/% bake/world/bvh% base/transform unwrap/conformal
$(HOT:%=$(BUILD)/host/%.o): CFLAGS += -O2
# A finding must not pass for the program's own exit code 1. The leak check misreads the size of a
# driver's thread-local storage, and then crashes, unless it is told to leave that alone.
export ASAN_OPTIONS := exitcode=99:intercept_tls_get_addr=0
export UBSAN_OPTIONS := exitcode=99:print_stacktrace=1
export LSAN_OPTIONS := suppressions=$(CURDIR)/tests/support/driver_leaks.txt:print_suppressions=0
endif

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)
TEST_CACHE ?= $(BUILD)/test-cache
DRIVERS ?= pocl rusticl intel oclgrind
SCHEDULERS ?= parallel slurm
FUZZ_SECONDS ?= 600

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Without contraction, every compiler and CPU unwraps a mesh to the same bits.
# The same objects serve the program and both libraries; their functions can still be inlined.
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DCL_TARGET_OPENCL_VERSION=120 -ffp-contract=off -pthread \
	-fPIC -fno-semantic-interposition \
	-Ihost -Ikernels -isystem /usr/include/stb -isystem /usr/include/OpenEXR \
	-isystem /usr/include/Imath $(WARNINGS)
LDLIBS += -lOpenCL -ldeflate -lOpenEXRCore -lm -pthread

CLI_SOURCES := $(wildcard host/cli/*.c host/cli/*/*.c)
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard host/*/*.c host/*/*/*.c))
KERNEL_SOURCES := $(sort $(wildcard kernels/*/*.cl kernels/*/*.h))
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
DATA_TEST_SOURCES := $(wildcard tests/data/test_*.c)
TEST_SOURCES := $(filter-out $(DATA_TEST_SOURCES) $(SUPPORT_SOURCES),$(wildcard tests/*/test_*.c))
FUZZ_SOURCES := $(wildcard tests/fuzz/fuzz_*.c)
TEST_SOURCES += $(FUZZ_SOURCES)

picked = $(if $(ONLY),$(filter $(addsuffix %,$(ONLY)),$(1)),$(1))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
LIBRARY := $(BUILD)/libhost.a
COMMANDS := $(BUILD)/tests/libcommands.a
SUPPORT := $(BUILD)/tests/libsupport.a
TESTS := $(TEST_SOURCES:%.c=$(BUILD)/%)
DATA_TESTS := $(DATA_TEST_SOURCES:%.c=$(BUILD)/%)
DRIVER_TEST := $(BUILD)/tests/selftest/across_drivers
FUZZERS := $(FUZZ_SOURCES:%.c=$(BUILD)/%)

.PHONY: all test test-data test-oclgrind test-devices test-cluster demo fuzzers fuzz clean
.DELETE_ON_ERROR:

all: $(BUILD)/mixlight

$(BUILD)/mixlight: $(call objects,$(CLI_SOURCES)) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/embedded_kernels.o $(BUILD)/shared_fields.o
$(SUPPORT): $(call objects,$(SUPPORT_SOURCES))
$(COMMANDS): $(call objects,$(filter-out %/main.c,$(CLI_SOURCES)))
$(LIBRARY) $(SUPPORT) $(COMMANDS):
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/toolchain.ok: scripts/check-headers.sh
	@mkdir -p $(@D)
	@scripts/check-headers.sh $(CC) $(PROJECT_FLAGS) $(CPPFLAGS)
	@touch $@

$(BUILD)/%.o: %.c $(BUILD)/toolchain.ok
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_kernels.o: $(KERNEL_SOURCES) scripts/embed-kernels.sh $(BUILD)/toolchain.ok
	@mkdir -p $(@D)
	@scripts/embed-kernels.sh $(KERNEL_SOURCES) >$(@:.o=.c)
	@$(CC) $(PROJECT_FLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/shared_fields.o: $(KERNEL_SOURCES) host/selftest/shared_fields.h \
		scripts/list-shared-fields.sh $(BUILD)/toolchain.ok
	@scripts/list-shared-fields.sh $(KERNEL_SOURCES) >$(@:.o=.c)
	@$(CC) $(PROJECT_FLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/tests/%.o: PROJECT_FLAGS += -Itests
$(TESTS) $(DATA_TESTS) $(DRIVER_TEST): %: %.o $(SUPPORT) $(COMMANDS) $(LIBRARY)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) -lcmocka $(LDLIBS)
$(BUILD)/tests/formats/test_schema: LDLIBS += -Wl,--wrap=json_fields
$(BUILD)/tests/cli/test_write_faults: LDLIBS += \
	-Wl,--wrap=open,--wrap=write,--wrap=close,--wrap=rename,--wrap=mkdir,--wrap=fsetxattr
# Without libFuzzer, a fuzz target is a test that replays its seeds.
ifneq ($(findstring -fsanitize=fuzzer,$(CFLAGS)),)
$(FUZZERS): LDLIBS += -fsanitize=fuzzer
else
$(FUZZERS): $(BUILD)/tests/fuzz/replay.o
endif

# Compiling happens in a second make, so that it starts only once the packages are there.
INSTALL_PACKAGES = scripts/install-packages.sh --venv $(BUILD)/venv
IN_PARALLEL = --no-print-directory --output-sync $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))
RUN_TESTS = MIXLIGHT=$(abspath $(BUILD)/mixlight) XDG_CACHE_HOME=$(abspath $(TEST_CACHE)) \
	scripts/run-tests.sh $(JOBS)
programs = $(patsubst %.c,$(BUILD)/%,$(call picked,$(1)))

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
	@XDG_CACHE_HOME=$(abspath $(TEST_CACHE)) \
		scripts/run-oclgrind.sh $(JOBS) $(BUILD)/mixlight $(BUILD)/oclgrind

test-devices:
	@$(INSTALL_PACKAGES) build driver test
	@scripts/set-up-drivers.sh --folder $(BUILD)/drivers $(DRIVERS)
	@$(MAKE) $(IN_PARALLEL) all $(DRIVER_TEST)
	@MIXLIGHT=$(abspath $(BUILD)/mixlight) XDG_CACHE_HOME=$(abspath $(TEST_CACHE)) \
		$(DRIVER_TEST) $(DRIVERS:%=$(BUILD)/drivers/%/run)

test-cluster:
	@$(INSTALL_PACKAGES) build driver $(SCHEDULERS)
	@$(MAKE) $(IN_PARALLEL) all
	@MIXLIGHT=$(abspath $(BUILD)/mixlight) XDG_CACHE_HOME=$(abspath $(TEST_CACHE)) \
		tests/cluster/run.sh $(BUILD)/cluster $(SCHEDULERS)

demo:
	@$(INSTALL_PACKAGES) build driver
	@$(MAKE) $(IN_PARALLEL) all
	@for mode in baked_indirect shadowmask distance_shadowmask subtractive; do \
		$(BUILD)/mixlight render scenes/demo.json --mode $$mode --supersample 2 \
			-o $(BUILD)/demo/$$mode.png || exit; \
	done

fuzzers:
	@$(INSTALL_PACKAGES) build test fuzz
	@$(MAKE) $(IN_PARALLEL) BUILD=$(BUILD)/fuzz CC=clang $(FUZZ_SOURCES:%.c=$(BUILD)/fuzz/%) \
		CFLAGS="-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link"

fuzz: fuzzers
	@scripts/run-fuzzers.sh $(FUZZ_SECONDS) $(BUILD)/corpus \
		$(patsubst %.c,$(BUILD)/fuzz/%,$(call picked,$(FUZZ_SOURCES)))

include scripts/bench.mk
include scripts/install.mk
include scripts/lint.mk

clean:
	rm -rf $(BUILD)

-include $(wildcard $(addprefix $(BUILD)/,host/*/*.d host/*/*/*.d tests/*/*.d))
