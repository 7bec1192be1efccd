// Readings on their way to the server. An entry is kept in the browser before it is sent, and
// until the server has answered for it. Sending one twice does no harm.

import { LocalStore } from "./storage.js";
import { Unreachable, fetchReadings, post, settings } from "./server.js";

const BATCH = 500;
const LONGEST_WAIT_MS = 8000;

export const keyOf = (cell) => JSON.stringify([cell.run, cell.set, cell.test, cell.point, cell.channel, cell.series, cell.index]);

/** Text that was typed but not yet entered, by the key of its cell. */
export const drafts = new LocalStore(`${settings.store}draft:`);

/** It sends "change" when what it holds or knows has changed, and "news", with any new rows, when the server has spoken. */
class Outbox extends EventTarget {
  /** "online", "offline", "busy" or "login". */
  connection = "online";
  /** The newest row that the server has shown us for each cell. */
  rows = new Map();

  #store = new LocalStore(`${settings.store}entry:`);
  #sending = null;
  #timer;
  #wait = 500;

  constructor() {
    super();
    this.#learn(settings.readings ?? []);
    this.#store.watch(() => this.#soon(100));
    addEventListener("online", () => this.refresh());
    addEventListener("focus", () => this.refresh());
  }

  get isDurable() {
    return this.#store.isDurable;
  }

  /** Oldest first. One with a `problem` is held until somebody decides about it. */
  entries() {
    return this.#store.all().sort((a, b) => a.order - b.order);
  }

  /**
   * Queue `{cell, via, title, value, excluded, reason, replaces}`, each after what its cell has
   * queued already. For the cells with the keys in `instead`, they take the place of that.
   */
  add(changes, instead = []) {
    const queued = this.entries();
    const replaced = queued.filter((entry) => instead.includes(entry.key));
    const last = new Map(queued.filter((entry) => !replaced.includes(entry)).map((entry) => [entry.key, entry.id]));
    let order = queued.at(-1)?.order ?? 0;
    for (const change of changes) {
      const id = crypto.getRandomValues(new Uint32Array(3)).join("-");
      const key = keyOf(change.cell);
      this.#store.put({ ...change, id, key, order: ++order, after: last.get(key) });
    }
    for (const entry of replaced) this.#store.remove(entry.id);
    this.#changed();
    this.send();
  }

  discard(key) {
    this.add([], [key]);
  }

  /** Send the held entries again, since what stood in their way may have gone. */
  retry() {
    for (const entry of this.entries()) this.#store.update(entry.id, { problem: null, conflict: false });
    return this.send();
  }

  /** Resolves once nothing more can be sent for now. */
  send() {
    this.#sending ??= this.#attempt(() => this.#drain()).then(() => {
      this.#sending = null;
      if (this.connection === "online" && this.#batch().length) this.send();
    });
    return this.#sending;
  }

  /** Find out what other tabs and people have saved, and send what is waiting. */
  async refresh() {
    await this.#attempt(async () => {
      this.#learn(await fetchReadings());
      this.connection = "online";
    });
    if (this.connection === "online") await this.send();
  }

  async #attempt(work) {
    try {
      await work();
      if (this.connection === "online") this.#wait = 500;
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
      this.connection = error.kind;
      this.#wait = Math.min(this.#wait * 2, LONGEST_WAIT_MS);
      this.#soon(Math.max(this.#wait, error.waitMs));
    }
    this.#changed();
  }

  #soon(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.refresh(), delay);
  }

  async #drain() {
    for (let batch = this.#batch(); batch.length; batch = this.#batch()) {
      const answer = await post(settings.saveUrls[batch[0].via], { readings: batch.map(bodyOf) });
      this.connection = "online";
      if (answer.readings) this.#settle(batch, answer.readings);
      else await this.#hold(batch, answer.errors[0]);
      this.#changed();
    }
  }

  /** The oldest entry of each cell, for one run. */
  #batch() {
    const first = new Map();
    for (const entry of this.entries()) if (!first.has(entry.key)) first.set(entry.key, entry);
    const ready = [...first.values()].filter((entry) => !entry.problem && settings.saveUrls[entry.via]);
    return ready.filter((entry) => entry.via === ready[0].via).slice(0, BATCH);
  }

  #settle(batch, rows) {
    this.#learn(rows);
    const saved = new Map(batch.map((entry, position) => [entry.id, rows[position].id]));
    for (const { id, after } of this.entries()) {
      if (saved.has(after)) this.#store.update(id, { replaces: saved.get(after), after: null });
    }
    for (const entry of batch) this.#store.remove(entry.id);
  }

  /** Nothing of a refused batch is saved. Hold the entry at fault, so that the rest can go. */
  async #hold(batch, { field, message }) {
    const [, position, part] = field?.split(".") ?? [];
    const conflict = part === "replaces";
    if (conflict) this.#learn(await fetchReadings());
    for (const entry of batch[position] ? [batch[position]] : batch) {
      this.#store.update(entry.id, { problem: message, conflict });
    }
  }

  #learn(rows) {
    // Answers can overtake each other, but a newer row always has the higher id.
    const newer = rows.filter((row) => row.id > (this.rows.get(keyOf(row))?.id ?? 0));
    for (const row of newer) this.rows.set(keyOf(row), row);
    this.dispatchEvent(new CustomEvent("news", { detail: newer }));
  }

  #changed() {
    this.dispatchEvent(new Event("change"));
  }
}

function bodyOf({ cell: { run, ...place }, value, excluded, reason, replaces }) {
  return { ...place, value, excluded, reason, replaces };
}

export const outbox = new Outbox();
