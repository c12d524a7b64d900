-- One student for each wrk thread. It asks for what the page asks for: one new step for each press,
-- and on arriving or after an edit the page, its crash map and the steps that it fetches ahead.
local count = 0

function setup(thread)
  count = count + 1
  thread:set("id", count)
end

local headers = { ["Accept-Encoding"] = "gzip", ["HX-Request"] = "true" }
local full = {
  ["Accept-Encoding"] = "gzip", ["HX-Request"] = "true", ["HX-Request-Type"] = "full",
  ["Content-Type"] = "application/x-www-form-urlencoded",
}
local path, pause, step, presses, edits, queue, first

local function fragment(number)
  return wrk.format("GET", path .. "?lang=en&step=" .. number, headers)
end

local function open(location)
  path = location:match("^[^?]+")
  queue = { wrk.format("GET", location, full), wrk.format("GET", path .. "/map", headers) }
  for ahead = 1, 4 do table.insert(queue, fragment(step + ahead)) end
end

function init(args)
  local at = 0
  for line in io.lines(args[1]) do
    at = at + 1
    if at == id then path = line end
  end
  pause, step, presses, edits, first = tonumber(args[2]), 0, 0, 0, true
  open(path)
end

function delay()
  if first then
    first = false
    return pause * 20 * id / 300 -- the class arrives over 20 seconds
  end
  return #queue > 0 and 0 or pause
end

function request()
  if #queue > 0 then return table.remove(queue, 1) end
  presses = presses + 1
  if presses % 20 == 0 then
    edits = edits + 1
    return wrk.format("POST", path, full, "typed=write+U" .. edits .. "+A+" .. id .. "%3Babort+U" .. edits)
  end
  step = step % 90 + 1
  return fragment(step)
end

function response(status, replied)
  if status == 303 then open(replied["Location"]) end
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format("RESULT %f %f %f %d\n", summary.requests / summary.duration * 1e6,
    latency:percentile(50) / 1000, latency:percentile(95) / 1000,
    e.connect + e.read + e.write + e.status + e.timeout))
end
