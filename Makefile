# A thin wrapper over Meson. BUILD names the build folder, OPTIONS go to `meson setup`, and TESTS to
# `meson test`.
BUILD ?= build
OPTIONS ?=
TESTS ?=

BUILD_PACKAGES = gcc libc6-dev meson ninja-build pkg-config libcjson-dev
PLANT_PACKAGES = libuv1-dev libmodbus-dev libgpiod-dev libedit-dev
TEST_PACKAGES = check python3 chromium mbpoll socat python3-pymodbus python3-serial python3-serial-asyncio
BENCH_PACKAGES = python3 lua5.4 luajit yabasic valgrind
BOARD_PACKAGES = gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm python3
DEB_PACKAGES = dpkg-dev
FUZZ_PACKAGES = clang libclang-rt-dev lld llvm python3
INSTALL_TEST_PACKAGES = git g++ groff-base python3

PLANT_FEATURES = -Dlibuv=enabled -Dmodbus=enabled -Dgpio=enabled
configure = if test -f $(BUILD)$(2)/build.ninja; then meson configure $(BUILD)$(2) $(1) $(OPTIONS); \
	else meson setup $(BUILD)$(2) $(1) $(OPTIONS); fi >/dev/null

BOARDS = lm3s6965 mps2-an386
UNITTEST = BUILD=$(abspath $(BUILD)) PYTHONDONTWRITEBYTECODE=1 python3 -m unittest discover -s

.PHONY: sanitized test-sanitized all plant demo test coverage test-threads bench docs clean deb test-install $(BOARDS) test-boards size
.PHONY: fuzzer fuzz test-fuzz plant-packages test-packages

all:
	@tools/packages $(BUILD_PACKAGES)
	@test -f $(BUILD)/build.ninja || meson setup $(BUILD) $(OPTIONS) >/dev/null
	@ninja -C $(BUILD) detent

# With real time and every real driver.
plant: plant-packages
	@$(call configure,$(PLANT_FEATURES))
	@ninja -C $(BUILD) detent

demo: all
	$(BUILD)/detent run examples/carburize --report $(BUILD)/carburize.html
	@echo "Open $(BUILD)/carburize.html in a browser for the trends."

test:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(TEST_PACKAGES)
	@$(call configure,$(PLANT_FEATURES) -Dlibedit=enabled -Dtests=enabled)
	@ninja -C $(BUILD)
	meson test -C $(BUILD) --print-errorlogs $(TESTS)

# The portable dispatch has plain handlers to count. Check does not fork, since each process would
# write out every count.
coverage:
	@mkdir -p $(BUILD)-coverage && find $(BUILD)-coverage -name '*.gcda' -delete
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(TEST_PACKAGES)
	@$(call configure,$(PLANT_FEATURES) -Dtests=enabled -Ddispatch=switch -Dcount_lines=true,-coverage)
	CK_FORK=no meson test -C $(BUILD)-coverage --print-errorlogs --suite unit --suite scripts
	@tools/coverage $(BUILD)-coverage

test-threads:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(TEST_PACKAGES)
	@$(call configure,$(PLANT_FEATURES))
	@ninja -C $(BUILD) tests/faults/detent-threads
	tests/faults/threads.py $(BUILD)/tests/faults/detent-threads

bench: plant
	@tools/packages $(BENCH_PACKAGES)
	@ninja -C $(BUILD) bench/scale bench/lateness
	@bench/compare.py $(BUILD)/detent
	@PYTHONDONTWRITEBYTECODE=1 bench/compare_basic.py $(BUILD)/detent
	@bench/growth.py $(BUILD)/detent
	@PYTHONDONTWRITEBYTECODE=1 bench/compare_state_logic.py $(BUILD)/detent
	@$(BUILD)/bench/scale
	@$(BUILD)/bench/lateness

docs: all
	@ninja -C $(BUILD) pages

deb:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(DEB_PACKAGES)
	@$(call configure,--prefix=/usr -Dtests=disabled $(PLANT_FEATURES),/package)
	@packaging/make-deb $(BUILD)/package

test-install:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(DEB_PACKAGES) $(INSTALL_TEST_PACKAGES)
	$(UNITTEST) tests/install

$(BOARDS): all
	@tools/packages $(BOARD_PACKAGES)
	@test -f $(BUILD)/boards/$@/build.ninja || meson setup $(BUILD)/boards/$@ $(OPTIONS) \
	 --cross-file io_bridge/boards/$@/cross.ini --cross-file io_bridge/boards/cortex_m/cross.ini \
	 -Dassembler=$(abspath $(BUILD))/detent >/dev/null
	@ninja -C $(BUILD)/boards/$@

test-boards: $(BOARDS)
	@ninja -C $(BUILD) tests/boards/trace
	$(UNITTEST) tests/boards

size: mps2-an386
	@tools/size $(BUILD)/boards/mps2-an386

# One build serves the tests under ASan and UBSan, and libFuzzer. Tracing comparisons would halve its
# speed, and the dictionaries do that job.
SANITIZED = $(BUILD)-sanitized
SANITIZED_FLAGS = -gline-tables-only -fno-sanitize-recover=all -fsanitize=fuzzer-no-link \
 -fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth \
 -fsanitize-ignorelist=$(abspath tests/fuzz/unchecked.txt) \
 -fsanitize-coverage-ignorelist=$(abspath tests/fuzz/uncovered.txt)
FUZZ = PYTHONDONTWRITEBYTECODE=1 tests/fuzz/run.py $(BUILD)/detent $(SANITIZED)/tests/fuzz/fuzz
SECONDS_EACH ?= 600
TARGETS ?=

sanitized:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES) $(TEST_PACKAGES) $(FUZZ_PACKAGES)
	@test -f $(SANITIZED)/build.ninja || CC=clang CC_LD=lld meson setup $(SANITIZED) $(PLANT_FEATURES) \
	 -Dlibedit=enabled -Dtests=enabled -Doptimization=1 -Db_sanitize=address,undefined \
	 -Db_lundef=false -Dc_args='$(SANITIZED_FLAGS)' $(OPTIONS) >/dev/null

# The suites that are left out run the same code again: under stand-ins, or for a browser.
test-sanitized: sanitized
	meson test -C $(SANITIZED) --print-errorlogs --no-suite faults --no-suite browser $(TESTS)

fuzzer: sanitized
	@ninja -C $(SANITIZED) tests/fuzz/fuzz

fuzz: all fuzzer
	$(FUZZ) $(SANITIZED)/long $(TARGETS) --seconds $(SECONDS_EACH)

test-fuzz: all fuzzer
	$(FUZZ) $(SANITIZED)/brief $(TARGETS)

plant-packages:
	@tools/packages $(BUILD_PACKAGES) $(PLANT_PACKAGES)

# What every kind of test needs besides, in one go.
test-packages:
	@tools/packages $(TEST_PACKAGES) $(BOARD_PACKAGES) $(DEB_PACKAGES) $(INSTALL_TEST_PACKAGES) $(FUZZ_PACKAGES)

clean:
	rm -rf $(BUILD) $(BUILD)-coverage $(BUILD)-sanitized
