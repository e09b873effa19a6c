{% load static %}// Without a signal, answers from the copies that outbox.js has kept of checklists and their files.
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
  if (!copy) return fetch(request).catch((error) => (request.mode === "navigate" ? noSignal() : Promise.reject(error)));
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy));
  return Promise.race([fetch(request).catch(() => copy), late]);
}

function noSignal() {
  const page = `<!DOCTYPE html><meta name="viewport" content="width=device-width">
    <link rel="stylesheet" href="{% static 'shaftbook/site.css' %}"><main class="alone">
    <h1>{% translate "No signal" %}</h1>
    <p>{% translate "This page needs one. Go back: checklists that you have opened still work, and nothing in them is lost." %}`;
  const policy = "default-src 'none'; style-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  const headers = { "Content-Type": "text/html; charset=utf-8", "Content-Security-Policy": policy };
  return new Response(page, { status: 503, headers });
}
