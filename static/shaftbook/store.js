// What this phone keeps for the signed-in user: checklists in localStorage, which writes at once, and photos in
// IndexedDB, which has the room.

const prefix = `shaftbook:${document.getElementById("outbox").dataset.user}:`;

export const read = (id) => JSON.parse(localStorage.getItem(prefix + id));
export const write = (entry) => localStorage.setItem(prefix + entry.id, JSON.stringify(entry));
export const forget = (entry) => localStorage.removeItem(prefix + entry.id);

export function entries() {
  const ours = Object.keys(localStorage).filter((key) => key.startsWith(prefix));
  return ours.map((key) => read(key.slice(prefix.length)));
}

// crypto.randomUUID needs HTTPS, which a workshop's own network may not have.
export function randomId() {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");
}

export const readPhoto = (id) => inPhotos((photos) => photos.get(id));
export const writePhoto = (id, blob) => inPhotos((photos) => photos.put(blob, id));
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
