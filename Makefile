# A thin wrapper over Meson. BUILD names the build folder, and OPTIONS go to `meson setup`.
BUILD ?= build
OPTIONS ?=

BUILD_PACKAGES = gcc libc6-dev meson ninja-build pkg-config libcjson-dev
TEST_PACKAGES = check python3
BENCH_PACKAGES = python3 lua5.4 luajit valgrind

.PHONY: all demo test bench docs clean

all:
	@tools/packages $(BUILD_PACKAGES)
	@test -f $(BUILD)/build.ninja || meson setup $(BUILD) $(OPTIONS) >/dev/null
	@ninja -C $(BUILD) detent

demo: all
	$(BUILD)/detent run examples/carburize

test:
	@tools/packages $(BUILD_PACKAGES) $(TEST_PACKAGES)
	@if test -f $(BUILD)/build.ninja; then meson configure $(BUILD) -Dtests=enabled $(OPTIONS); \
	 else meson setup $(BUILD) -Dtests=enabled $(OPTIONS); fi >/dev/null
	@ninja -C $(BUILD)
	meson test -C $(BUILD) --print-errorlogs

bench: all
	@tools/packages $(BENCH_PACKAGES)
	@ninja -C $(BUILD) bench/scale
	@bench/compare.py $(BUILD)/detent
	@$(BUILD)/bench/scale

docs: all
	@ninja -C $(BUILD) pages

clean:
	rm -rf $(BUILD)
