// Conveniences only: the pages work without them.

// On a phone the list matters more than its filters.
if (matchMedia("(max-width: 720px)").matches) {
  document.querySelectorAll("details.filters").forEach((filters) => (filters.open = false));
}

document.addEventListener("change", ({ target }) => {
  if (target.dataset.ticksAll) {
    document.getElementsByName(target.dataset.ticksAll).forEach((box) => (box.checked = target.checked));
  }
});

// htmx shows nothing of a request that failed, which would leave an outdated page looking current.
const offline = document.getElementById("request-failed");
document.addEventListener("htmx:sendError", () => (offline.hidden = false));
document.addEventListener("htmx:responseError", () => (offline.hidden = false));
document.addEventListener("htmx:afterSwap", () => (offline.hidden = true));
