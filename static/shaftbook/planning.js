// Moving an order on the board: by dragging, or with its Move button and then the arrow keys or a tap.

const board = document.getElementById("board");
const status = document.getElementById("moving");
const days = [...board.querySelectorAll(".day")].filter((day) => day.dataset.day >= board.dataset.today);
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };
const FOCUS = "board-focus";

let job = null;
let target = null;

const isLate = (day) => Boolean(job.dataset.limit) && day.dataset.day > job.dataset.limit;
const isFull = (day) => !day.contains(job) && Number(job.dataset.hours) > Number(day.dataset.free);
const dayAt = ({ target }) => days.find((day) => day.contains(target));

function lift(card) {
  putDown();
  job = card;
  job.classList.add("lifted");
  days.forEach((day) => day.classList.toggle("too-late", isLate(day)));
  aimAt(days.find((day) => day.contains(job)) ?? days[0]);
}

function aimAt(day) {
  if (!day || day === target) return;
  target?.classList.remove("target");
  target = day;
  day.classList.add("target");
  const load = day.querySelector(".load").innerText;
  const warnings = [isLate(day) && board.dataset.late, isFull(day) && board.dataset.full];
  status.textContent = [`${day.ariaLabel}: ${load}.`, ...warnings.filter(Boolean)].join(" ");
}

function putDown() {
  job?.classList.remove("lifted");
  days.forEach((day) => day.classList.remove("too-late", "target"));
  status.textContent = "";
  job = target = null;
}

function drop() {
  const [card, day] = [job, target];
  putDown();
  if (!day || day.contains(card)) return;
  const form = card.querySelector(".place");
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "planned_for", value: day.dataset.day }));
  send(form, card.querySelector(".move"));
}

function send(form, control) {
  sessionStorage.setItem(FOCUS, control.id);
  form.submit();
}

document.addEventListener("dragstart", (event) => {
  if (!event.target.matches?.(".job")) return;
  event.dataTransfer.setData("text/plain", event.target.ariaLabel);
  lift(event.target);
});
board.addEventListener("dragover", (event) => {
  if (!job || !dayAt(event)) return;
  event.preventDefault();
  aimAt(dayAt(event));
});
board.addEventListener("drop", (event) => {
  event.preventDefault();
  aimAt(job && dayAt(event));
  drop();
});
document.addEventListener("dragend", putDown);

// Enter on the button is a click too: the first lifts the order, the second drops it.
document.addEventListener("click", (event) => {
  const card = event.target.closest(".move")?.closest(".job");
  if (card) return card === job ? drop() : lift(card);
  if (job && dayAt(event)) {
    event.preventDefault();
    aimAt(dayAt(event));
    drop();
  }
});

document.addEventListener("keydown", (event) => {
  if (!job) return;
  if (event.key === "Escape" || event.key === "Tab") return putDown();
  if (!(event.key in STEPS)) return;
  event.preventDefault();
  const isOneRow = board.matches(".week") || days[0]?.offsetWidth === board.offsetWidth;
  aimAt(days[days.indexOf(target) + (isOneRow ? Math.sign(STEPS[event.key]) : STEPS[event.key])]);
  target?.scrollIntoView({ block: "nearest" });
});

// An arrow key changes a list at each step, so that choice counts only on Enter or on leaving the list.
for (const select of document.querySelectorAll(".assign select")) {
  let [saved, isBrowsing] = [select.value, false];
  const save = () => {
    if (select.value === saved) return;
    saved = select.value;
    send(select.form, select);
  };
  select.addEventListener("keydown", ({ key }) => (isBrowsing = key !== "Enter") || save());
  select.addEventListener("pointerdown", () => (isBrowsing = false));
  select.addEventListener("change", () => isBrowsing || save());
  select.addEventListener("blur", save);
}
document.addEventListener("submit", ({ submitter }) => submitter?.id && sessionStorage.setItem(FOCUS, submitter.id));

// After a change the keyboard carries on where it was, but a warning stays in view.
const hasWarning = Boolean(document.querySelector("main > [role=status]:is(.warning, .error)"));
document.getElementById(sessionStorage.getItem(FOCUS))?.focus({ preventScroll: hasWarning });
sessionStorage.removeItem(FOCUS);
