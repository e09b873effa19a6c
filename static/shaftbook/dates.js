// A browser's date field follows the browser's language. For a user with a date style of their own, this puts a text
// field in that style before it. The browser's field stays as the calendar, and is what the form sends: always ISO.

const { pattern, refusal } = document.querySelector("meta[name=date-style]")?.dataset ?? {};

export function written(iso) {
  const [yyyy, mm, dd] = iso.split("-");
  if (!dd) return "";
  if (pattern) return pattern.replace("yyyy", yyyy).replace("mm", mm).replace("dd", dd);
  return `${Number(dd)} ${new Date(iso).toLocaleString("en", { month: "short", timeZone: "UTC" })} ${yyyy}`;
}

// Any separator will do, or none: a phone's keypad may have no slash.
function read(text) {
  const names = pattern.match(/\w+/g);
  const unbroken = text.match(new RegExp(`^${names.map((name) => `(\\d{${name.length}})`).join("")}$`));
  const numbers = unbroken?.slice(1) ?? text.split(/[\s.,/-]+/);
  if (numbers.length !== names.length) return "";
  const { yyyy, mm, dd } = Object.fromEntries(names.map((name, index) => [name, numbers[index]]));
  return yyyy.length === 4 ? `${yyyy}-${mm.padStart(2, "0")}-${dd.padStart(2, "0")}` : "";
}

function restyle(calendar) {
  const box = Object.assign(document.createElement("span"), { className: "date-entry" });
  const text = Object.assign(document.createElement("input"), { placeholder: pattern, inputMode: "numeric", autocomplete: "off" });
  for (const name of ["id", "required", "aria-label", "aria-describedby", "aria-invalid"]) {
    if (calendar.hasAttribute(name)) text.setAttribute(name, calendar.getAttribute(name));
    calendar.removeAttribute(name);
  }
  Object.assign(calendar, { tabIndex: -1, ariaHidden: "true" });
  text.disabled = calendar.disabled;
  calendar.replaceWith(box);
  box.append(text, calendar);

  function show() {
    text.value = written(calendar.value);
    text.setCustomValidity("");
  }
  show();
  calendar.addEventListener("change", show);
  calendar.addEventListener("click", () => calendar.showPicker?.());
  text.addEventListener("input", () => {
    calendar.value = read(text.value.trim()); // It takes no day that does not exist.
    text.setCustomValidity(text.value.trim() && !calendar.value ? refusal : "");
  });
  text.addEventListener("change", () => calendar.value && show());
}

const restyleAll = () => document.querySelectorAll(":not(.date-entry) > input[type=date]").forEach(restyle);

if (pattern) {
  restyleAll();
  document.addEventListener("htmx:afterSettle", restyleAll);
}
