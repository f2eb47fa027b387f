"use strict";
const upsets = JSON.parse(document.getElementById("data").textContent);
const chooser = document.getElementById("upset");
const rows = document.querySelectorAll("#ranking tbody tr");

function ring([row, column]) {
  const circle = document.createElementNS(document.getElementById("matrix").namespaceURI, "circle");
  circle.setAttribute("cx", column + 0.5);
  circle.setAttribute("cy", row + 0.5);
  circle.setAttribute("r", 0.68);
  return circle;
}

function item(cycle) {
  const element = document.createElement("li");
  element.textContent = cycle.text;
  return element;
}

function show(chosen) {
  const { cell, cycles, count } = upsets[chooser.selectedIndex];
  const cells = cycles.flatMap(({ places }) => places.map((place, i) => [place, places[(i + 1) % places.length]]));
  document.getElementById("lit").replaceChildren(...[cell, ...cells].map(ring));
  document.getElementById("cycles").replaceChildren(...cycles.map(item));
  document.getElementById("about").textContent = count
    ? `Any ranking ${chooser.dataset.verb} one result in each of these cycles` +
      (count > cycles.length ? ` (the heaviest ${cycles.length} of ${count}):` : ":")
    : "No single cycle of the proof holds this upset. It is left to the cases, or to a gap.";
  if (!chosen) return;
  const lit = new Set([cell, ...cells].flat());
  rows.forEach((row, place) => row.classList.toggle("lit", lit.has(place)));
  const frame = document.getElementById("frame");
  const [mark, view] = [document.querySelector("#lit circle"), frame].map((e) => e.getBoundingClientRect());
  if (mark.top < view.top || mark.bottom > view.bottom) frame.scrollTop += mark.top - view.top - view.height / 2;
  if (mark.left < view.left || mark.right > view.right) frame.scrollLeft += mark.left - view.left - view.width / 2;
}

if (chooser) {
  chooser.addEventListener("change", () => show(true));
  show(false);
}
