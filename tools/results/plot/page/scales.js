// A scale takes values `to` positions along an axis and back, and chooses the ticks of a range
// of positions. Charts hold positions, so they zoom and pan alike on every scale.

function extent(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

/** A range with a margin. A constant's round-off is not blown up to fill the chart. */
function padded([low, high], share = 0.06) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-9 * size ? share * (high - low) : 0.01 * size || 1;
  return [low - margin, high + margin];
}

function roundValues(low, high, count, steps = [1, 2, 5, 10]) {
  const least = (high - low) / count;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = steps.map((factor) => factor * decade).find((size) => size >= least);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(Math.floor(high / step + 1e-9) - first + 1, 100) || 0;
  return Array.from({ length }, (_, k) => (first + k) * step);
}

function labelled(values, to) {
  return values.map((value) => ({ v: to(value), label: formatNumber(value, 12) }));
}

const linearScale = {
  to: (value) => value,
  from: (position) => position,
  ticks: (low, high, count) => labelled(roundValues(low, high, count), linearScale.to),
};

const angleScale = {
  ...linearScale,
  ticks(low, high, count) {
    const step = [15, 30, 45, 90, 180, 360].find((size) => size * count >= high - low);
    if (!step || high - low < 45) return linearScale.ticks(low, high, count);
    const whole = roundValues(low / step, high / step, (high - low) / step / 0.99, [10]);
    return labelled(whole.map((turns) => turns * step), linearScale.to);
  },
};

const logScale = {
  to: Math.log10,
  from: (position) => 10 ** position,
  ticks(low, high, count) {
    if (high - low < 1) return labelled(roundValues(10 ** low, 10 ** high, count), Math.log10);
    const named = 3 * (high - low) <= count ? [1, 2, 5] : [1];
    const ticks = [];
    for (let power = Math.floor(low); power <= Math.min(high, 308); ++power) {
      for (let digit = 1; digit < 10; ++digit) {
        const value = digit * 10 ** power;
        ticks.push({ v: Math.log10(value), label: named.includes(digit) ? formatNumber(value) : "" });
      }
    }
    return ticks;
  },
};

/** Linear near zero and logarithmic beyond, so that slow and fast modes share a picture. */
const compressedScale = {
  to: Math.asinh,
  from: Math.sinh,
  ticks(low, high, count) {
    if (high - low < 3) return labelled(roundValues(Math.sinh(low), Math.sinh(high), count), Math.asinh);
    const sizes = Array.from({ length: 13 }, (_, power) => 10 ** power);
    if (high - low < count) sizes.push(...sizes.map((size) => 3 * size));
    return labelled([0, ...sizes, ...sizes.map((size) => -size)], Math.asinh);
  },
};

/** Names at the positions 0, 1, 2 and so on. */
function nameScale(names) {
  return {
    ...linearScale,
    ticks(low, high, count) {
      const longest = extent([names.map((name) => name.length)])[1];
      const stride = Math.ceil(((high - low) * (longest + 2)) / (11 * count));
      return names.map((label, v) => ({ v, label })).filter(({ v }) => v % stride === 0);
    },
  };
}
