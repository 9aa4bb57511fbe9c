// Every view works as plain links and forms. This keeps them current and saves some page loads.

import { inThisPeriod } from "./period.js";

const REFRESH_MILLISECONDS = 3000;
// A view that is slow to make is asked for less often, so that an open tab never keeps the server busy.
const REST = 10;

const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");

// Regions marked data-live follow the server, unless the reader is in the middle of something there.
async function refresh() {
  const regions = document.querySelectorAll("[data-live]");
  if (!regions.length) return;
  const started = performance.now();
  if (!document.hidden) {
    const response = await fetch(location.href).catch(() => null);
    document.getElementById("offline").hidden = Boolean(response?.ok);
    const page = response?.ok ? await parsed(response).catch(() => null) : null;
    for (const region of regions) {
      const fresh = page?.getElementById(region.id);
      if (fresh && fresh.innerHTML !== region.innerHTML && !inUse(region)) replaceKeepingFocus(region, fresh);
    }
  }
  setTimeout(refresh, Math.max(REFRESH_MILLISECONDS, REST * (performance.now() - started)));
}

function inUse(region) {
  const selection = getSelection();
  const selecting = !selection.isCollapsed && region.contains(selection.anchorNode);
  return selecting || region.querySelector(":active, :is(input, button, summary, .timeline a):focus, [open], [aria-busy]");
}

function replaceKeepingFocus(region, fresh) {
  const links = (href) => [...region.querySelectorAll("a")].filter((link) => link.href === href);
  const { href } = document.activeElement;
  const position = links(href).indexOf(document.activeElement);
  region.replaceChildren(...fresh.childNodes);
  if (position >= 0) (links(href)[position] ?? links(href)[0])?.focus({ preventScroll: true });
}

// A refused form shows the reason beside it, and keeps what was typed.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  event.preventDefault();
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.ariaBusy = "true";
  const response = await fetch(form.action, { method: "POST", body: new FormData(form) }).catch(() => null);
  if (response?.ok) return location.assign(inThisPeriod(response.url));
  const reason = response && (await parsed(response)).getElementById("problem")?.textContent;
  const notice = form.querySelector(".problem") ?? form.appendChild(document.createElement("p"));
  Object.assign(notice, { className: "problem", role: "alert" });
  notice.textContent = reason ?? (response ? `Refused: ${response.statusText}.` : "newsweave does not answer.");
  form.ariaBusy = null;
});
addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// A tie's sentences appear beside the drawing, and the address follows.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-tie]");
  if (!link || event.metaKey || event.ctrlKey || event.shiftKey) return;
  event.preventDefault();
  const address = link.getAttribute("href");
  history.replaceState(null, "", address);
  const asked = location.href;
  const response = await fetch(address).catch(() => null);
  const fresh = response && (await parsed(response)).getElementById("evidence");
  if (asked !== location.href) return;
  if (!fresh) return location.reload();
  for (const tie of document.querySelectorAll("a[data-tie]")) {
    tie.classList.toggle("chosen", tie.getAttribute("href") === address);
  }
  document.getElementById("evidence").replaceWith(fresh);
  fresh.focus({ preventScroll: true });
  fresh.scrollIntoView({ block: "nearest" });
});

// Pointing at a member of the drawing or a community of the map, or tabbing to it, brings out its ties.
function bringOut(drawing, entity) {
  const near = new Set();
  for (const line of drawing.querySelectorAll(".line")) {
    const ends = [line.dataset.source, line.dataset.target];
    if (line.classList.toggle("near", ends.includes(entity))) ends.forEach((end) => near.add(end));
  }
  for (const node of drawing.querySelectorAll(".node")) node.classList.toggle("near", near.has(node.dataset.id));
  drawing.classList.toggle("pointing", near.size > 0);
}

// The server can only estimate a name's width. One that is wider in the reader's font is narrowed to its room.
function fitLabels(drawing) {
  const wide = [...drawing.querySelectorAll("text[data-room]")].filter(
    (label) => label.getComputedTextLength() > label.dataset.room,
  );
  for (const label of wide) {
    label.setAttribute("textLength", label.dataset.room);
    label.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
}

for (const drawing of document.querySelectorAll(".drawing")) {
  // A drawing that is hidden at this width of the window cannot be measured until it is shown.
  new ResizeObserver(() => fitLabels(drawing)).observe(drawing);
  for (const type of ["pointerover", "focusin"]) {
    drawing.addEventListener(type, (event) => bringOut(drawing, event.target.closest(".node")?.dataset.id));
  }
  for (const type of ["pointerleave", "focusout"]) drawing.addEventListener(type, () => bringOut(drawing));
}

const theme = document.getElementById("theme");
theme.hidden = false;
theme.addEventListener("click", () => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (root.dataset.theme || system) === "dark" ? "light" : "dark";
  root.dataset.theme = next === system ? "" : next;
  // A cookie, so that the server sends the next page in the right colours and nothing flashes.
  document.cookie = `newsweave-theme=${root.dataset.theme}; path=/; max-age=31536000; samesite=lax`;
});

setTimeout(refresh, REFRESH_MILLISECONDS);
