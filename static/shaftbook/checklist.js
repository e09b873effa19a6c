// The checklist: judges values as they are typed, keeps every keystroke, and hands what is signed to the outbox.
// The server judges again (maintenance/inspections/rules/verdicts.py), and its verdict is the one on record.

import { written } from "./dates.js";
import * as figures from "./figures.js";
import * as outbox from "./outbox.js";
import * as store from "./store.js";

const LONGEST_SIDE = 2048;
const form = document.getElementById("checklist");
const list = JSON.parse(document.getElementById("checklist-data").textContent);
const byId = (id) => document.getElementById(id);
const typed = (name) => (form.elements[name]?.type === "checkbox" ? form.elements[name].checked : (form.elements[name]?.value.trim() ?? ""));

// By the phone's clock: the page itself may be yesterday's copy.
const today = () => new Date().toLocaleDateString("sv", { timeZone: list.timeZone });

const id = `${list.shaft}:${list.kinds}:${list.replaces}`;
if (list.voided && !store.read(id)) location.replace(list.voided);
let entry = store.read(id) ?? {
  id,
  state: "draft",
  title: document.title.replace(/ · Shaftbook$/, ""),
  url: location.pathname + location.search,
  scope: list.scope,
  begunOn: today(),
  fields: { date: today(), ...list.initial },
  photos: [],
};
// If the order has closed since the draft was begun, the server must still learn that this is the same job.
if (entry.state === "draft") entry.order = list.order ?? entry.order;

// A draft is for the day on which it is signed, unless a date was entered.
const isForToday = () => entry.state === "draft" && !entry.isDated && !list.replaces;
const standsAlone = () => Boolean(list.voided || typed("stands_alone"));

function keepDateCurrent() {
  if (!isForToday()) return;
  entry = { begunOn: entry.fields.date, ...entry, fields: { ...entry.fields, date: today() } };
  form.elements.date.value = entry.fields.date;
  form.elements.date.dispatchEvent(new Event("change"));
}

function fields() {
  const given = [...form.elements].filter((each) => each.name && (each.checked || !/radio|checkbox/.test(each.type)));
  return { ...Object.fromEntries(given.map(({ name, value }) => [name, value.trim()])), odometer_km: odometerKm() };
}

// The odometer is typed in the user's unit. The entry keeps it in km, so a draft outlasts a change of unit.
const kmPerUnit = list.kmPerUnit[typed("odometer_km_unit")] ?? 1;
const distance = (text) => figures.read(text, { ...list.ranges.odometer_km, most: Infinity }).value ?? null;
const inOwnUnit = (km) => scaled(km, 1 / kmPerUnit);

// Text that is no number stays as it was typed.
function scaled(text, factor) {
  const value = distance(text);
  return value === null || factor === 1 ? text : String(Number((value * factor).toFixed(2)));
}

function odometerKm() {
  const [kept, shown] = [entry.fields.odometer_km ?? "", typed("odometer_km")];
  // Converted back, the rounded figure would differ a little from the one on record.
  return shown === inOwnUnit(kept) ? kept : scaled(shown, kmPerUnit);
}

// The `value` in a field for a number, null if it is empty; or else NaN, with the `refusal`.
function reading(name) {
  const text = typed(name);
  if (!text) return { value: null };
  const item = list.items.find((each) => name === `${each.id}.value`);
  const allowed = item ? { ...list.ranges.value, unit: item.unit } : list.ranges[name];
  const found = figures.read(text, allowed);
  // Only an industrial drive has the whole range of speeds.
  const { least, range } = name === "service_rpm" ? list.ranges.shaft_rpm : allowed;
  const problem = found.value < least ? "range" : found.problem;
  if (!problem) return found;
  const words = { ...found, typed: text, range };
  return { value: NaN, refusal: list.refusals[problem].replace(/%\((\w+)\)s/g, (_, word) => words[word]) };
}

const figure = (name) => reading(name).value;

// "pass", "warn", "fail" or "na"; or why the item is still open: "", "garbled" or "queried".
function stateOf(item) {
  const answer = typed(`${item.id}.answer`);
  const value = item.unit ? figure(`${item.id}.value`) : null;
  if (value === null) return item.unit && answer === "pass" ? "" : answer;
  if (Number.isNaN(value)) return "garbled";
  if (isImplausible(item) && !typed(`${item.id}.confirmed`)) return "queried";
  if (!item.bounds || answer === "fail") return answer;
  const { least, most, warn_from: warnFrom, by_speed: bySpeed } = item.bounds;
  const rpm = figure("service_rpm");
  if (value < least || value > (bySpeed.find(([upTo]) => rpm && rpm <= upTo)?.[1] ?? most)) return "fail";
  return warnFrom !== null && value >= warnFrom ? "warn" : "pass";
}

