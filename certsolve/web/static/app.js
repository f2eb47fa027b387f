// The app's course: it keeps the files and the choices, and asks Python for each screen.
//
// Every entry of the browser's history has a key, under which its state and its screen are stored.

import { all, byId, draw, fillIn, redraw, reveal, showProgress, showTrouble, turnTo } from "./screen.js";
import * as store from "./store.js";

/**
 * @typedef {object} State
 * @property {string} job
 * @property {"start" | "read" | "table" | "run"} step
 * @property {Record<string, { key: string, name: string }>} files By their roles.
 * @property {object} options The reading options, which only Python looks into.
 * @property {Record<string, string>} asks The fields that say what is wanted.
 * @typedef {{ name: string, value: string, was: string, form: object }} Edit
 * @typedef {import("./screen.js").Control} Control
 */

const { runs, mostBytes } = document.documentElement.dataset;
const transport = runs === "browser" ? import("./in_browser.js") : import("./on_server.js");
const connection = transport.then(({ connect }) => connect());
let isReady = false;
connection.then(({ ready }) => ready).catch(() => {}).finally(() => (isReady = true));

let key = store.newKey();
let state = fresh();
/** Aborting it stops the work in hand. Once it is replaced, that work's answer is no longer wanted. */
let work = new AbortController();
/** One thing at a time, so that each edit builds on the last. */
let queue = Promise.resolve();

/** @returns {State} */
function fresh() {
  const job = all("[data-start]").find((section) => `#${section.dataset.start}` === location.hash)?.dataset.start;
  return { job: job ?? "rank", step: "start", files: {}, options: {}, asks: {} };
}

/** @param {() => Promise<void>} task */
function inTurn(task) {
  const wanted = work;
  queue = queue
    .then(() => (wanted === work ? task() : undefined))
    .catch((error) => {
      if (wanted !== work) return;
      for (const form of /** @type {HTMLFormElement[]} */ (all("form"))) form.reset();
      arrive(false);
      showTrouble(error.name, error.message);
    });
}

function settle() {
  reveal("waiting");
  byId("screen").ariaBusy = null;
}

/**
 * @param {string} name
 * @param {string} [detail]
 */
function trouble(name, detail) {
  return Object.assign(new Error(detail), { name });
}

/** Show the history's current entry. */
async function restore() {
  work.abort();
  const wanted = (work = new AbortController());
  queue = Promise.resolve();
  const isFirst = !document.body.dataset.step;
  if (!history.state) history.replaceState(store.newKey(), "");
  const own = history.state;
  const [saved, view] = await Promise.all([store.get(own), store.get(`${own} view`)]);
  if (wanted !== work) return;
  [key, state] = [own, saved && (view || saved.step === "start") ? saved : fresh()];
  if (state.step !== "start") draw(view);
  arrive(!isFirst);
}

/** @param {boolean} isNew */
function arrive(isNew) {
  settle();
  showTrouble();
  fillIn(state.asks);
  turnTo(state.step === "start" ? "start" : "screen", state.job, isNew);
  document.body.dataset.step = state.step;
}

/**
 * Ask Python for a screen. It becomes a new entry of the history, unless it is an edit or a refusal.
 * @param {State} next
 * @param {Edit} [edit]
 */
async function go(next, edit) {
  const wanted = work;
  const stopping = new AbortController();
  const isSearch = next.step === "run" && next.job !== "check";
  /** @type {Record<string, Blob>} */
  const files = {};
  for (const [role, file] of Object.entries(next.files)) {
    if (!(files[role] = await store.get(file.key))) throw trouble("Lost");
  }
  showTrouble();
  reveal("waiting", !isReady ? "loading" : isSearch ? undefined : "reading");
  byId("screen").ariaBusy = "true";
  if (isSearch) beginWorking(stopping);
  const names = Object.fromEntries(Object.entries(next.files).map(([role, { name }]) => [role, name]));
  const request = { job: next.job, step: next.step, names, options: next.options, asks: next.asks, edit };
  const signal = AbortSignal.any([wanted.signal, stopping.signal]);
  const onProgress = (/** @type {any} */ report) => {
    if (wanted !== work) return;
    reveal("waiting");
    showProgress(report);
  };
  const answer = await (await connection).ask(request, files, onProgress, signal);
  if (wanted !== work) return;
  if (answer.trouble) throw trouble(answer.trouble, answer.detail);
  const staysHere = state.step === answer.step && answer.step !== "run";
  const view = { html: answer.html, downloads: answer.downloads };
  state = { ...next, asks: edit ? state.asks : next.asks, job: answer.job, step: answer.step, options: answer.options };
  if (!staysHere) history.pushState((key = store.newKey()), "", `#${state.job}-${state.step}`);
  await Promise.all([store.put(key, state), store.put(`${key} view`, view)]);
  if (wanted !== work) return;
  (edit ? redraw : draw)(view);
  arrive(!edit);
}

