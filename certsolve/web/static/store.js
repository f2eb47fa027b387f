// Files and answers, kept in the browser so that Back and Reload lose nothing. Without IndexedDB they last until a reload.

const TABLE = "kept";
const DAY = 24 * 60 * 60 * 1000;

/** @type {Map<string, any>} What could not be stored, or is still being stored. */
const unstored = new Map();

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function outcome(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

const database = (async () => {
  const request = indexedDB.open("certsolve");
  request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
  return outcome(request);
})();

/**
 * @param {IDBTransactionMode} mode
 * @param {(table: IDBObjectStore) => IDBRequest} act
 * @returns {Promise<any>} undefined if it failed.
 */
async function attempt(mode, act) {
  try {
    const transaction = (await database).transaction(TABLE, mode);
    const request = act(transaction.objectStore(TABLE));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch {
    return undefined;
  }
}

/** Keys sort by their time, so that old ones can be dropped together. */
export function newKey() {
  return `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export async function put(key, value) {
  unstored.set(key, value);
  const stored = await attempt("readwrite", (table) => table.put(value, key));
  if (stored !== undefined && unstored.get(key) === value) unstored.delete(key);
}

/** @param {string} key */
export async function get(key) {
  return unstored.get(key) ?? attempt("readonly", (table) => table.get(key));
}

export async function forgetAll() {
  unstored.clear();
  await attempt("readwrite", (table) => table.clear());
}

attempt("readwrite", (table) => table.delete(IDBKeyRange.upperBound(`${Date.now() - DAY}`)));
