// A study: its form or its text, and the bar from which it is saved and solved.

import { errorsOf, post } from "./api.js";
import { button, el, errorLine, link } from "./dom.js";
import { Draft } from "./draft.js";
import { Form } from "./form.js";
import { follow, runningOn } from "./job.js";

const CHANGED_ON_DISK = 409;

export async function editorView(query, signal) {
  // A draft must open even if its file has since been removed.
  const opened = await post("open", {}, query).catch((error) => Draft.of(query) ?? Promise.reject(error));
  const editor = new Editor(new Draft(query, opened), signal);
  await editor.draft.check();
  return editor.node;
}

class Editor {
  #isText = false;

  constructor(draft, signal) {
    Object.assign(this, { draft, signal, form: new Form(draft) });
    this.title = el("h1");
    this.about = el("p", { class: "aside" });
    this.text = el("textarea", { id: "text", "aria-label": "The study's text", spellcheck: "false", wrap: "off", oninput: () => draft.write(this.text.value) });
    this.tabs = [false, true].map((isText) => button(isText ? "Study file" : "Form", () => this.#attempt(() => this.#switchTo(isText))));
    this.name = el("input", { type: "text", id: "file", value: draft.name, spellcheck: "false", oninput: () => draft.rename(this.name.value) });
    this.state = el("span", { class: "aside" });
    this.status = el("span", { role: "status" });
    this.errors = el("div", { class: "errors", role: "alert" });
    this.revert = button("Discard changes", () => this.#discard());
    this.solve = button("Solve", () => this.#attempt(() => this.#solve()), { id: "solve", class: "primary", title: "Ctrl+Enter" });
    const save = button("Save", () => this.#attempt(() => this.#save()), { id: "save", title: "Ctrl+S" });
    const bar = el("p", { class: "actions" }, this.solve, save, el("label", {}, "File ", this.name), this.state, this.revert, this.status);
    const tabs = el("p", { class: "tabs" }, this.tabs);
    this.node = el("div", { onshown: () => this.#shown() }, this.title, this.about, tabs, this.form.node, this.text, el("footer", {}, this.errors, bar));

    draft.addEventListener("checked", () => signal.aborted || this.#showChecked());
    draft.addEventListener("edited", () => this.#showState());
    draft.addEventListener("failed", ({ detail }) => this.#showErrors(errorsOf(detail)));
    addEventListener("resize", () => this.form.drawCurves(), { signal });
    addEventListener("keydown", (event) => {
      const wanted = (event.ctrlKey || event.metaKey) && { Enter: this.solve, s: save }[event.key];
      if (!wanted) return;
      event.preventDefault();
      wanted.click();
    }, { signal });
  }

  #shown() {
    this.#showChecked();
    this.form.drawCurves();
    this.#attempt(async () => {
      const job = await runningOn(this.draft.path);
      if (job) await this.#follow(job);
    });
  }

  #showChecked() {
    const { form, text, errors, warnings } = this.draft.checked;
    this.#isText ||= !form;
    this.title.textContent = form?.problem ?? this.draft.path;
    this.about.textContent = form?.about ?? "";
    [this.form.node.hidden, this.text.hidden] = [this.#isText, !this.#isText];
    this.tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", Boolean(index) === this.#isText));
    if (this.text.value !== text) this.text.value = text;
    if (!this.#isText) this.form.show(form);
    this.#showErrors(errors, warnings);
    this.#showState();
  }

  #showState() {
    const { isEdited, version } = this.draft;
    this.state.textContent = isEdited || !version ? "Not saved" : "Saved";
    this.revert.hidden = !isEdited;
  }

  // Each is shown at its field, and here, from where it leads to that field.
  #showErrors(errors, warnings = []) {
    this.form.mark(errors, warnings);
    const line = (error) => {
      const hasField = !this.#isText && this.form.placeOf(error.key);
      const text = errorLine(error.key ? { ...error, file: "" } : error);
      return el("p", {}, hasField ? button(text, () => this.form.reveal(error.key), { class: "plain" }) : text);
    };
    this.errors.replaceChildren(...errors.map(line));
  }

  async #attempt(action) {
    try {
      await action();
    } catch (error) {
      this.#showErrors(errorsOf(error));
      if (error.status === CHANGED_ON_DISK) this.revert.hidden = false;
    }
  }

  async #switchTo(isText) {
    await this.draft.check();
    this.#isText = isText;
    this.#showChecked();
  }

  #discard() {
    if (!confirm("Discard the changes that are not saved?")) return;
    this.draft.discard();
    dispatchEvent(new Event("hashchange"));
  }

  async #save() {
    const typed = this.name.value.trim();
    await this.draft.save((this.name.value = /\.toml$/i.test(typed) ? typed : `${typed}.toml`));
    history.replaceState(null, "", link("study", this.draft.query));
    this.#showChecked();
  }

  // It is the saved file that is solved, so the command gives the same result.
  async #solve() {
    const [first] = (await this.draft.check()).errors;
    if (first) return this.#isText || this.form.reveal(first.key);
    await this.#save();
    await this.#follow(await post("start", { task: "solve", path: this.draft.path }));
  }

  async #follow(job) {
    this.solve.disabled = true;
    try {
      const path = await follow(job, this.status, this.signal);
      if (path) location.hash = link("result", { path });
    } finally {
      this.solve.disabled = false;
      if (document.activeElement === document.body) this.solve.focus();
    }
  }
}
