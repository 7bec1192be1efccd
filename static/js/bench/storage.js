// Records that outlive the page. Each has a key of its own, so that two tabs never overwrite
// each other's. Where the browser refuses to keep them, they last as long as the page.

export class LocalStore {
  #prefix;
  #unkept = new Map();

  constructor(prefix) {
    this.#prefix = prefix;
  }

  get isDurable() {
    return this.#unkept.size === 0;
  }

  all() {
    const ids = this.#storedKeys().map((key) => key.slice(this.#prefix.length));
    return [...new Set([...ids, ...this.#unkept.keys()])].map((id) => this.get(id)).filter(Boolean);
  }

  get(id) {
    try {
      return this.#unkept.get(id) ?? JSON.parse(localStorage.getItem(this.#prefix + id));
    } catch {
      return null;
    }
  }

  put(record) {
    try {
      localStorage.setItem(this.#prefix + record.id, JSON.stringify(record));
      this.#unkept.delete(record.id);
    } catch {
      this.#unkept.set(record.id, record);
    }
  }

  /** Change a record, unless another tab has finished with it. */
  update(id, changes) {
    const record = this.get(id);
    if (record) this.put({ ...record, ...changes });
  }

  remove(id) {
    this.#unkept.delete(id);
    try {
      localStorage.removeItem(this.#prefix + id);
    } catch {
      // Then it was never there.
    }
  }

  /** Call `listener` when another tab changes one of these records. */
  watch(listener) {
    addEventListener("storage", ({ key }) => key?.startsWith(this.#prefix) && listener());
  }

  #storedKeys() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix));
    } catch {
      return [];
    }
  }
}
