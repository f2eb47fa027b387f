// What is on the page. Python writes each screen as HTML, with the user's text escaped, and this puts it in place.

/**
 * @typedef {{ html: string, downloads: Record<string, { name: string, data: string }> }} View
 * @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | HTMLButtonElement} Control
 */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export function all(selector) {
  return [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector))];
}

/**
 * Show the one of a family of elements whose data attribute has this value, and hide the others.
 * @param {string} family
 * @param {string} [value]
 */
export function reveal(family, value) {
  for (const element of all(`[data-${family}]`)) element.hidden = element.dataset[family] !== value;
}

/**
 * @param {"start" | "screen" | "working"} id
 * @param {string} job
 * @param {boolean} isNew Whether this is another screen, whose heading is then read out.
 */
export function turnTo(id, job, isNew) {
  for (const part of ["start", "screen", "working"]) byId(part).hidden = part !== id;
  reveal("start", job);
  for (const link of all("header nav a")) link.ariaCurrent = link.getAttribute("href") === `#${job}` ? "page" : null;
  const heading = all("h1").find((element) => element.offsetParent);
  document.title = `${heading?.textContent} · certsolve`;
  if (!heading || !isNew) return;
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @param {Record<string, string>} asks */
export function fillIn(asks) {
  for (const field of /** @type {HTMLInputElement[]} */ (all("[data-ask]"))) {
    if (field.type === "checkbox") field.checked = Boolean(asks[field.name]);
    else field.value = asks[field.name] ?? "";
  }
}

/** @param {string} data In base 64. */
function blobOf(data) {
  const text = atob(data);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes], { type: "application/octet-stream" });
}

/** @param {View} view */
export function draw({ html, downloads }) {
  const links = () => /** @type {HTMLAnchorElement[]} */ (all("a[data-download]"));
  for (const link of links()) URL.revokeObjectURL(link.href);
  byId("screen").innerHTML = html;
  for (const link of links()) {
    const { name, data } = downloads[link.dataset.download ?? ""];
    Object.assign(link, { download: name, href: URL.createObjectURL(blobOf(data)) });
  }
}

/**
 * Draw the same screen again, with the focus, the open sections and the table's scroll as they were.
 * @param {View} view
 */
export function redraw(view) {
  const stops = () => all("#screen :is(a, button, select, input, textarea, summary, [tabindex='0'])");
  const keyOf = (/** @type {Element} */ stop) => stop.getAttribute("name") ?? (stop.id || stop.textContent);
  const { activeElement: active } = document;
  const focused = active?.matches("button[data-edit]") ? null : active && keyOf(active);
  const open = all("#screen details[open]").map((section) => section.id);
  const left = document.getElementById("sheet")?.scrollLeft ?? 0;
  draw(view);
  for (const section of all("#screen details")) if (open.includes(section.id)) section.setAttribute("open", "");
  document.getElementById("sheet")?.scrollTo(left, 0);
  const same = stops().find((stop) => focused && keyOf(stop) === focused);
  const heading = all("#screen h1")[0];
  heading.tabIndex = -1;
  (same ?? heading).focus({ preventScroll: Boolean(same) });
  byId("said").textContent = all("#understood, #screen .ask")[0]?.innerText ?? "";
}

/** @param {{ seconds: number, share?: number, text?: string }} report */
export function showProgress({ seconds, share, text }) {
  const bar = all("progress")[0];
  byId("seconds").textContent = String(seconds);
  if (text !== undefined) byId("bounds").textContent = text;
  if (share === undefined || share === 1) bar.removeAttribute("value");
  else bar.setAttribute("value", String(share));
}

/**
 * @param {string} [name] With none, any message is taken away.
 * @param {string} [detail]
 */
export function showTrouble(name, detail = "") {
  const isKnown = all("[data-trouble]").some((card) => card.dataset.trouble === name);
  reveal("trouble", name && !isKnown ? "Broken" : name);
  byId("detail").textContent = detail;
  if (name) scrollTo(0, 0);
}
