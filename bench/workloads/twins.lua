-- The workloads as a Lua programmer would write them, with everything local. They run unchanged on
-- Lua 5.4 and LuaJIT. Usage: twins.lua NAME ROUNDS
local workloads = {}

function workloads.gcd(rounds)
  local result = 0
  for _ = 1, rounds do
    for number = 250, 1, -1 do
      local a, b = 5040, number
      while a ~= b do
        if a < b then b = b - a else a = a - b end
      end
      result = (result + a) % 32768
    end
  end
  return result
end

function workloads.logic(rounds)
  local seed, light, heavy, rejects, pause, result = 7, 0, 0, 0, 0, 0
  for _ = 1, rounds do
    seed = (seed * 75 + 74) % 65537
    if pause > 0 then
      pause = pause - 1
    else
      local weight = seed - 32768
      if weight > -26000 and weight < 27000 then
        rejects = 0
        if weight < 12000 then
          light = light + 1
          if light == 24 then light, result = 0, result + 1 end
        else
          heavy = heavy + 1
          if heavy == 6 then heavy, result = 0, result + 1 end
        end
      else
        rejects = rejects + 1
        if rejects >= 3 then pause, rejects, result = 5, 0, result + 1 end
      end
    end
  end
  return result
end

function workloads.tables(rounds)
  local seed, sorted, result = 7, {0}, 0 -- element 1 is the sentinel
  for _ = 1, rounds do
    for count = 2, 102 do
      seed = (seed * 75 + 74) % 65537
      local slot = count
      while true do
        local before = slot - 1
        local sample = sorted[before]
        if sample <= seed then break end
        sorted[slot] = sample
        slot = before
      end
      sorted[slot] = seed
    end
    result = result + sorted[52]
  end
  return result
end

function workloads.control(rounds)
  local power, jacket, batch, sensor, result = 0.0, 20.0, 20.0, 20.0, 0
  for _ = 1, rounds do
    local flow = (jacket - batch) * 0.25
    jacket = jacket + power - flow
    batch = batch + (flow - (batch - 20.0) / 16.0) * 0.5
    sensor = sensor + (batch - sensor) * 0.375
    if power > 0.0 then
      if sensor > 82.0 then power = 0.0 end
    elseif sensor < 78.0 then
      power, result = 9.0, result + 1
    end
  end
  return result
end

function workloads.strings(rounds)
  local byte, sub, result = string.byte, string.sub, 0
  for number = rounds, 1, -1 do
    local message = "LOT " .. number .. ";" .. "OK"
    local length = #message
    result = result + length + byte(message, 5)
    if sub(message, length - 1, length) == "OK" then result = result + 1 end
  end
  return result
end

function workloads.calls(rounds)
  local result = 0
  local function advance(position, speed) return position + speed end
  local function shuttle(position, speed, travel)
    position = advance(position, speed)
    if position < 0 or position > travel then speed, result = -speed, result + 1 end
    return position, speed
  end
  local x, y, z, x_speed, y_speed, z_speed = 0, 0, 0, 3, 5, 7
  for _ = 1, rounds do
    x, x_speed = shuttle(x, x_speed, 100)
    y, y_speed = shuttle(y, y_speed, 250)
    z, z_speed = shuttle(z, z_speed, 400)
  end
  return result
end

function workloads.charts(rounds)
  local yield, result = coroutine.yield, 0
  local charts, wakes = {}, {}
  for i = 1, 30 do
    wakes[i] = 0
    charts[i] = coroutine.wrap(function()
      while result < rounds do
        result = result + 1
        yield(1)
      end
      return math.huge
    end)
  end
  local now = 0
  while result < rounds do
    for i = 1, 30 do
      if wakes[i] <= now then wakes[i] = now + charts[i]() end
    end
    now = now + 1
  end
  return result
end

-- The points are plain table fields: no unit, quality, force or notice of change.
function workloads.scans(rounds)
  local jam = {false, false, false, false, false, false}
  local motor = {false, false, false, false, false, false}
  local analog, result = {load = 0.0, speed = 0.0}, 0
  for _ = 1, rounds do
    if not jam[6] and motor[5] then motor[6], result = true, result + 1 else motor[6] = false end
    if not jam[5] and motor[4] then motor[5] = true else motor[5] = false end
    if not jam[4] and motor[3] then motor[4] = true else motor[4] = false end
    if not jam[3] and motor[2] then motor[3] = true else motor[3] = false end
    if not jam[2] and motor[1] then motor[2] = true else motor[2] = false end
    if not jam[1] and not motor[6] then motor[1] = true else motor[1] = false end
    analog.speed = 80.0 - analog.load
  end
  return result
end

print(workloads[arg[1]](tonumber(arg[2])))
