export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

async function milliseconds(task) {
  const start = performance.now()
  await task()
  return performance.now() - start
}

/**
 * Times two tasks in alternating rounds, so that other load on the machine falls on both alike.
 * Gives each one's median in milliseconds, and the median of the rounds' ratios of `a` to `b`.
 * `rest` runs before each task, untimed.
 */
export async function compare(a, b, { rounds, warmUp = 2, rest }) {
  const times = []
  for (let round = -warmUp; round < rounds; round++) {
    const time = {}
    for (const [name, task] of round % 2 ? Object.entries({ a, b }) : Object.entries({ b, a })) {
      await rest?.()
      time[name] = await milliseconds(task)
    }
    if (round >= 0) times.push(time)
  }
  return {
    a: median(times.map((time) => time.a)),
    b: median(times.map((time) => time.b)),
    ratio: median(times.map((time) => time.a / time.b)),
  }
}

/** The longest time, in milliseconds, for which the task blocked the event loop. */
export async function longestStall(task) {
  let longest = 0
  let last = performance.now()
  let next
  const tick = () => {
    const now = performance.now()
    longest = Math.max(longest, now - last)
    last = now
    next = setImmediate(tick)
  }
  next = setImmediate(tick)
  await task()
  clearImmediate(next)
  return Math.max(longest, performance.now() - last)
}

/**
 * The longest time for which the task kept the event loop busy. Time in which the process was not
 * running at all is other programs' doing, and does not count.
 */
export async function longestOwnStall(task) {
  let [longest, time, usage] = [0, performance.now(), process.cpuUsage()]
  let next
  const tick = () => {
    const { user, system } = process.cpuUsage(usage)
    longest = Math.max(longest, Math.min(performance.now() - time, (user + system) / 1000))
    ;[time, usage] = [performance.now(), process.cpuUsage()]
    next = setImmediate(tick)
  }
  tick()
  await task()
  clearImmediate(next)
  tick()
  clearImmediate(next)
  return longest
}
