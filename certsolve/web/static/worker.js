// Runs certsolve's request handler on Pyodide, for in_browser.js. tools/build_web.py writes the folder python/.

/**
 * @typedef {import("./in_browser.js").ToWorker} ToWorker
 * @typedef {import("./in_browser.js").FromWorker} FromWorker
 * @typedef {{ file: string, modules: string[], ahead: boolean }} Bundle
 * @typedef {{ runtime: string, info: object, stdlib: string, first: string[], later: Bundle[] }} Manifest
 * @typedef {(
 *   request: string,
 *   files: [string, Uint8Array][],
 *   report: (text: string) => void,
 *   shouldStop: () => boolean,
 * ) => string} Answer
 */

const MILLISECONDS_BETWEEN_LOOKS = 200;
/** A larger file would not fit in one object of Python's, and Chromium would only call it unreadable. */
const MOST_BYTES = 2 ** 31 - 2 ** 21;
const OUT_OF_MEMORY = /out of memory|\bOOM\b|bad_alloc|allocation failed|(allocate|enlarge).*memory/i;

/** @param {FromWorker} message */
function send(message) {
  self.postMessage(message);
}

/** @param {any} error From Python, from its runtime or from the browser. */
function fail(error) {
  const message = String(error?.message ?? error);
  const fromPython = error?.name === "PythonError";
  const exhausted = fromPython ? /MemoryError$/.test(error.type) : OUT_OF_MEMORY.test(message);
  send({ kind: "failed", name: exhausted ? "OutOfMemory" : "Broken", message });
}

/** @param {string} name */
function located(name) {
  return new URL(`python/${name}`, import.meta.url).href;
}

/**
 * @param {string} name
 * @param {RequestInit} [options]
 */
async function download(name, options) {
  const response = await fetch(located(name), options);
  if (!response.ok) throw new Error(`${name} could not be downloaded (status ${response.status})`);
  return response;
}

/**
 * For use within a call from Python, which cannot wait for a promise.
 * @param {string} url
 * @returns {ArrayBuffer | undefined}
 */
function readAtOnce(url) {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", url, false);
    request.responseType = "arraybuffer";
    request.send();
  } catch {
    return undefined;
  }
  return request.status === 200 ? request.response : undefined;
}

/** Where a policy forbids reading blobs, this one seems revoked too, and a search runs to its time limit. */
const neverRevoked = URL.createObjectURL(new Blob());

/** @param {string} url Revoked to ask for a stop, or empty if that has been asked already. */
function watching(url) {
  let stopped = !url;
  let nextLook = 0;
  return () => {
    if (!stopped && performance.now() >= nextLook) {
      stopped = !readAtOnce(url) && !!readAtOnce(neverRevoked);
      nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
    }
    return stopped;
  };
}

/** Pyodide waits for ever if this function fails, as it does where a server does not know the type of .wasm. */
function guardInstantiation() {
  const streaming = WebAssembly.instantiateStreaming;
  WebAssembly.instantiateStreaming = async (source, imports) => {
    try {
      const response = await source;
      if (!response.ok) throw new Error(`Python could not be downloaded (status ${response.status})`);
      const headers = { "Content-Type": "application/wasm" };
      const known = response.headers.get("Content-Type") === headers["Content-Type"];
      // Only the original keeps its compiled code in the browser's cache.
      return await streaming(known ? response : new Response(response.body, { headers }), imports);
    } catch (error) {
      fail(error);
      throw error;
    }
  };
}

/** @param {Manifest} manifest */
async function loadRuntime({ runtime, info, stdlib }) {
  guardInstantiation();
  const { loadPyodide } = await import(located(`${runtime}pyodide.mjs`));
  return loadPyodide({
    indexURL: located(runtime),
    stdLibURL: located(stdlib),
    lockFileContents: { info, packages: {} },
    packageBaseUrl: located(runtime),
  });
}

/** @returns {Promise<Answer>} */
async function start() {
  /** @type {Manifest} */
  const manifest = await (await download("manifest.json", { cache: "no-cache" })).json();
  const [pyodide, first] = await Promise.all([
    loadRuntime(manifest),
    Promise.all(manifest.first.map(async (name) => (await download(name)).arrayBuffer())),
  ]);
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  const unpack = (/** @type {ArrayBuffer} */ data) => pyodide.unpackArchive(data, "xztar", { extractDir });
  first.forEach(unpack);

  const missing = new Set(manifest.later);
  /** @param {string} module */
  function provide(module) {
    const bundle = [...missing].find(({ modules }) => modules.includes(module));
    if (!bundle) return false;
    const data = readAtOnce(located(bundle.file));
    if (!data) throw new Error(`${bundle.file} could not be downloaded`);
    unpack(data);
    return missing.delete(bundle);
  }

  /** @param {Bundle} bundle */
  async function loadAhead(bundle) {
    const data = await download(bundle.file)
      .then((response) => response.arrayBuffer())
      .catch(() => undefined); // it is tried again when it is imported
    if (!data || !missing.delete(bundle)) return;
    unpack(data);
    for (const module of bundle.modules) pyodide.pyimport(module);
  }

  const inWorker = pyodide.pyimport("certsolve_in_worker");
  const answer = inWorker.start(provide);
  for (const bundle of missing) if (bundle.ahead) loadAhead(bundle).catch(fail);
  inWorker.warm_up();
  return answer;
}

/**
 * @param {Answer} answer
 * @param {ToWorker} message
 */
async function respond(answer, { request, files, stopUrl }) {
  /** @type {[string, Uint8Array][]} */
  const contents = [];
  for (const [name, blob] of Object.entries(files)) {
    if (blob.size > MOST_BYTES) throw new RangeError(`out of memory for a file of ${blob.size} bytes`);
    contents.push([name, new Uint8Array(await blob.arrayBuffer())]);
  }
  const report = (/** @type {string} */ text) => send({ kind: "progress", text });
  send({ kind: "answer", text: answer(request, contents, report, watching(stopUrl)) });
}

self.addEventListener("unhandledrejection", (event) => fail(event.reason));

start().then((answer) => {
  self.onmessage = (event) => respond(answer, event.data).catch(fail);
  send({ kind: "ready" });
}, fail);
