// Conveniences only: the pages work without them.

// On a phone the list matters more than its filters.
if (matchMedia("(max-width: 720px)").matches) {
  document.querySelectorAll("details.filters").forEach((filters) => (filters.open = false));
}

// Safari before 17 has no popover.
if (!("popover" in HTMLElement.prototype)) {
  const toggle = () => document.getElementById("menu")?.classList.toggle("closed");
  toggle();
  document.querySelector(".menu-button")?.addEventListener("click", toggle);
}

// On a short screen the menu scrolls, and this page's group may lie below its end.
for (const link of document.querySelectorAll("#menu details [aria-current]")) {
  const group = link.closest("details");
  const menu = group.parentElement;
  menu.scrollTop = group.offsetTop + group.offsetHeight - menu.clientHeight;
}

// Folded filters name what is set, or a part of a list would pass for the whole.
for (const filters of document.querySelectorAll("details.filters")) {
  const describe = () => {
    const set = [...filters.querySelectorAll("input, select")].filter((field) => field.value && field.labels?.length);
    const names = set.map((field) => `${field.labels[0].textContent}: ${field.selectedOptions?.[0].text ?? field.value}`);
    filters.querySelector("summary small").textContent = names.join(" · ");
  };
  describe();
  filters.addEventListener("input", describe);
}

// A refused form opens at its first fault, which on a phone may be out of sight.
document.querySelector("form.card[method=post] [aria-invalid=true]")?.focus();

// A list that drops down over the page closes when it is left, so that it never hides the focus.
for (const list of document.querySelectorAll("details[data-drops-down]")) {
  const closeUnlessInside = ({ target }) => list.contains(target) || (list.open = false);
  document.addEventListener("focusin", closeUnlessInside);
  document.addEventListener("click", closeUnlessInside);
  list.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    list.open = false;
    list.querySelector("summary").focus();
  });
}

document.addEventListener("change", ({ target }) => {
  if (target.dataset.ticksAll) {
    document.getElementsByName(target.dataset.ticksAll).forEach((box) => (box.checked = target.checked));
  }
});

// The server carries out a double tap once, but the browser would show the second answer, which cannot repeat a secret.
const DOUBLE_TAP_MS = 1000;
let lastSent = {};
document.addEventListener("submit", (event) => {
  const { target: form, timeStamp } = event;
  const button = event.submitter ?? document.activeElement;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  const isRepeat = form === lastSent.form && button === lastSent.button && timeStamp - lastSent.timeStamp < DOUBLE_TAP_MS;
  if (isRepeat) event.preventDefault();
  else lastSent = { form, button, timeStamp };
});
addEventListener("pageshow", () => (lastSent = {}));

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
