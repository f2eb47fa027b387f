"use strict";
const upsets = JSON.parse(document.getElementById("data").textContent);
const chooser = document.getElementById("upset");
const rows = document.querySelectorAll(".ranking tbody tr");
const strips = document.querySelectorAll("#matrix .cells");

function frame([row, column]) {
  if (row >= strips.length || column >= strips.length) return;
  const box = document.createElementNS(strips[row].namespaceURI, "rect");
  for (const [name, value] of Object.entries({ x: column, width: 1, height: 1, class: "lit" })) {
    box.setAttribute(name, value);
  }
  strips[row].append(box);
}

function item(cycle) {
  const element = document.createElement("li");
  element.textContent = cycle.text;
  return element;
}

function show(chosen) {
  const { label, cell, cycles, count } = upsets[chooser.selectedIndex];
  const cells = cycles.flatMap(({ places }) => places.map((place, i) => [place, places[(i + 1) % places.length]]));
  document.querySelectorAll("#matrix .lit").forEach((box) => box.remove());
  [cell, ...cells].forEach(frame);
  document.getElementById("cycles").replaceChildren(...cycles.map(item));
  const some = count > cycles.length ? ` (the heaviest ${cycles.length} of ${count})` : "";
  document.getElementById("about").textContent = count
    ? `${label}. ${chooser.dataset.claim}${some}:`
    : `${label}. No single cycle of the proof holds this upset. It is left to the cases, or to a gap.`;
  const lit = new Set(chosen ? [cell, ...cells].flat() : []);
  rows.forEach((row, place) => row.classList.toggle("lit", lit.has(place)));
}

if (chooser) {
  chooser.addEventListener("change", () => show(true));
  show(false);
}
