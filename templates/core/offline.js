// Without a signal, answers from the copies that outbox.js has kept of checklists and their files.
const PATIENCE_MS = 5000;

addEventListener("install", () => skipWaiting());

addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method === "GET" && ["document", "script", "style", "image"].includes(request.destination)) {
    event.respondWith(answer(request));
  }
});

async function answer(request) {
  const copy = await caches.match(request, { ignoreVary: true });
  if (!copy) return fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy));
  return Promise.race([fetch(request).catch(() => copy), late]);
}
