# `make lint` and `make format`. Each slow check leaves a stamp, so a second run looks only at changes.
LINT := $(BUILD)/lint

found = $(call picked,$(sort $(shell find host kernels scripts tests -name '$(1)')))
C_FILES := $(call found,*.c)
KERNEL_FILES := $(call found,*.cl)
FORMATTED_FILES := $(C_FILES) $(KERNEL_FILES) $(call found,*.h)
SHELL_FILES := $(call found,*.sh) $(call picked,.ci/run)
PYTHON_FILES := $(call found,*.py)
TYPED_FILES := $(filter-out tests/%,$(PYTHON_FILES))
LINT_PACKAGES := lint $(if $(PYTHON_FILES),python)

# The analyser's default depth is 225000 nodes, which takes most of ten minutes over this tree.
ANALYSER_NODES ?= 20000
ANALYSER_FLAGS := -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_NODES)

.PHONY: lint lint-stamps lint-format lint-folders format

lint:
	@$(INSTALL_PACKAGES) build test bench $(LINT_PACKAGES)
	@$(MAKE) $(IN_PARALLEL) --keep-going lint-stamps

lint-stamps: lint-format lint-folders $(if $(KERNEL_FILES),$(LINT)/branches) \
		$(SHELL_FILES:%=$(LINT)/%.shellcheck) \
		$(PYTHON_FILES:%=$(LINT)/%.ruff) $(TYPED_FILES:%=$(LINT)/%.mypy) \
		$(KERNEL_FILES:%=$(LINT)/%.kernel) $(C_FILES:%=$(LINT)/%.tidy)
	@echo "lint: all $(words $^) checks are clean"

stamp = mkdir -p $(@D) && touch $@

lint-format:
	@$(if $(FORMATTED_FILES),clang-format --dry-run --Werror $(FORMATTED_FILES))

lint-folders:
	@scripts/check-folders.sh docs/architecture.md

$(LINT)/branches: $(KERNEL_SOURCES) scripts/lint-kernels.sh
	@scripts/lint-kernels.sh --branches && $(stamp)

# clang-tidy drops the usual options for listing dependencies, but passes these on.
$(LINT)/%.tidy: % .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(PROJECT_FLAGS) -Itests -Wreserved-identifier $(ANALYSER_FLAGS) \
		-Wp,-dependency-file,$@.d,-MT,$@,-MP && echo "$(abspath $<):" >>$@.d && $(stamp)

$(LINT)/%.kernel: % $(filter %.h,$(KERNEL_SOURCES)) scripts/lint-kernels.sh
	@scripts/lint-kernels.sh $< && $(stamp)

$(LINT)/%.shellcheck: %
	@shellcheck $< && $(stamp)

$(LINT)/%.ruff: %
	@$(BUILD)/venv/bin/ruff check --quiet --no-cache $<
	@$(BUILD)/venv/bin/ruff format --quiet --no-cache --diff $< && $(stamp)

$(LINT)/%.mypy: % $(TYPED_FILES)
	@$(BUILD)/venv/bin/mypy --strict --ignore-missing-imports --no-error-summary \
		--cache-dir $@.cache $< && $(stamp)

format:
	@$(INSTALL_PACKAGES) $(LINT_PACKAGES)
	@$(if $(FORMATTED_FILES),clang-format -i $(FORMATTED_FILES))
	@$(if $(PYTHON_FILES),$(BUILD)/venv/bin/ruff format --quiet --no-cache $(PYTHON_FILES))

-include $(wildcard $(C_FILES:%=$(LINT)/%.tidy.d))
