// What this phone keeps for the signed-in user: checklists in localStorage, which writes at once, and photos in
// IndexedDB, which has the room.

const { user } = document.getElementById("outbox").dataset;
const prefix = `shaftbook:${user}:`;
const sentKey = `shaftbook-sent:${user}`;
const SENT_KEPT_MS = 14 * 24 * 3600 * 1000;

export const read = (id) => JSON.parse(localStorage.getItem(prefix + id));
export const write = (entry) => localStorage.setItem(prefix + entry.id, JSON.stringify(entry));
export const forget = (entry) => localStorage.removeItem(prefix + entry.id);

export function entries() {
  const ours = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  return ours.map((key) => read(key.slice(prefix.length)));
}

// What was sent lately, for an older copy of My jobs to leave out.
export const sent = () => JSON.parse(localStorage.getItem(sentKey) ?? "[]").filter(({ at }) => Date.now() - at < SENT_KEPT_MS);

export function noteSent({ url, scope }, inspection) {
  localStorage.setItem(sentKey, JSON.stringify([...sent(), { url, scope, inspection, at: Date.now() }]));
}

// crypto.randomUUID needs HTTPS, which a workshop's own network may not have.
export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");
}

// Kept as bytes, since a browser may hand back a stored Blob without its content.
export async function writePhoto(id, blob) {
  const bytes = await blob.arrayBuffer();
  return inPhotos((photos) => photos.put(bytes, id));
}

// Null if it is missing, empty or unreadable.
export async function readPhoto(id) {
  try {
    const kept = await inPhotos((photos) => photos.get(id));
    const bytes = kept instanceof Blob ? await kept.arrayBuffer() : kept; // An earlier release kept Blobs.
    return bytes?.byteLength ? new Blob([bytes], { type: "image/jpeg" }) : null;
  } catch {
    return null;
  }
}

export const forgetPhoto = (id) => inPhotos((photos) => photos.delete(id));

function inPhotos(action) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("shaftbook");
    opening.onupgradeneeded = () => opening.result.createObjectStore("photos");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("photos", "readwrite");
      const request = action(transaction.objectStore("photos"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    };
  });
}
