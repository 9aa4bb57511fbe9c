// Search as you type. An input marked data-suggest="open" goes to the entity; "fill" takes its id.

const PAUSE_MILLISECONDS = 100;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function suggest(input, number) {
  const list = element("ul", { id: `suggestions-${number}`, role: "listbox", className: "suggestions" });
  let entities = [];
  let active = -1;
  let timer;

  function show(found) {
    entities = found;
    list.replaceChildren(
      ...found.map((entity, position) =>
        element(
          "li",
          { id: `${list.id}-${position}`, role: "option", onclick: () => choose(entity) },
          element("span", {}, entity.name),
          element("small", {}, `${entity.type} · ${entity.articles.toLocaleString("en")}`),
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

  function choose(entity) {
    show([]);
    if (input.dataset.suggest === "open") location.assign(`/entities/${encodeURIComponent(entity.id)}`);
    else input.value = entity.id;
  }

  async function look() {
    const text = input.value;
    if (!text.trim()) return show([]);
    const query = new URLSearchParams({ text, limit: 8 });
    const response = await fetch(`/api/v1/entities?${query}`).catch(() => null);
    const found = response?.ok ? await response.json() : [];
    if (text === input.value && document.activeElement === input) show(found);
  }

  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(look, PAUSE_MILLISECONDS);
  });
  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") activate((active + 1) % entities.length);
    else if (event.key === "ArrowUp") activate((active < 1 ? entities.length : active) - 1);
    else if (event.key === "Escape") show([]);
    else if (event.key === "Enter" && active >= 0) choose(entities[active]);
    else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show([]));
  // Or the input would lose the focus, and the list close, before the click lands.
  list.addEventListener("mousedown", (event) => event.preventDefault());

  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
  list.ariaLabel = "Matching names";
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
