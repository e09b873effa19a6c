// The one rule for typed numbers. core/units/figures.py explains it, and names the table that tests both.

const MOST_CHARACTERS = 40;
const ANY_NUMBER = { least: -Infinity, most: Infinity, unit: "" };
const GRAMMARS = [".,", ",."].map(([mark, other]) => ({
  mark,
  pattern: new RegExp(`^[+-]?(?=[${mark}]?\\d)(\\d*|[1-9]\\d?\\d?([${other} '’])\\d{3}(\\2\\d{3})*)([${mark}]\\d*)?$`),
}));

// What the text is worth with a decimal point, and with a decimal comma: no, one or two numbers.
function readings(text) {
  text = text.replaceAll("−", "-").replace(/\s+/g, " ").trim();
  const fitting = GRAMMARS.filter(({ pattern }) => text.length <= MOST_CHARACTERS && pattern.test(text));
  return [...new Set(fitting.map(({ mark }) => Number(text.replace(new RegExp(`[^-\\d${mark}]`, "g"), "").replace(",", "."))))];
}

// Gives the `value`, or else the `problem`: "invalid", "range", or "ambiguous" with the `larger` and `smaller` reading.
export function read(text, { least, most, unit } = ANY_NUMBER) {
  text = text.trim();
  const found = readings(unit && text.endsWith(unit) ? text.slice(0, -unit.length) : text);
  const inRange = found.filter((number) => least <= number && number <= most);
  if (inRange.length === 1) return { value: inRange[0] };
  if (found.length < 2) return { problem: found.length ? "range" : "invalid" };
  const [larger, smaller] = found.sort((a, b) => Math.abs(b) - Math.abs(a)).map(write);
  return { problem: "ambiguous", larger, smaller };
}

// A fourth decimal tells it from thousands.
const write = (number) => (readings(String(number)).length < 2 ? String(number) : `${number}0`);
