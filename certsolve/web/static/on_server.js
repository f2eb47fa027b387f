// The way to Python where `certsolve web` serves the app. in_browser.js has the same interface.

import { newKey } from "./store.js";

/**
 * @param {string} path
 * @param {string} id
 * @param {FormData} [body]
 */
async function post(path, id, body) {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  const response = await fetch(`${path}?${new URLSearchParams({ token, id })}`, { method: "POST", body });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @param {Response} response */
async function* linesOf(response) {
  const reader = /** @type {NonNullable<Response["body"]>} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const [first, ...others] = piece.value.split("\n");
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? "";
    yield* lines.filter(Boolean);
  }
}

/**
 * @param {object} request
 * @param {Record<string, Blob>} [files]
 * @param {(report: any) => void} [onProgress]
 * @param {AbortSignal} [signal] Asks for the best answer so far.
 * @returns {Promise<any>}
 */
async function ask(request, files = {}, onProgress, signal) {
  const id = newKey();
  const body = new FormData();
  body.set("request", JSON.stringify(request));
  for (const [role, blob] of Object.entries(files)) body.set(role, blob, role);
  const stop = () => post("stop", id).catch(() => {});
  try {
    const response = await post("ask", id, body);
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    for await (const line of linesOf(response)) {
      const { progress, answer } = JSON.parse(line);
      if (answer) return answer;
      onProgress?.(progress);
    }
    throw new Error("the answer was cut short");
  } catch (error) {
    throw Object.assign(new Error(String(error)), { name: "Unreachable" });
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}

export function connect() {
  return { ready: Promise.resolve(), ask };
}
