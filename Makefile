# make            builds build/mixlight and the libraries, and installs nothing
# make schema     writes docs/scene.schema.json from the tables of the scene file's keys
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

# The build is here. The other targets are in the files of scripts/ that it includes at the end.
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
ifeq ($(SANITIZE),1)
BUILD ?= build/sanitize
# -Og compiles soonest, but the hottest loops are far too slow without inlining.
CFLAGS := -Og -g1 $(SANITIZERS)
HOT := selftest/reference/% bench/checks/% trace/bvh% trace/instances base/transform unwrap/conformal
$(HOT:%=$(BUILD)/host/%.o): CFLAGS += -O2
# stb_image_write's JPEG coder shifts used bits out of the top of an int.
$(BUILD)/host/formats/image/stb_write.o: CFLAGS += -fno-sanitize=shift-base
endif

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Without contraction, every compiler and CPU unwraps a mesh to the same bits.
# The same objects serve the program and both libraries; their functions can still be inlined.
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DCL_TARGET_OPENCL_VERSION=120 -ffp-contract=off -pthread \
	-fPIC -fno-semantic-interposition \
	-Ihost -Ikernels -isystem /usr/include/stb -isystem /usr/include/OpenEXR \
	-isystem /usr/include/Imath $(WARNINGS)
LDLIBS += -lOpenCL -lcjson -ldeflate -lOpenEXRCore -lqhull_r -lm -pthread

CLI_SOURCES := $(wildcard host/cli/*.c host/cli/*/*.c)
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard host/*/*.c host/*/*/*.c))
KERNEL_SOURCES := $(sort $(wildcard kernels/*/*.cl kernels/*/*.h))

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
# Of a list of paths, those that start with a word of ONLY.
picked = $(if $(ONLY),$(filter $(addsuffix %,$(ONLY)),$(1)),$(1))

LIBRARY := $(BUILD)/libhost.a
COMMAND_OBJECTS := $(call objects,$(filter-out %/main.c,$(CLI_SOURCES)))
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@
# Made anew, so that the object of a deleted source does not stay in it.
ARCHIVE = rm -f $@ && $(AR) qcs $@ $^

# A target that installs packages compiles in a second make, which starts only once they are there.
INSTALL_PACKAGES = scripts/install-packages.sh --venv $(BUILD)/venv
IN_PARALLEL = --no-print-directory --output-sync $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

.PHONY: all demo clean
.DELETE_ON_ERROR:

all: $(BUILD)/mixlight

$(BUILD)/mixlight: $(call objects,$(CLI_SOURCES)) $(LIBRARY)
	@echo "LINK $@"
	@$(LINK) $^ $(LDLIBS)

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/embedded_kernels.o $(BUILD)/shared_fields.o
	@$(ARCHIVE)

$(BUILD)/toolchain.ok: scripts/check-headers.sh
	@mkdir -p $(@D)
	@scripts/check-headers.sh $(CC) $(PROJECT_FLAGS) $(CPPFLAGS)
	@touch $@

$(BUILD)/%.o: %.c $(BUILD)/toolchain.ok
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_kernels.o: $(KERNEL_SOURCES) scripts/embed-kernels.sh $(BUILD)/toolchain.ok
	@scripts/embed-kernels.sh $(KERNEL_SOURCES) >$(@:.o=.c)
	@$(CC) $(PROJECT_FLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/shared_fields.o: $(KERNEL_SOURCES) host/selftest/shared_fields.h \
		scripts/list-shared-fields.sh $(BUILD)/toolchain.ok
	@scripts/list-shared-fields.sh $(KERNEL_SOURCES) >$(@:.o=.c)
	@$(CC) $(PROJECT_FLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

demo:
	@$(INSTALL_PACKAGES) build driver
	@$(MAKE) $(IN_PARALLEL) all
	@for mode in baked_indirect shadowmask distance_shadowmask subtractive; do \
		$(BUILD)/mixlight render scenes/demo.json --mode $$mode --quality final --supersample 2 \
			-o $(BUILD)/demo/$$mode.png || exit; \
	done

clean:
	rm -rf $(BUILD)

include scripts/test.mk
include scripts/bench.mk
include scripts/install.mk
include scripts/lint.mk

-include $(wildcard $(foreach top,host scripts tests,$(BUILD)/$(top)/*/*.d $(BUILD)/$(top)/*/*/*.d))
