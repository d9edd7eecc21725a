// The ranges and ticks of a chart's axes. A logarithmic axis works on the logarithms throughout.

const written = (value, figures = 6) => String(Number(value.toPrecision(figures)));
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Where a value lies along its axis; NaN if it has no place there.
function along(axis, value) {
  if (value === null) return NaN;
  if (!axis.log) return value;
  return value > 0 ? Math.log10(value) : NaN;
}

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : [0, 1];
}

// With a margin, so that nothing touches the frame. Values that differ only by rounding are level.
function padded([low, high], share) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-10 * size ? share * (high - low) : 0.05 * size || 0.5;
  return [low - margin, high + margin];
}

// About `count` multiples of 1, 2 or 5 times a power of ten.
function roundValues([low, high], count, leastStep = 0) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(power * [1, 2, 5, 10].find((each) => each * power >= 0.8 * rough), leastStep);
  const first = Math.ceil(low / step);
  const length = clamp(Math.floor(high / step) - first + 1, 0, 50);
  return Array.from({ length }, (_, index) => (first + index) * step);
}

function logValues([low, high], count) {
  if (high - low < 0.7) return roundValues([10 ** low, 10 ** high], count);
  if (high - low > count / 2.5) return roundValues([low, high], count, 1).map((power) => 10 ** power);
  const powers = roundValues([low - 1, high], 50, 1);
  return powers.flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
}

function tickText(value) {
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-4 && size < 1e6);
  return (plain ? written(value, 12) : Number(written(value, 12)).toExponential()).replace("e+", "e");
}

// Each is { at, text }.
function ticksOf(axis, range, count) {
  if (axis.hidden) return [];
  const every = Math.ceil((range[1] - range[0]) / (3 * count));
  const ticks = axis.names
    ? axis.names.map((text, at) => ({ at, text })).filter(({ at }) => at % every === 0)
    : (axis.log ? logValues(range, count) : roundValues(range, count, axis.whole ? 1 : 0))
      .map((value) => ({ at: along(axis, value), text: tickText(value) }));
  return ticks.filter(({ at }) => at >= range[0] && at <= range[1]);
}
