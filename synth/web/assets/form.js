// The form, from the nodes that the server makes of a problem's declarations.

import { el } from "./dom.js";
import { rowsOf } from "./tables.js";
import { offerOf, settingsOf } from "./settings.js";

// The field's own unit is shown only while its text matches this, and so has no unit of its own.
const BARE_NUMBERS = String.raw`[\d\s.,;e+\-−\[\]]*`;

export class Form {
  node = el("div", { class: "form" });
  folds = new Map(); // what the user has opened or closed, by key
  added = new Set(); // the lines of settings that were asked for, and may still be blank
  #shape = "";
  #form;

  constructor(draft) {
    this.draft = draft;
  }

  // It is built anew only if more than values has changed, so that typing is not disturbed.
  show(form = this.#form) {
    const shape = JSON.stringify([form, [...this.added]], (key, value) => (key === "value" ? undefined : value));
    this.#form = form;
    if (shape === this.#shape) return this.#fillIn(form);
    this.#shape = shape;
    const active = document.activeElement;
    const scrolled = [...this.node.querySelectorAll(".scroll[id]")].map(({ id, scrollLeft, scrollTop }) => [id, scrollLeft, scrollTop]);
    const [top, typing] = [scrollY, this.node.contains(active) && active.id && active];
    this.node.replaceChildren(
      el("section", {}, el("h2", {}, "What the drive must do"), this.nodes(form.inputs, "inputs")),
      el("section", {}, el("h2", {}, "What to search for"), form.goals.map((node) => this.#folded(node))),
      el("section", {}, el("h2", {}, "The report"), form.top.map((node) => this.one(node))),
    );
    this.drawCurves();
    for (const [id, left, down] of scrolled) document.getElementById(id)?.scrollTo(left, down);
    const again = typing && document.getElementById(typing.id);
    if (again?.type === "text") {
      again.value = typing.value;
      again.setSelectionRange(typing.selectionStart, typing.selectionEnd);
    }
    if (again) again.focus({ preventScroll: true });
    scrollTo(0, top);
  }

  #fillIn(part) {
    const input = part?.type === "field" && document.getElementById(part.key);
    if (input && input !== document.activeElement) setValue(input, part.value);
    else if (part && typeof part === "object") Object.values(part).forEach((inner) => this.#fillIn(inner));
  }

  drawCurves() {
    for (const figure of this.node.querySelectorAll("figure")) new Chart(figure).draw();
  }

  // Each at the field whose key is its own, or else holds it.
  mark(errors, warnings) {
    this.node.querySelectorAll(".message").forEach((message) => message.replaceChildren());
    this.node.querySelectorAll("[aria-invalid]").forEach((input) => input.setAttribute("aria-invalid", "false"));
    for (const [kind, list] of [["error", errors], ["caution", warnings]]) {
      for (const { key, message } of list) {
        const place = this.placeOf(key);
        const within = place && key.slice(place.dataset.key.length).replace(/^\./, "");
        place?.append(el("p", { class: kind }, within && `${within}: `, message));
        if (kind === "error") document.getElementById(key)?.setAttribute("aria-invalid", "true");
      }
    }
  }

  placeOf(key) {
    const holds = ({ dataset }) => key === dataset.key || [".", "["].some((mark) => key.startsWith(dataset.key + mark));
    return [...this.node.querySelectorAll(".message")].filter(holds).sort((a, b) => a.dataset.key.length - b.dataset.key.length).at(-1);
  }

  reveal(key) {
    const place = document.getElementById(key) ?? this.placeOf(key);
    for (let fold = place?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    place?.scrollIntoView({ block: "center" });
    (place?.matches("input, select") ? place : place?.parentElement.querySelector("input, select"))?.focus({ preventScroll: true });
  }

  // What the study already sets stays in view, wherever it was when the form was first shown.
  nodes(nodes, key) {
    const isMain = (node) => {
      if (!this.folds.has(`main ${node.key}`)) this.folds.set(`main ${node.key}`, Boolean(node.main || node.given));
      return this.folds.get(`main ${node.key}`);
    };
    const [main, rest] = [true, false].map((wanted) => nodes.filter((node) => isMain(node) === wanted).map((node) => this.one(node)));
    if (!main.length || !rest.length) return [main, rest];
    return [main, this.fold(`more-${key}`, `${rest.length} more, with defaults`, false, rest)];
  }

  one(node) {
    if (node.type === "rows") return this.box(node, rowsOf(this, node));
    if (node.type === "field") return this.#field(node);
    const isOn = !node.optional || node.given;
    const onchange = ({ target }) => this.draft.change(node, target.checked ? "{}" : "");
    const toggle = node.optional && el("input", { type: "checkbox", id: `use-${node.key}`, checked: isOn, onchange });
    return this.box(node, isOn && this.nodes(node.children, node.key), toggle);
  }

  box(node, content, toggle) {
    const title = toggle ? el("label", {}, toggle, ` ${node.label}`) : [node.label, node.required && star()];
    return el("fieldset", {}, el("legend", {}, title), el("p", { class: "aside" }, node.help), this.message(node.key), content);
  }

  fold(key, title, isOpen, ...content) {
    if (!this.folds.has(key)) this.folds.set(key, isOpen);
    const ontoggle = ({ target }) => {
      this.folds.set(key, target.open);
      if (target.open && target.querySelector("figure")) this.drawCurves();
    };
    return el("details", { open: this.folds.get(key), ontoggle }, el("summary", { id: `fold-${key}` }, title), content);
  }

  #folded(node) {
    const content = node.type === "settings" ? settingsOf(this, node) : this.nodes(node.children, node.key);
    return this.fold(node.key, node.label, node.given, el("p", { class: "aside" }, node.help), this.message(node.key), content);
  }

  message(key) {
    return el("div", { class: "message", id: `message-${key}`, "data-key": key });
  }

  #field(node) {
    const hint = node.default ? `Default: ${node.default}${node.assumed ? " (assumed)" : ""}.` : node.example && `For example: ${node.example}.`;
    const choices = node.free && node.options?.length > 0 && `Any of: ${node.options.join(", ")}.`;
    const input = this.input(node, { "aria-describedby": `help-${node.key} message-${node.key}` });
    return el(
      "div",
      { class: "field" },
      el("label", { for: node.key }, node.label, node.required && star(), el("code", { class: "key" }, node.path.at(-1))),
      el("div", {}, el("span", { class: "with-unit" }, input, el("span", {}, node.unit)), node.offered && offerOf(this, node, input)),
      el("p", { class: "aside", id: `help-${node.key}` }, [node.help && `${node.help}.`, choices, hint].filter(Boolean).join(" ")),
      this.message(node.key),
    );
  }

  // A choice is a list; anything else is text, as a study file takes it.
  input(node, attributes = {}) {
    const isChoice = node.options?.length > 0 && !node.free;
    const oninput = ({ target }) => {
      const other = node.brings && document.getElementById(node.brings.key);
      if (other && !other.value) this.draft.change(node.brings, (other.value = node.brings.default));
      this.draft.change(node, target.value, true);
    };
    const common = { id: node.key, oninput, "aria-required": node.required && "true", ...attributes };
    const input = isChoice
      ? el("select", common, el("option", { value: "" }, node.default ? `${node.default} (default)` : ""), node.options.map((option) => el("option", {}, option)))
      : el("input", { ...common, type: "text", placeholder: node.default, pattern: node.unit ? BARE_NUMBERS : undefined, "aria-invalid": "false", autocomplete: "off", spellcheck: "false" });
    setValue(input, node.value);
    return input;
  }
}

const star = () => el("span", { class: "required", "aria-hidden": "true" }, " *");

// A study may spell a choice in its own way.
function setValue(input, value) {
  if (input.options && ![...input.options].some((option) => option.value === value)) input.append(el("option", {}, value));
  input.value = value;
}
