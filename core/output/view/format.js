// Numbers as core/base/words.py writes them.

function decimalsFor(size, currency) {
  if (size >= 1000 || size === 0) {
    return 0;
  }
  const isInCents = size >= 1 || Math.round(size * 100) / 100 === size;
  return size >= 10 || (currency && isInCents) ? 2 : 3;
}

function withSeparators(size, decimals) {
  const [whole, fraction] = size.toFixed(decimals).split(".");
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return fraction ? `${grouped}.${fraction}` : grouped;
}

/** Return a figure to about four digits. `unit` is a currency, % for a change, # for a count, or empty. */
export function formatAmount(value, unit = "") {
  if (!Number.isFinite(value)) {
    return "–";
  }
  const size = Math.abs(value) * (1 + 1e-12);
  const sign = value < 0 ? "−" : "";
  if (unit === "%") {
    return size < 0.005 ? "0%" : `${sign || "+"}${size.toFixed(size < 1 ? 2 : 1)}%`;
  }
  if (unit === "#") {
    return withSeparators(size, 0);
  }
  const decimals = decimalsFor(Math.abs(value), unit);
  const text = decimals === 3 && size < 0.1 ? size.toPrecision(3) : withSeparators(size, decimals);
  return /^\p{L}+$/u.test(unit) ? `${sign}${text} ${unit}` : `${sign}${unit}${text}`;
}

/** Return "1 client" or "1,200 clients". */
export function formatCount(count, noun) {
  return `${withSeparators(count, 0)} ${noun}${count === 1 ? "" : "s"}`;
}
