// Sends signed checklists when it can, and shows on every page what the phone still holds.
//
// An entry goes from "draft" to "waiting" when it is signed, and is forgotten only once the server has it. A refusal
// makes it "refused", which can be edited like a draft. Its photos follow it, as an entry in the state "photos". Any
// that the server does not take stay, as "photo-refused", until they are sent or the technician discards them.

import * as store from "./store.js";

const RETRY_MS = 5000;
const REFUSALS = [400, 403, 404, 409, 422];
const box = document.getElementById("outbox");
const copyOf = (template) => document.getElementById(`outbox-${template}`).content.cloneNode(true);
const here = location.pathname + location.search;
export const username = box.dataset.username;
let sending = false;
let signedOut = false;

export async function flush() {
  if (sending) return;
  sending = true;
  // What fails is still in the store for the next try, and must not hold up the rest.
  const ignore = () => {};
  try {
    for (const entry of store.entries()) if (entry.state === "waiting") await sendChecklist(entry).catch(ignore);
    for (const entry of store.entries()) if (entry.state === "photos") await sendPhotos(entry).catch(ignore);
  } finally {
    sending = false;
    show();
  }
}

// Returns what the server took, or why it refused. Throws where trying again may help.
async function post(url, body, headers, patienceMs) {
  headers = { ...headers, "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "" };
  const response = await fetch(url, { method: "POST", body, headers, signal: abortAfter(patienceMs) });
  signedOut = response.status === 401 || (response.status === 403 && !(await isSignedIn()));
  if (response.status === 413) return { refusal: box.dataset.tooLarge };
  if (signedOut || !(response.ok || REFUSALS.includes(response.status))) throw new Error(response.statusText);
  // A captive portal's page is no JSON, and so throws too.
  const answer = await response.json();
  if (!response.ok) return { refusal: messagesOf(answer).join(" ") || box.dataset.noReason };
  if (!answer?.id) throw new Error(box.dataset.noReason);
  return { taken: answer };
}

function abortAfter(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), ms);
  return controller.signal;
}

