"""Usage: device.py PORT|PATH [TEMPERATURE]. A Modbus device on pymodbus, as unit 1.

Each table has addresses 0 to 399. It answers a JSON request on each line of standard input. With a
temperature, it is a furnace that heats far faster than any real one.
"""

import asyncio
import json
import logging
import struct
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer

tables = {name: ModbusSequentialDataBlock(0, [0] * 400)
          for name in ("coil", "discrete", "holding", "input")}
requests = []


class Recorder(ModbusSlaveContext):
    def getValues(self, function, address, count=1):
        if function <= 4:
            requests.append([function, address, count])
        return super().getValues(function, address, count)

    def setValues(self, function, address, values):
        requests.append([function, address, [int(value) for value in values]])
        super().setValues(function, address, values)


def answer(verb, table=None, address=None, operand=None):
    if verb == "get":
        return [int(value) for value in tables[table].getValues(address, operand)]
    if verb == "set":
        tables[table].setValues(address, operand)
    return requests if verb == "requests" else None


async def heat(temperature):
    """Heat (%) is holding 0. Tenths of a degree are input 0, and carbon a float in 2 and 3."""
    while True:
        temperature += tables["holding"].getValues(0)[0] * 0.2 * (temperature < 1560)
        temperature = min(temperature, 1560)
        tables["input"].setValues(0, [round(temperature * 10), 0,
                                      *struct.unpack(">HH", struct.pack(">f", 0.25))])
        await asyncio.sleep(0.02)


async def main(where, temperature=None):
    unit = Recorder(co=tables["coil"], di=tables["discrete"], hr=tables["holding"],
                    ir=tables["input"], zero_mode=True)
    context = ModbusServerContext({1: unit}, single=False)
    tasks = [asyncio.create_task(heat(float(temperature)))] if temperature else []
    if where.isdigit():
        server = ModbusTcpServer(context, address=("127.0.0.1", int(where)),
                                 allow_reuse_address=True)
        tasks.append(asyncio.create_task(server.serve_forever()))
        await server.serving
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=115200,
                                    ignore_missing_slaves=True)
        await server.start()
    while line := await asyncio.to_thread(sys.stdin.readline):
        print(json.dumps(answer(*json.loads(line))), flush=True)


logging.disable()
asyncio.run(main(*sys.argv[1:]))
