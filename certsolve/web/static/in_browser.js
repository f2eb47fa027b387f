// The way to Python where there is no server: Pyodide, in a worker. worker.js is the other end.

/**
 * @typedef {{ request: string, files: Record<string, Blob>, stopUrl: string }} ToWorker
 * @typedef {"OutOfMemory" | "Broken"} Failure
 * @typedef {{ kind: "ready" }
 *   | { kind: "progress" | "answer", text: string }
 *   | { kind: "failed", name: Failure, message: string }} FromWorker
 */

/**
 * @param {Failure} name
 * @param {string} message
 */
function failure(name, message) {
  return Object.assign(new Error(message), { name });
}

/** One worker, from its start until it fails. */
class Python {
  dead = false;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {(message: FromWorker) => void} */
  #listener = () => {};

  constructor() {
    this.ready = this.#next(() => {
      this.#worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      this.#worker.onmessage = (event) => this.#receive(event.data);
      this.#worker.onerror = this.#worker.onmessageerror = (/** @type {Event} */ event) => {
        const message = event instanceof ErrorEvent ? event.message : "the worker could not be run";
        this.#receive({ kind: "failed", name: "Broken", message });
      };
    }).then(() => {});
    this.ready.catch(() => (this.dead = true));
  }

  /** @param {FromWorker} message */
  #receive(message) {
    if (message.kind === "failed") {
      this.dead = true;
      this.#worker?.terminate();
    }
    this.#listener(message);
  }

  /**
   * Begin something, and wait for the message that ends it.
   * @param {() => void} begin
   * @param {(text: string) => void} [onProgress]
   * @returns {Promise<string>}
   */
  #next(begin, onProgress) {
    return new Promise((resolve, reject) => {
      this.#listener = (message) => {
        if (message.kind === "progress") onProgress?.(message.text);
        else if (message.kind === "failed") reject(failure(message.name, message.message));
        else resolve(message.kind === "answer" ? message.text : "");
      };
      try {
        if (this.dead) throw new Error("the worker has ended");
        begin();
      } catch (error) {
        reject(failure("Broken", String(error)));
      }
    });
  }

  /**
   * A busy worker hears no message, and shared memory needs headers that a plain server does not send. So
   * the worker looks now and then whether a URL is still there, and to revoke it means to stop.
   * @param {string} request
   * @param {Record<string, Blob>} files
   * @param {(text: string) => void} onProgress
   * @param {AbortSignal} [signal]
   */
  async ask(request, files, onProgress, signal) {
    await this.ready;
    const stopUrl = URL.createObjectURL(new Blob());
    const stop = () => URL.revokeObjectURL(stopUrl);
    signal?.addEventListener("abort", stop);
    /** @type {ToWorker} */
    const message = { request, files, stopUrl: signal?.aborted ? "" : stopUrl };
    try {
      return await this.#next(() => this.#worker?.postMessage(message), onProgress);
    } finally {
      signal?.removeEventListener("abort", stop);
      stop();
    }
  }
}

/** Start to load Python. `ready` rejects if that fails, and the next `ask` then tries again. */
export function connect() {
  let python = new Python();
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();

  /**
   * Requests are answered one at a time, in order. One that fails rejects with an Error whose name is a
   * `Failure`, and the next gets a fresh Python.
   * @param {object} request
   * @param {Record<string, Blob>} [files]
   * @param {(report: any) => void} [onProgress]
   * @param {AbortSignal} [signal] Asks for the best answer so far.
   * @returns {Promise<any>}
   */
  async function ask(request, files = {}, onProgress, signal) {
    const text = JSON.stringify(request);
    const given = { ...files };
    const answer = queue.then(async () => {
      if (python.dead) python = new Python();
      await python.ready;
      try {
        return await python.ask(text, given, (report) => onProgress?.(JSON.parse(report)), signal);
      } finally {
        if (python.dead) python = new Python();
      }
    });
    queue = answer.catch(() => {});
    return JSON.parse(await answer);
  }

  return { ready: python.ready, ask };
}
