// My jobs leaves out what this phone has signed and the page does not know of: it may be a copy from this morning.

import * as store from "./store.js";

const jobs = document.getElementById("jobs");

function hideSigned() {
  const waiting = store.entries().filter((entry) => entry.state === "waiting");
  const sentSince = store.sent().filter((each) => each.inspection > Number(jobs.dataset.lastInspection));
  const signed = [...waiting, ...sentSince];
  for (const card of jobs.children) {
    const links = [...card.querySelectorAll("a[data-offline]")];
    for (const link of links) link.hidden = signed.some((each) => covers(each, new URL(link.href)));
    card.hidden = links.length > 0 && links.every((link) => link.hidden);
  }
  const cards = [...jobs.children];
  document.getElementById("all-signed").hidden = !cards.length || cards.some((card) => !card.hidden);
}

// The path names the shaft. A correction is of earlier work.
function covers({ url, scope }, job) {
  const own = new URL(url, job);
  if (own.pathname !== job.pathname || own.searchParams.has("corrects")) return false;
  return job.searchParams.getAll("kind").every((kind) => (scope ?? own.searchParams.getAll("kind")).includes(kind));
}

hideSigned();
for (const event of ["outbox:answer", "storage", "pageshow"]) addEventListener(event, hideSigned);
