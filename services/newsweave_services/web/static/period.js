// The period is in the address, and holds when a script leads to another view.

export function inThisPeriod(address) {
  const url = new URL(address, location.href);
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (name === "since" || name === "until") url.searchParams.set(name, value);
  }
  return url.href;
}

const dates = document.querySelector(".period details");
if (dates) {
  const { since, until } = dates.querySelector("form").elements;
  dates.addEventListener("input", () => {
    const backwards = since.value && until.value && until.value < since.value;
    until.setCustomValidity(backwards ? "The period ends before it starts." : "");
  });
  dates.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    dates.open = false;
    dates.querySelector("summary").focus();
  });
  document.addEventListener("pointerdown", (event) => {
    if (!dates.contains(event.target)) dates.open = false;
  });
}
