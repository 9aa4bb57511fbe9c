// Search as you type. An input marked data-suggest="open" goes to a name or a subject; "fill" takes a name's id.

import { inThisPeriod } from "./period.js";

const PAUSE_MILLISECONDS = 100;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function suggest(input, number) {
  const list = element("ul", { id: `suggestions-${number}`, role: "listbox", className: "suggestions" });
  const opens = input.dataset.suggest === "open";
  let choices = [];
  let active = -1;
  let timer;

  function show(found) {
    choices = found;
    list.replaceChildren(
      ...found.map((choice, position) =>
        element(
          "li",
          { id: `${list.id}-${position}`, role: "option", onclick: () => choose(choice) },
          element("span", {}, choice.label),
          element("small", {}, choice.note),
        ),
      ),
    );
    list.hidden = !found.length;
    input.ariaExpanded = String(found.length > 0);
    activate(-1);
  }

  function activate(position) {
    active = position;
    [...list.children].forEach((option, other) => (option.ariaSelected = String(other === position)));
    input.setAttribute("aria-activedescendant", list.children[position]?.id ?? "");
  }

  function choose(choice) {
    show([]);
    if (!choice.id) input.form.requestSubmit();
    else if (opens) location.assign(inThisPeriod(`/entities/${encodeURIComponent(choice.id)}`));
    else input.value = choice.id;
  }

  async function look() {
    const text = input.value;
    if (!text.trim()) return show([]);
    const query = new URLSearchParams({ text, limit: 8 });
    const response = await fetch(`/api/v1/entities?${query}`).catch(() => null);
    const found = (response?.ok ? await response.json() : []).map(({ id, name, type, role, articles }) => ({
      id,
      label: name,
      note: `${role || type} · ${articles.toLocaleString("en")}`,
    }));
    // Finding a subject means reading articles, which is too slow for every keystroke.
    if (opens) found.push({ label: `News about “${text.trim()}”`, note: "subject" });
    if (text === input.value && document.activeElement === input) show(found);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(look, PAUSE_MILLISECONDS);
  });
  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") activate((active + 1) % choices.length);
    else if (event.key === "ArrowUp") activate((active < 1 ? choices.length : active) - 1);
    else if (event.key === "Escape") show([]);
    else if (event.key === "Enter" && active >= 0) choose(choices[active]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show([]));
  // Or the input would lose the focus, and the list close, before the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
  list.ariaLabel = "Suggestions";
  input.setAttribute("aria-controls", list.id);
  input.after(list);
  show([]);
}

document.querySelectorAll("input[data-suggest]").forEach(suggest);

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.matches("input, textarea, select")) return;
  event.preventDefault();
  document.getElementById("search").select();
});