function isImplausible(item) {
  const value = figure(`${item.id}.value`);
  return value !== null && (value < item.plausible[0] || value > item.plausible[1]);
}

// Damage ends the work, so that any other item may then be left undone.
const isDamaged = () => list.items.some((item) => ["damage", "twisted"].includes(item.severity) && stateOf(item) === "fail");
const openItems = () => list.items.filter((item) => !["pass", "warn", "fail", "na"].includes(stateOf(item)));

function render() {
  const damaged = isDamaged();
  for (const choice of form.querySelectorAll("[data-after-damage]")) {
    choice.hidden = !damaged;
    choice.control.checked &&= damaged;
  }
  for (const item of list.items) {
    const state = (byId(item.id).dataset.state = stateOf(item));
    for (const part of byId(item.id).querySelectorAll("[data-when]")) {
      part.hidden = part.dataset.when === "queried" ? !isImplausible(item) : part.dataset.when !== state;
    }
  }
  for (const notice of form.querySelectorAll("[data-refusal-of]")) {
    const name = notice.dataset.refusalOf;
    notice.textContent = reading(name).refusal ?? "";
    notice.hidden = !notice.textContent;
    form.elements[name].setCustomValidity(notice.textContent);
  }
  byId("old-draft").hidden = !isForToday() || entry.begunOn === entry.fields.date;
  byId("begun-on").textContent = written(entry.begunOn ?? "");
  if (byId("stands-alone")) byId("stands-alone").hidden = entry.state !== "refused" && !standsAlone();
  const isWaiting = entry.state === "waiting";
  form.querySelector("fieldset").disabled = isWaiting;
  byId("is-waiting").hidden = !isWaiting;
  byId("some-open").hidden = isWaiting;
  byId("open-count").textContent = `${openItems().length} / ${list.items.length}`;
  byId("signed-for").textContent = `${typed("technician")}, ${written(typed("date"))}`;
  outbox.show();
}

// Says whether the entry is safe.
function keep(changes) {
  entry = { ...entry, ...changes };
  try {
    store.write(entry);
    return true;
  } catch {
    byId("not-kept").hidden = false;
    return false;
  } finally {
    render();
  }
}

function restore() {
  for (const field of form.elements) {
    if (/radio|checkbox/.test(field.type)) field.checked = entry.fields[field.name] === field.value;
    else if (field.name === "odometer_km") field.value = inOwnUnit(entry.fields.odometer_km ?? "");
    else if (field.name in entry.fields && field.type !== "hidden") field.value = entry.fields[field.name];
    if (field.type === "date") field.dispatchEvent(new Event("change"));
    if (field.value && /\.note$|^serial$/.test(field.name)) field.closest("details").open = true;
  }
  entry.photos.forEach(showPhoto);
  keepDateCurrent();
  render();
}

form.addEventListener("input", ({ target }) => {
  if (target.type === "file") return addPhotos(target);
  const [itemId, part] = target.name.split(".");
  const item = list.items.find((each) => each.id === itemId);
  if (part === "value") {
    form.elements[`${itemId}.confirmed`].checked = false;
    const outdated = byId(itemId).querySelectorAll(item.bounds ? "[type=radio]" : "[value=na]");
    outdated.forEach((radio) => (radio.checked = false));
  } else if (part === "answer" && target.value === "na" && item.unit) {
    form.elements[`${itemId}.value`].value = "";
  }
  keep({ fields: fields(), isDated: entry.isDated || typed("date") !== entry.fields.date });
});

form.addEventListener("click", ({ target }) => {
  if (!target.matches(".leave-rest")) return;
  const untouched = openItems().filter((item) => !typed(`${item.id}.value`));
  untouched.forEach((item) => (byId(item.id).querySelector("[value=na]").checked = true));
  keep({ fields: fields() });
});

