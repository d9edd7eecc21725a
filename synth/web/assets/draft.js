// A study that is being edited: its text, and the form's changes to it. The server applies those.
// Whatever is not saved is kept in the browser at every key.

import { post } from "./api.js";

const PAUSE = 250; // ms after a key, before the study is checked
const PREFIX = JSON.stringify(["draft", document.body.dataset.folder]);

function stored(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

export class Draft extends EventTarget {
  #running = null;
  #timer;
  #edits = 0;
  #checkedEdits = -1;

  // `query` names what was opened, and `opened` is the server's { path, text, version }.
  constructor(query, opened) {
    super();
    Object.assign(this, { query, ...opened, name: opened.path, original: opened.text, changes: [], checked: null });
    Object.assign(this, stored(this.#key));
  }

  static unsaved() {
    return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).map(stored).filter(Boolean);
  }

  static of(query) {
    return stored(PREFIX + JSON.stringify(query));
  }

  get #key() {
    return PREFIX + JSON.stringify(this.query);
  }

  get #isCurrent() {
    return this.#checkedEdits === this.#edits;
  }

  get isEdited() {
    return this.#isCurrent ? this.checked.text !== this.original : this.changes.length > 0 || this.text !== this.original;
  }

  // Typing on in one field replaces its last change, so that a blank on the way removes nothing.
  change({ path, kind = "value" }, typed, isTyping = false) {
    const last = this.changes.at(-1);
    if (isTyping && last?.isTyping && JSON.stringify(last.path) === JSON.stringify(path)) this.changes.pop();
    this.changes.push({ path, kind, typed, isTyping });
    this.#edited(isTyping ? PAUSE : 0);
  }

  write(text) {
    Object.assign(this, { text, changes: [] });
    this.#edited(PAUSE);
  }

  // The name under which it is to be saved.
  rename(name) {
    this.name = name;
    this.#keep();
  }

  #edited(pause) {
    this.#edits++;
    this.#keep();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.check().catch((error) => this.#tell("failed", error)), pause);
    this.#tell("edited");
  }

  #tell(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  #keep() {
    const { query, path, name, version, original, text, changes } = this;
    try {
      if (this.isEdited || name !== path) localStorage.setItem(this.#key, JSON.stringify({ query, path, name, version, original, text, changes }));
      else this.discard();
    } catch {
      this.#tell("failed", "The browser has no room to keep this input over a reload. Save the study.");
    }
  }

  discard() {
    localStorage.removeItem(this.#key);
  }

  // Resolves once the server has seen the latest edit.
  async check() {
    while (!this.#isCurrent) await (this.#running ??= this.#checkOnce().finally(() => (this.#running = null)));
    return this.checked;
  }

  async #checkOnce() {
    const [edits, { path, text, changes }] = [this.#edits, this];
    const checked = await post("check", { path, text, changes });
    if (edits !== this.#edits) return;
    if (changes.length) Object.assign(this, { text: checked.before, changes: changes.slice(-1) });
    this.checked = checked;
    this.#checkedEdits = edits;
    this.#keep();
    this.#tell("checked", checked);
  }

  // Under another name it is a new file, and the old one stays.
  async save(path) {
    const { text } = await this.check();
    const saved = await post("save", { path, text, version: path === this.path ? this.version : null });
    const hasMoved = path !== this.path;
    this.discard();
    Object.assign(this, { query: { path }, path, name: path, version: saved.version, original: saved.text });
    if (hasMoved) this.#edits++; // its data files are now looked for from there
    this.#keep();
    await this.check();
  }
}