// Since this page was loaded, a colleague may have signed in on the same phone.
async function isSignedIn() {
  const response = await fetch(box.dataset.today, { signal: abortAfter(20_000) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  return page.getElementById("outbox")?.dataset.user === box.dataset.user;
}

function messagesOf(answer) {
  return typeof answer === "string" ? [answer] : Object.values(answer ?? {}).flatMap(messagesOf);
}

export const sendBody = ({ body, key }) =>
  post(box.dataset.api, JSON.stringify(body), { "Content-Type": "application/json", "Idempotency-Key": key }, 20_000);

async function sendChecklist(entry) {
  const { taken, refusal } = await sendBody(entry);
  if (store.read(entry.id)?.key !== entry.key) return; // Another tab was first.
  if (taken) {
    const { key, title, photos } = entry;
    const record = { title, url: taken.page, inspection: taken.id };
    if (photos.length) store.write({ ...record, id: key, state: "photos", photos });
    // From its own page, the technician goes straight to the record, which says the same.
    if (taken.repeats?.length && entry.url !== here) {
      store.write({ ...record, id: `${key}:repeats`, state: "repeats", photos: [], error: taken.repeats.join(" ") });
    }
    store.forget(entry);
    store.noteSent(entry, taken.id);
  } else {
    store.write({ ...entry, state: "refused", error: refusal });
  }
  dispatchEvent(new CustomEvent("outbox:answer", { detail: { id: entry.id, page: taken?.page } }));
}

export async function sendPhoto(photo, inspection) {
  const blob = await store.readPhoto(photo.id);
  if (!blob) return { refusal: box.dataset.unreadable };
  const body = new FormData();
  body.append("item", photo.item);
  body.append("file", blob, "photo.jpg");
  return post(`${box.dataset.api}${inspection}/photos/`, body, {}, 180_000);
}

async function sendPhotos({ id, photos, inspection, url }) {
  for (const photo of photos.filter((each) => !each.error)) {
    const { taken, refusal } = await sendPhoto(photo, inspection);
    if (taken) await forgetPhoto(id, photo);
    else changePhotos(id, (kept) => kept.map((each) => (each.id === photo.id ? { ...each, error: refusal } : each)));
  }
  if (here === url) location.reload();
}

// Reads the entry anew, since another tab may be sending it too.
function changePhotos(id, change) {
  const entry = store.read(id);
  if (!entry) return;
  const photos = change(entry.photos);
  if (!photos.length) store.forget(entry);
  else store.write({ ...entry, photos, state: photos.every((photo) => photo.error) ? "photo-refused" : "photos" });
}

function forgetPhoto(id, photo) {
  changePhotos(id, (kept) => kept.filter((each) => each.id !== photo.id));
  return store.forgetPhoto(photo.id);
}

export async function discard(entry) {
  store.forget(entry);
  await Promise.all(entry.photos.map((photo) => store.forgetPhoto(photo.id)));
}

export function show() {
  const held = store.entries().filter((entry) => entry.state !== "draft" || entry.url !== here);
  const summary = JSON.stringify([signedOut, held.map(({ id, state, error, photos }) => [id, state, error, photos])]);
  if (box.dataset.shown === summary) return;
  box.dataset.shown = summary;
  box.replaceChildren(...held.map(noticeOf));
}

function noticeOf(entry) {
  const state = signedOut && ["waiting", "photos"].includes(entry.state) ? "signed-out" : entry.state;
  const notice = copyOf(state);
  Object.assign(notice.querySelector("[data-title]"), { href: entry.url, textContent: entry.title });
  notice.querySelector("[data-error]")?.append(entry.error ?? "");
  if (["draft", "refused"].includes(state) && entry.url !== here) notice.firstElementChild.append(rescueOf(entry));
  notice.querySelector("[data-photos]")?.append(...entry.photos.map(cardOf));
  onTap(notice.querySelector("[data-discard]"), () => discard(entry));
  onTap(notice.querySelector("[data-retry]"), () => {
    changePhotos(entry.id, (kept) => kept.map(({ id, item }) => ({ id, item })));
    flush();
  });
  return notice;
}

// For a checklist whose page is gone: its shaft may have been deleted, or have left for another depot.
function rescueOf({ title, fields }) {
  const rescue = copyOf("rescue");
  const lines = Object.entries(fields).filter(([name, value]) => value && name !== "odometer_km_unit").map((pair) => pair.join(": "));
  const text = new Blob([[title, ...lines].join("\n")], { type: "text/plain;charset=utf-8" });
  rescue.querySelector("[download]").href = URL.createObjectURL(text);
  return rescue;
}

function cardOf(photo) {
  const card = copyOf("photo");
  const [picture, save] = [card.querySelector("img"), card.querySelector("[download]")];
  card.querySelector("small").textContent = photo.error ?? "";
  save.download = `${photo.item}.jpg`;
  store.readPhoto(photo.id).then((blob) => {
    if (!blob) return;
    picture.src = save.href = URL.createObjectURL(blob);
    picture.hidden = save.hidden = false;
  });
  return card;
}

function onTap(button, action) {
  button?.addEventListener("click", async () => {
    if (button.dataset.question && !confirm(button.dataset.question)) return;
    await action();
    show();
  });
}

// Copies of this page and of the checklists that it links to, so that they open without a signal. Needs HTTPS.
async function keepForOffline() {
  const marked = [...document.querySelectorAll("[data-offline]")];
  if (!marked.length || !navigator.serviceWorker) return;
  await navigator.serviceWorker.register(box.dataset.worker);
  const cache = await caches.open("shaftbook");
  const scripts = ["site", "store", "outbox", "today", "checklist", "figures", "dates"].map((name) => `${name}.js`);
  const files = [...scripts, "site.css", "checklist.css", "dates.css", "mark.svg"];
  const pages = [location.href, ...marked.map((element) => element.href).filter(Boolean)];
  for (const url of [...files.map((file) => new URL(file, import.meta.url)), ...pages]) {
    const response = await fetch(url);
    if (response.ok && !response.redirected) await cache.put(url, response);
  }
  await navigator.serviceWorker.ready;
  document.documentElement.dataset.keptOffline = "";
}

addEventListener("online", flush);
setInterval(flush, RETRY_MS);
show();
flush();
keepForOffline().catch(() => {}); // The copies of an earlier visit stay.