async function addPhotos(input) {
  const notice = input.closest(".item").querySelector(".no-photo");
  const unreadable = [];
  for (const file of [...input.files]) {
    const blob = await scaledDown(file).catch(() => null);
    if (!blob?.size) {
      unreadable.push(file.name);
      continue;
    }
    const photo = { id: store.randomId(), item: input.closest(".item").id };
    try {
      await store.writePhoto(photo.id, blob);
    } catch {
      byId("not-kept").hidden = false;
      continue;
    }
    keep({ fields: fields(), photos: [...entry.photos, photo] });
    showPhoto(photo);
  }
  input.value = "";
  notice.hidden = !unreadable.length;
  notice.querySelector("span").textContent = unreadable.join(", ");
}

// Less to send over a weak signal.
async function scaledDown(file) {
  const picture = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  await picture.decode().finally(() => URL.revokeObjectURL(picture.src));
  const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
  const canvas = Object.assign(document.createElement("canvas"), {
    width: picture.width * scale,
    height: picture.height * scale,
  });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.9));
}

async function showPhoto(photo) {
  const [blob, card] = [await store.readPhoto(photo.id), byId(photo.item)];
  if (!blob || !card) return;
  const thumbnail = byId("thumbnail").content.firstElementChild.cloneNode(true);
  thumbnail.querySelector("img").src = URL.createObjectURL(blob);
  thumbnail.querySelector("button").addEventListener("click", () => {
    keep({ photos: entry.photos.filter((each) => each.id !== photo.id) });
    store.forgetPhoto(photo.id);
    thumbnail.remove();
  });
  card.querySelector(".photos").append(thumbnail);
  card.querySelector("details").open = true;
}

function body() {
  return {
    shaft: list.shaft,
    kinds: list.kinds,
    order: entry.order,
    replaces: standsAlone() ? undefined : (list.replaces ?? undefined),
    signed_by: outbox.username,
    signed_at: new Date().toISOString(),
    ...Object.fromEntries(["date", "technician", "notes", "reason"].map((name) => [name, typed(name)])),
    odometer_km: distance(odometerKm()),
    ...Object.fromEntries(["hours", "service_rpm"].map((name) => [name, figure(name)])),
    identity: { serial: typed("serial"), product: typed("product") || null, flange: typed("flange"), greasing: typed("greasing") },
    answers: list.items.map((item) => ({
      item: item.id,
      answer: typed(`${item.id}.answer`),
      value: item.unit ? figure(`${item.id}.value`) : null,
      note: typed(`${item.id}.note`),
      confirmed: Boolean(typed(`${item.id}.confirmed`)),
    })),
  };
}

// Enter on the keypad must not sign.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input:not([type=file])")) {
    event.preventDefault();
    event.target.blur();
  }
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  form.classList.add("tried");
  keepDateCurrent();
  const invalid = form.querySelector(":is(input, select, textarea):invalid");
  if (invalid) {
    invalid.closest("details")?.setAttribute("open", "");
    return invalid.reportValidity();
  }
  const [open] = openItems();
  if (open) {
    // The card takes the focus, and not its field, which would cover it with the keypad.
    byId(open.id).focus({ preventScroll: true });
    return byId(open.id).scrollIntoView({ block: "center" });
  }
  if (keep({ state: "waiting", fields: fields(), key: store.randomId(), body: body() })) return outbox.flush();
  await sendUnkept();
});

// Where the browser can keep nothing, this page holds the only copy, and so stays until all has arrived.
async function sendUnkept() {
  const failed = (error) => ({ refusal: error.message });
  const { taken, refusal } = await outbox.sendBody(entry).catch(failed);
  if (!taken) {
    keep({ state: "draft" });
    return alert(refusal);
  }
  for (const photo of entry.photos) {
    const sent = await outbox.sendPhoto(photo, taken.id).catch(failed);
    if (!sent.taken) return alert(`${byId("not-kept").dataset.photoLeft} ${sent.refusal}`);
  }
  await outbox.discard(entry);
  location.replace(taken.page);
}

addEventListener("outbox:answer", ({ detail }) => {
  if (detail.id !== id) return;
  if (detail.page) return location.replace(detail.page);
  entry = store.read(id);
  render();
  scrollTo(0, 0);
});

// Another tab has changed or sent this checklist, or the page comes back from the browser's history.
addEventListener("storage", ({ key }) => key?.endsWith(`:${id}`) && location.reload());
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

// A phone keeps a page open overnight.
document.addEventListener("visibilitychange", () => {
  keepDateCurrent();
  render();
});

byId("discard").addEventListener("click", async ({ target }) => {
  if (!confirm(target.dataset.question)) return;
  await outbox.discard(entry);
  location.reload();
});

restore();
