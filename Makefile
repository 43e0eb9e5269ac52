# A thin wrapper over Meson. BUILD names the build folder, and OPTIONS go to `meson setup`.
BUILD ?= build
OPTIONS ?=

BUILD_PACKAGES = gcc libc6-dev meson ninja-build pkg-config libcjson-dev
PLANT_PACKAGES = libuv1-dev libmodbus-dev libgpiod-dev
TEST_PACKAGES = libedit-dev check python3 mbpoll socat python3-pymodbus python3-serial python3-serial-asyncio
BENCH_PACKAGES = python3 lua5.4 luajit yabasic valgrind

PLANT_FEATURES = -Dlibuv=enabled -Dmodbus=enabled -Dgpio=enabled
configure = if test -f $(BUILD)/build.ninja; then meson configure $(BUILD) $(1) $(OPTIONS); \
	else meson setup $(BUILD) $(1) $(OPTIONS); fi >/dev/null

.PHONY: all plant demo test bench docs clean

all:
	@tools/packages $(BUILD_PACKAGES)
	@test -f $(BUILD)/build.ninja || meson setup $(BUILD) $(OPTIONS) >/dev/null
	@ninja -C $(BUILD) detent

# With real time and every real driver.
plant:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES)
	@$(call configure,$(PLANT_FEATURES))
	@ninja -C $(BUILD) detent

demo: all
	$(BUILD)/detent run examples/carburize

test:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(TEST_PACKAGES)
	@$(call configure,$(PLANT_FEATURES) -Dlibedit=enabled -Dtests=enabled)
	@ninja -C $(BUILD)
	meson test -C $(BUILD) --print-errorlogs

bench: plant
	@tools/packages $(BENCH_PACKAGES)
	@ninja -C $(BUILD) bench/scale bench/lateness
	@bench/compare.py $(BUILD)/detent
	@PYTHONDONTWRITEBYTECODE=1 bench/compare_basic.py $(BUILD)/detent
	@$(BUILD)/bench/scale
	@$(BUILD)/bench/lateness

docs: all
	@ninja -C $(BUILD) pages

clean:
	rm -rf $(BUILD)
