# `make bench DATA=folder`, which docs/benchmarks.md describes. ROWS="shade frame" picks some rows.
BENCH := $(BUILD)/tests/bench/bench
BENCH_OBJECTS := $(call objects,$(wildcard tests/bench/*.c tests/bench/*/*.c))
BENCH_FOLDER := $(BUILD)/bench

.PHONY: bench

$(BENCH): $(BENCH_OBJECTS) $(LIBRARY)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lEGL -lOpenGL -lembree3 $(LDLIBS)

bench:
	@test -d "$(DATA)/data/scenes/sponza" || \
		{ echo "Name the folder that holds data/scenes/sponza: make bench DATA=folder" >&2; exit 2; }
	@$(INSTALL_PACKAGES) build driver bench peers
	@$(MAKE) $(IN_PARALLEL) all $(BENCH)
	@mkdir -p $(BENCH_FOLDER)
	@ln -sfn "$$(realpath "$(DATA)/data/scenes/sponza")" $(BENCH_FOLDER)/sponza
	@$(BENCH) $(BUILD)/mixlight tests/bench $(BENCH_FOLDER) $(ROWS)

-include $(wildcard $(BENCH_OBJECTS:.o=.d))
