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
  dates.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    dates.open = false;
    dates.querySelector("summary").focus();
  });
  document.addEventListener("pointerdown", (event) => {
    if (!dates.contains(event.target)) dates.open = false;
  });
}
