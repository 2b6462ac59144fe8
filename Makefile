# `make` builds build/mixlight and installs nothing. See README.md for the other targets.
BUILD ?= build
CFLAGS ?= -O2 -g

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
# Without contraction, every compiler and CPU unwraps a mesh to the same bits.
PROJECT_FLAGS = -std=c11 -D_GNU_SOURCE -DCL_TARGET_OPENCL_VERSION=120 -ffp-contract=off -pthread \
	-Ihost -Ikernels -isystem /usr/include/stb -isystem /usr/include/OpenEXR \
	-isystem /usr/include/Imath $(WARNINGS)
LDLIBS += -lOpenCL -ldeflate -lm -pthread

CLI_SOURCES := $(wildcard host/cli/*.c)
LIBRARY_SOURCES := $(filter-out $(CLI_SOURCES),$(wildcard host/*/*.c host/*/*/*.c))
KERNEL_SOURCES := $(sort $(wildcard kernels/*/*.cl kernels/*/*.h))
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
DATA_TEST_SOURCES := $(wildcard tests/data/test_*.c)
TEST_SOURCES := $(filter-out $(DATA_TEST_SOURCES),$(wildcard tests/*/test_*.c))

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
LIBRARY := $(BUILD)/libmixlight.a
SUPPORT := $(BUILD)/tests/libsupport.a
TESTS := $(TEST_SOURCES:%.c=$(BUILD)/%)
DATA_TESTS := $(DATA_TEST_SOURCES:%.c=$(BUILD)/%)

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(BUILD)/mixlight

$(BUILD)/mixlight: $(call objects,$(CLI_SOURCES)) $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(BUILD)/embedded_kernels.o
$(SUPPORT): $(call objects,$(SUPPORT_SOURCES))
$(LIBRARY) $(SUPPORT):
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/embedded_kernels.o: $(KERNEL_SOURCES) scripts/embed-kernels.sh
	@mkdir -p $(@D)
	@scripts/embed-kernels.sh $(KERNEL_SOURCES) >$(@:.o=.c)
	@$(CC) $(PROJECT_FLAGS) $(CFLAGS) -c -o $@ $(@:.o=.c)

$(BUILD)/tests/%.o: PROJECT_FLAGS += -Itests
$(TESTS) $(DATA_TESTS): %: %.o $(SUPPORT) $(LIBRARY)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka $(LDLIBS)

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/*/*/*.d $(BUILD)/*/*/*/*.d)
