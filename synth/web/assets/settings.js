// Variables, limits, a sweep or tolerances: a line for each name, and a way to add more.

import { chooser, el } from "./dom.js";

const byLabel = (a, b) => a.label.localeCompare(b.label);
const option = ({ name, label }) => ({ value: name, text: `${label} (${name})` });

export function settingsOf(form, { key, label, columns, lines }) {
  lines.filter(({ given }) => given).forEach((line) => form.added.add(line.key)); // it stays if it is cleared
  const isShown = (line) => line.main || form.added.has(line.key);
  const others = lines.filter((line) => !isShown(line)).sort(byLabel);
  const add = (name) => {
    const line = others.find((each) => each.name === name);
    form.added.add(line.key);
    form.show();
    form.reveal(line.cells[0].key);
  };
  const head = el("tr", {}, el("td"), columns.map((column) => el("th", { scope: "col" }, column)), el("td"));
  const body = lines.filter(isShown).map((line) => lineOf(form, line, columns));
  return [
    body.length > 0 && el("div", { class: "scroll", id: `grid-${key}` }, el("table", { class: "grid settings" }, el("thead", {}, head), el("tbody", {}, body))),
    others.length > 0 && el("p", {}, chooser(`${label}: what to add`, others.map(option), "Add", add, `add-${key}`)),
  ];
}

function lineOf(form, line, columns) {
  const cells = columns.map((column, index) => {
    const attributes = { "aria-label": `${line.label}, ${column}`, "aria-describedby": `message-${line.key}` };
    return el("td", {}, line.cells[index] && form.input(line.cells[index], attributes));
  });
  const name = el("th", { scope: "row", title: line.help }, line.label, el("code", { class: "key" }, line.name));
  return [
    el("tr", {}, name, cells, el("td", { class: "words" }, line.unit)),
    el("tr", { class: "messages" }, el("td", { colspan: columns.length + 2 }, form.message(line.key))),
  ];
}

// For a field that is a list of names.
export function offerOf(form, node, input) {
  const add = (name) => {
    input.value = [input.value.trim() || node.default, name].filter(Boolean).join(", ");
    form.draft.change(node, input.value);
  };
  return chooser(`${node.label}: what to add`, [...node.offered].sort(byLabel).map(option), "Add", add, `add-${node.key}`);
}
