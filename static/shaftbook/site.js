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

// A table that is wider than its frame takes the focus, so that the arrow keys scroll it.
const frames = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
const watchFrames = () => document.querySelectorAll(".table").forEach((frame) => frames.observe(frame));
watchFrames();
document.addEventListener("htmx:afterSettle", watchFrames);
