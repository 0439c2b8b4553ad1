// Numbers as they are typed, and as they are shown.

export class Slip extends Error {
  constructor(message, control) {
    super(message);
    this.control = control;
  }
}

// A decimal comma is taken, unless it could also group thousands. An empty box gives null.
// Beside a list of units, "10%" is a change of 10 per cent, or else the value 0.1.
export function typedNumber(control) {
  const typed = control.value.trim().replace("−", "-");
  const text = control.unit ? typed.replace(/(?<=\d) ?%$/, "") : typed;
  if (!text) return null;
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    throw new Slip(`"${text}" could be read in two ways. Use a decimal point, or no comma.`, control);
  }
  const plain = text.replace(",", ".");
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) || !Number.isFinite(+plain)) {
    throw new Slip(`"${text}" is not a number. Write it like 1.5.`, control);
  }
  return text === typed || control.unit.value === "percent" ? +plain : +(plain / 100).toPrecision(15);
}

export const factorOf = (percent) => +(1 + percent / 100).toPrecision(15);

const formats = new Map();
function digits(most) {
  if (!formats.has(most)) {
    formats.set(most, new Intl.NumberFormat("en", { maximumSignificantDigits: most }));
  }
  return formats.get(most);
}

export function figure(value, most = 6) {
  if (typeof value !== "number") return value == null ? "–" : String(value);
  const size = Math.abs(value);
  if (size === 0) return "0";
  const text = size < 1e-5 || size >= 1e15
    ? value.toExponential(2)
    : digits(Math.max(most, Math.ceil(Math.log10(size)))).format(value);
  return text.replace(/^-/, "−");
}

export function change(value, inPercent) {
  if (value == null) return "–";
  const size = Math.abs(value) < 1e-8 ? 0 : Math.abs(value);
  const text = inPercent && (size >= 0.01 || !size) ? size.toFixed(2) : figure(size, size < 1 ? 2 : 4);
  return `${!size ? "" : value > 0 ? "+" : "−"}${text}${inPercent ? "%" : ""}`;
}
