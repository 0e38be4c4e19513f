// The page's copy of the work, and its only way to the server. Actions are sent one at a time, in order.

import { loadGame, unpack } from "levelgraph/loading.js";
import { agrees, hush, say } from "workbench/messages.js";

const POLL_MS = 400;
const GONE = "The workbench has stopped. Your work is kept: start it again, and open the address that it prints.";

async function ask(path, options) {
  const response = await fetch(path + location.search, options).catch(() => Promise.reject(new Error(GONE)));
  const isJson = response.headers.get("content-type") === "application/json";
  const reply = isJson ? await response.json() : { error: await response.text() };
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

/** It sends "change" when the work may have changed, and "status" when it starts or stops waiting. */
class Bench extends EventTarget {
  game = {};
  levels = {};
  known = [];
  waiting = [];
  queue = Promise.resolve();

  async until(flag) {
    while (!(await ask("status"))[flag]) await new Promise((wake) => setTimeout(wake, POLL_MS));
    this[flag] = true;
    this.dispatchEvent(new Event("status"));
  }

  /** The level of an input, a card or a design. */
  levelOf({ name, level, nearest }) {
    return { ...this.levels[level], name, nearest };
  }

  get design() {
    return this.state.designs.find(({ name }) => name === this.state.current);
  }

  /** Gives `{ answer }`, or null after it has shown a failure. Without `doing`, the action only looks. */
  act(action, values = {}, doing = "") {
    this.waiting.push(doing);
    this.dispatchEvent(new Event("status"));
    if (doing) hush();
    this.queue = this.queue.then(async () => {
      try {
        return await this.send(action, values);
      } catch (error) {
        say(error.message, "failed");
        return null;
      } finally {
        this.waiting.shift();
        if (doing && this.state) this.dispatchEvent(new Event("change"));
        this.dispatchEvent(new Event("status"));
      }
    });
    return this.queue;
  }

  async send(action, values) {
    const reply = await ask(`do/${action}`, { method: "POST", body: JSON.stringify({ ...values, known: this.known }) });
    const [looks] = await Promise.all([reply.looks && loadGame(reply.looks), unpack(reply.levels)]);
    Object.assign(this.game, looks);
    this.levels = Object.fromEntries(reply.keys.map((key) => [key, reply.levels[key] ?? this.levels[key]]));
    Object.assign(this, { state: reply.state, known: reply.keys, remarks: reply.remarks });
    for (const notice of reply.notices) say(notice);
    return { answer: reply.answer };
  }

  /** An action that writes a file, and may ask first. */
  async save(action, values = {}) {
    let done = await this.act(action, values, "Saving");
    if (done?.answer.question && (await agrees(done.answer.question, "Replace"))) {
      done = await this.act(action, { ...values, confirmed: true }, "Saving");
    }
    if (done?.answer.file) say(`Saved ${done.answer.file}`, "saved");
  }

  /** Start editing `{ card }` or `{ input }`. */
  async edit(which) {
    if (await this.act("take", which, "Opening")) location.hash = "edit";
  }
}

export const bench = new Bench();
