// Between an axis's values, their positions from 0 to 1, and their wording. See scales.py.

function position(axis, value) {
  const along = axis.log ? Math.log10(Math.max(value, 0)) : value;
  return clamp((along - axis.low) / (axis.high - axis.low), -50, 50);
}

function valueAt(axis, at) {
  const along = axis.low + at * (axis.high - axis.low);
  return axis.log ? 10 ** along : along;
}

const isOnChart = (at) => at > -0.001 && at < 1.001;
const percentOf = (at) => `${100 * at}%`;

// Four significant digits, with every whole digit kept, as `amount` in wording.py.
function amount(value, digits = 4) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-5 || size >= 1e9) {
    const [mantissa, power] = value.toExponential(digits - 1).split("e");
    const raised = [...String(Number(power))].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻");
    return `${amount(Number(mantissa), digits)}×10${raised.join("")}`;
  }
  const maximumFractionDigits = Math.max(digits - 1 - Math.floor(Math.log10(size)), 0);
  return value.toLocaleString("en-US", { maximumFractionDigits }).replace("-", "−");
}

function inWords(axis, value) {
  if (axis.names.length) return axis.names[clamp(Math.round(value), 0, axis.names.length - 1)];
  if (axis.calendar) return String(Number(value.toFixed(2)));
  if (!axis.percent) return amount(value);
  const rounded = amount(100 * value, 3);
  return `${rounded === "100" && value !== 1 ? amount(100 * value, 7) : rounded}%`;
}

function rangeInWords(axis, low, high) {
  if (axis.names.length) return inWords(axis, (low + high) / 2);
  if (high === Infinity) return `${inWords(axis, low)} or more`;
  if (low === -Infinity) return `${inWords(axis, high)} or less`;
  const [from, to] = [inWords(axis, low), inWords(axis, high)];
  return from === to ? from : `${from} to ${to}`;
}

// Binary numbers from Python, as rows of this many columns.
function rowsOf(bytes, columns) {
  const rows = [];
  for (let start = 0; start < bytes.byteLength; start += 8 * columns) {
    rows.push(Array.from({ length: columns }, (_, i) => bytes.getFloat64(start + 8 * i, true)));
  }
  return rows;
}
