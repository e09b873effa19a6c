// Sends signed checklists when it can, and shows on every page what the phone still holds.
//
// An entry goes from "draft" to "waiting" when it is signed, and is forgotten only once the server has it. A refusal
// makes it "refused", which can be edited like a draft. Its photos follow it, as an entry in the state "photos".

import * as store from "./store.js";

const RETRY_MS = 5000;
const box = document.getElementById("outbox");
export const username = box.dataset.username;
let sending = false;
let signedOut = false;

export async function flush() {
  if (sending) return;
  sending = true;
  try {
    for (const entry of store.entries()) if (entry.state === "waiting") await sendChecklist(entry);
    for (const entry of store.entries()) if (entry.state === "photos") await sendPhotos(entry);
  } catch {
    // No signal. It is all still in the store, for the next try.
  } finally {
    sending = false;
    show();
  }
}

// Returns what the server took, or why it refused. Throws where trying again may help.
async function post(url, body, headers, patienceMs) {
  headers = { ...headers, "X-CSRFToken": document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "" };
  const response = await fetch(url, { method: "POST", body, headers, signal: AbortSignal.timeout(patienceMs) });
  signedOut = [401, 403].includes(response.status);
  if (![200, 201, 400, 404, 409, 413, 422].includes(response.status)) throw new Error(response.statusText);
  // A captive portal's page is no JSON, and so throws too.
  const answer = response.status === 413 ? "413" : await response.json();
  return response.ok ? { taken: answer } : { refusal: messagesOf(answer).join(" ") };
}

export const sendBody = ({ body, key }) =>
  post(box.dataset.api, JSON.stringify(body), { "Content-Type": "application/json", "Idempotency-Key": key }, 20_000);

async function sendChecklist(entry) {
  const { taken, refusal } = await sendBody(entry);
  if (store.read(entry.id)?.key !== entry.key) return; // Another tab was first.
  if (taken) {
    const { title, photos } = entry;
    if (photos.length) store.write({ id: entry.key, state: "photos", title, photos, url: taken.page, inspection: taken.id });
    store.forget(entry);
  } else {
    store.write({ ...entry, state: "refused", error: refusal });
  }
  dispatchEvent(new CustomEvent("outbox:answer", { detail: { id: entry.id, page: taken?.page } }));
}

async function sendPhotos(entry) {
  for (const photo of [...entry.photos]) {
    const blob = await store.readPhoto(photo.id);
    if (blob) {
      const body = new FormData();
      body.append("item", photo.item);
      body.append("file", blob, "photo.jpg");
      const { refusal } = await post(`${box.dataset.api}${entry.inspection}/photos/`, body, {}, 180_000);
      entry.error = refusal ?? entry.error;
    }
    entry.photos.shift();
    store.write(entry);
    await store.forgetPhoto(photo.id);
  }
  if (entry.error) store.write({ ...entry, state: "photo-refused" });
  else store.forget(entry);
  if (location.pathname === entry.url) location.reload();
}

function messagesOf(answer) {
  return typeof answer === "string" ? [answer] : Object.values(answer).flatMap(messagesOf);
}

export function show() {
  const here = location.pathname + location.search;
  const held = store.entries().filter((entry) => entry.state !== "draft" || entry.url !== here);
  const summary = JSON.stringify([signedOut, held.map(({ id, state, error }) => [id, state, error])]);
  if (box.dataset.shown === summary) return;
  box.dataset.shown = summary;
  box.replaceChildren(...held.map(noticeOf));
}

function noticeOf(entry) {
  const state = signedOut && ["waiting", "photos"].includes(entry.state) ? "signed-out" : entry.state;
  const notice = document.getElementById(`outbox-${state}`).content.cloneNode(true);
  Object.assign(notice.querySelector("[data-title]"), { href: entry.url, textContent: entry.title });
  notice.querySelector("[data-error]")?.append(entry.error);
  notice.querySelector("[data-dismiss]")?.addEventListener("click", () => {
    store.forget(entry);
    show();
  });
  return notice;
}

// Copies of this page and of the checklists that it links to, so that they open without a signal. Needs HTTPS.
async function keepForOffline() {
  const marked = [...document.querySelectorAll("[data-offline]")];
  if (!marked.length || !navigator.serviceWorker) return;
  await navigator.serviceWorker.register(box.dataset.worker);
  const cache = await caches.open("shaftbook");
  const files = ["site.css", "site.js", "mark.svg", "store.js", "outbox.js", "checklist.js", "figures.js", "checklist.css", "dates.js", "dates.css"];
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
