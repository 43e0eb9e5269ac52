/* The tables of drivers, by the names that a bindings file gives them. */
#include "io_bridge/host/drivers.h"

#include "io_bridge/host/history.h"
#include "io_bridge/host/models.h"
#include "io_bridge/host/played_file.h"
#include "io_bridge/real/drivers.h"

#define IF_BUILT_0(kind) NULL
#define IF_BUILT_1(kind) &(kind)
#define IF_BUILT(flag, kind) IF_BUILT_##flag(kind)
#define NEEDING(library, flag, kind) IF_BUILT(flag, kind), library

const driver_row device_drivers[] = {
    {"counter", &counter_driver, NULL},
    {"csv", &csv_driver, NULL},
    {"furnace", &furnace_driver, NULL},
    {"gpio", NEEDING("libuv and libgpiod", HAVE_GPIO, gpio_driver)},
    {"greenhouse", &greenhouse_driver, NULL},
    {"iio", NEEDING("libuv", HAVE_LIBUV, iio_driver)},
    {"integrator", &integrator_driver, NULL},
    {"lag", &lag_driver, NULL},
    {"modbus-rtu", NEEDING("libuv and libmodbus", HAVE_MODBUS, modbus_rtu_driver)},
    {"modbus-tcp", NEEDING("libuv and libmodbus", HAVE_MODBUS, modbus_tcp_driver)},
    {"sysfs", NEEDING("libuv", HAVE_LIBUV, sysfs_driver)},
    {"umc800", NEEDING("libuv", HAVE_LIBUV, umc800_driver)},
    {"wire", &wire_driver, NULL},
    {0},
};

const driver_row port_drivers[] = {
    {"history", &history_driver, NULL},
    {"modbus-tcp", NEEDING("libuv", HAVE_LIBUV, modbus_tcp_port)},
    {"serial", NEEDING("libuv", HAVE_LIBUV, serial_driver)},
    {"stdio", NEEDING("libuv", HAVE_LIBUV, stdio_driver)},
    {"tcp", NEEDING("libuv", HAVE_LIBUV, tcp_driver)},
    {"udp", NEEDING("libuv", HAVE_LIBUV, udp_driver)},
    {0},
};

const driver_row server_drivers[] = {
    {"modbus-rtu", NEEDING("libuv", HAVE_LIBUV, modbus_rtu_server)},
    {"modbus-tcp", NEEDING("libuv", HAVE_LIBUV, modbus_tcp_server)},
    {0},
};
