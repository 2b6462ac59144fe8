# `make bench DATA=folder`, which docs/benchmarks.md describes. ROWS="shade frame" picks some rows.
BENCH := $(BUILD)/tests/bench/bench
BENCH_SOURCES := $(filter-out %/bare_context.c,$(wildcard tests/bench/*.c tests/bench/*/*.c))
BENCH_FOLDER := $(BUILD)/bench

.PHONY: bench

$(BENCH): $(call objects,$(BENCH_SOURCES)) $(LIBRARY)
	@$(LINK) $^ -lEGL -lOpenGL -lembree3 $(LDLIBS)

$(BENCH_FOLDER)/bare_context: $(BUILD)/tests/bench/bare_context.o
	@mkdir -p $(@D)
	@$(LINK) $^ -lOpenCL

bench:
	@test -d "$(DATA)/data/scenes/sponza" || \
		{ echo "Name the folder that holds data/scenes/sponza: make bench DATA=folder" >&2; exit 2; }
	@$(INSTALL_PACKAGES) build driver bench peers
	@$(MAKE) $(IN_PARALLEL) all $(BENCH) $(BENCH_FOLDER)/bare_context
	@ln -sfn "$$(realpath "$(DATA)/data/scenes/sponza")" $(BENCH_FOLDER)/sponza
	@$(BENCH) $(BUILD)/mixlight tests/bench $(BENCH_FOLDER) $(ROWS)
