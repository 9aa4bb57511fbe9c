// Each bar of a timeline is a plain link to its own days. This adds picking several, and the arrow keys.

const BAR = ".timeline a";
// Set while the page loads a period that was picked by keyboard, so that the focus can return to the timeline.
const RETURN = "newsweave-timeline";

const bars = () => [...document.querySelectorAll(BAR)];
const barAt = (event) => document.elementFromPoint(event.clientX, event.clientY)?.closest(BAR);

// Where a drag began, or where Shift was first held.
let anchor = null;

function between(one, other) {
  const all = bars();
  const [first, last] = [all.indexOf(one), all.indexOf(other)].sort((a, b) => a - b);
  return first < 0 ? [] : all.slice(first, last + 1);
}

function mark(picked) {
  for (const bar of bars()) bar.classList.toggle("picking", picked.includes(bar));
}

function open(picked) {
  if (!picked.length) return;
  const url = new URL(picked[0].href);
  url.searchParams.set("until", new URL(picked.at(-1).href).searchParams.get("until"));
  location.assign(url);
}

function drop() {
  anchor = null;
  mark([]);
}

// The whole timeline is one stop for the Tab key.
function stopAt(chosen) {
  for (const bar of bars()) bar.tabIndex = bar === chosen ? 0 : -1;
}

const usualStop = () => document.querySelector(`${BAR}[aria-current]`) ?? bars().at(-1);

document.addEventListener("pointerdown", (event) => {
  drop();
  if (event.button === 0) anchor = event.target.closest(BAR);
});
document.addEventListener("pointermove", (event) => {
  if (anchor && event.buttons && barAt(event)) mark(between(anchor, barAt(event)));
});
document.addEventListener("pointerup", () => {
  const picked = bars().filter((bar) => bar.matches(".picking"));
  if (anchor && picked.length > 1) open(picked);
  drop();
});
document.addEventListener("pointercancel", drop);

document.addEventListener("keydown", (event) => {
  const bar = event.target.closest(BAR);
  if (event.key === "Tab") {
    drop();
    return stopAt(bar ?? usualStop());
  }
  if (!bar || event.altKey || event.ctrlKey || event.metaKey) return;
  const [previous, next] = [bar.previousElementSibling ?? bar, bar.nextElementSibling ?? bar];
  const target = { ArrowLeft: previous, ArrowRight: next, Home: bars()[0], End: bars().at(-1) }[event.key];
  if (target) {
    anchor = event.shiftKey ? (anchor ?? bar) : null;
    mark(between(anchor, target));
    target.focus();
  } else if (event.key === "Enter") {
    sessionStorage.setItem(RETURN, "yes");
    open(between(anchor ?? bar, bar));
  } else return;
  event.preventDefault();
});

if (sessionStorage.getItem(RETURN)) {
  sessionStorage.removeItem(RETURN);
  usualStop()?.focus();
}