/** @param {AbortController} stopping */
function beginWorking(stopping) {
  const button = /** @type {HTMLButtonElement} */ (byId("stop"));
  button.disabled = false;
  button.onclick = () => {
    button.disabled = true;
    stopping.abort();
  };
  showProgress({ seconds: 0, text: "" });
  turnTo("working", state.job, true);
}

/**
 * @param {Record<string, File>} given By their roles.
 * @param {Record<string, string>} [asks]
 */
async function bring(given, asks) {
  const isStart = state.step === "start";
  const files = { ...state.files };
  for (const [role, file] of Object.entries(given)) {
    if (file.size > Number(mostBytes)) throw trouble("TooLarge");
    files[role] = { key: store.newKey(), name: file.name };
    // A copy, since a file that changes on the disk can no longer be read.
    await store.put(files[role].key, new Blob([await file.arrayBuffer()]));
  }
  const kept = Object.fromEntries(Object.entries(state.asks).filter(([name]) => !name.startsWith("published:")));
  await go({ ...state, files, step: isStart ? "read" : "table", asks: asks ?? (isStart ? {} : kept) });
}

/** @param {string} name */
async function example(name) {
  const response = await fetch(`examples/${name}`).catch(() => undefined);
  if (!response?.ok) throw trouble(runs === "server" ? "Unreachable" : "Broken", `${name} could not be loaded`);
  return new File([await response.blob()], name);
}

/** @param {Control} control */
function edit(control) {
  browsed = undefined;
  const fields = [...new FormData(control.form ?? undefined)].filter(([, value]) => typeof value === "string");
  const change = { name: control.name, value: control.value, was: control.dataset.was ?? "", form: Object.fromEntries(fields) };
  inTurn(() => go(state, change));
}

document.addEventListener("click", (event) => {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!button) return;
  event.preventDefault();
  const { step, paste, example: name, published } = button.dataset;
  const asks = JSON.parse(button.dataset.asks ?? "{}");
  if ("edit" in button.dataset) edit(button);
  else if (step === "read" || step === "table" || step === "run") {
    const from = key; // so that a double click asks once
    inTurn(async () => (from === key ? go({ ...state, step }) : undefined));
  } else if (paste) inTurn(() => bring({ results: new File([state.asks[paste] ?? ""], "pasted.txt") }));
  else if (name) {
    inTurn(async () => {
      if (state.step !== "start") return;
      await bring({ results: await example(name), ...(published && { published: await example(published) }) }, asks);
    });
  }
});

document.addEventListener("change", (event) => {
  const control = /** @type {HTMLInputElement} */ (event.target);
  const file = control.files?.[0];
  if (file) {
    inTurn(() => bring({ [control.dataset.role ?? ""]: file }));
    control.value = "";
  } else if ("edit" in control.dataset && isBrowsing) browsed = control;
  else if ("edit" in control.dataset) edit(control);
});

// Arrow keys change a closed menu at each choice that they pass. Only the last counts, at Enter or on leaving it.
let isBrowsing = false;
/** @type {Control | undefined} */
let browsed;

function commitBrowsed() {
  if (browsed) edit(browsed);
}

document.addEventListener("focusout", commitBrowsed);
document.addEventListener("keydown", (event) => {
  if (!(event.target instanceof HTMLSelectElement)) return;
  isBrowsing = !["Enter", "Tab", " "].includes(event.key);
  setTimeout(() => (isBrowsing = false));
  if (event.key !== "Enter" || !browsed) return;
  event.preventDefault();
  commitBrowsed();
});

document.addEventListener("input", (event) => {
  const field = /** @type {HTMLInputElement} */ (event.target);
  if (!("ask" in field.dataset)) return;
  const value = field.type === "checkbox" && !field.checked ? "" : field.value;
  store.put(key, (state = { ...state, asks: { ...state.asks, [field.name]: value } }));
});

// Enter in a field would otherwise press the form's first button, whichever that is.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.target instanceof HTMLInputElement) || event.target.type === "file") return;
  event.preventDefault();
  all(".next .primary")[0]?.click();
});

document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  const zones = all(".drop").filter((zone) => zone.offsetParent);
  const zone = zones.find((each) => each.contains(/** @type {Node} */ (event.target))) ?? zones[0];
  const role = zone?.querySelector("input")?.dataset.role;
  if (role) inTurn(() => bring({ [role]: file }));
});

byId("forget").addEventListener("click", async () => {
  await store.forgetAll();
  history.replaceState(null, "", `#${state.job}`);
  await restore();
});

addEventListener("popstate", restore);
restore();
