// An input that is a table: rows to type, or a file that is uploaded or pasted from a spreadsheet.

import { post } from "./api.js";
import { button, el } from "./dom.js";

const MOST_BYTES = 20e6; // the server's limit, which spares sending what it would refuse
const MOST_CELLS = 150; // that a paste fills in one by one
const heading = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

export function rowsOf(form, node) {
  const addRow = async () => {
    form.draft.change({ path: [...node.path, node.count + 1] }, "{}");
    await form.draft.check();
    form.reveal(`${node.key}[${node.count + 1}].${node.columns[0].path.at(-1)}`);
  };
  const curves = el("div");
  curves.innerHTML = node.curves; // made by the report's own code, which escapes every text
  return [
    node.file.value ? fileOf(form, node) : gridOf(form, node),
    el("p", { class: "actions" }, !node.file.value && button("Add a row", addRow, { id: `row-${node.key}` }), node.takesFile && sourcesOf(form, node)),
    curves,
  ];
}

function gridOf(form, node) {
  if (node.count > node.rows.length) return el("p", {}, `The study's text has these ${node.count} rows.`);
  if (!node.count) return null;
  const head = node.columns.map((column) => el("th", { scope: "col", title: column.help }, heading(column)));
  const body = node.rows.map((cells, index) => {
    const [path, key] = [[...node.path, index + 1], `${node.key}[${index + 1}]`];
    const inputs = cells.filter(({ type }) => type === "field").map((cell, at) => {
      const attributes = { "aria-label": `${heading(node.columns[at])}, row ${index + 1}`, "aria-describedby": `message-${key}` };
      const onpaste = (event) => paste(form, node, event, [index, at]);
      return el("td", {}, form.input({ ...node.columns[at], ...cell }, { ...attributes, onpaste }));
    });
    const remove = () => form.draft.change({ path: node.count > 1 ? path : node.path }, "");
    const inner = cells.filter(({ type }) => type !== "field").map((each) => form.fold(each.key, `${each.label} of row ${index + 1}`, each.required && !each.given, form.one(each)));
    return [
      el("tr", {}, el("th", { scope: "row" }, index + 1), inputs, el("td", {}, button("×", remove, { id: `remove-${key}`, "aria-label": `Remove row ${index + 1}` }))),
      el("tr", { class: "messages" }, el("td", { colspan: inputs.length + 2 }, form.message(key), inner)),
    ];
  });
  const table = el("table", { class: "grid" }, el("thead", {}, el("tr", {}, el("td"), head, el("td"))), el("tbody", {}, body));
  const meanings = el("ul", { class: "aside" }, node.columns.map((column) => el("li", {}, `${column.label}: ${column.help}.`)));
  return [el("div", { class: "scroll", id: `grid-${node.key}` }, table), form.fold(`columns-${node.key}`, "What the columns mean", false, meanings)];
}

function fileOf(form, { file, read, notes = [], written, key }) {
  const table = read && el("table", {}, el("tr", {}, read.heads.map((text) => el("th", {}, text))), read.rows.map((row) => el("tr", {}, row.map((text) => el("td", {}, text)))));
  return [
    el(
      "p",
      { class: "actions" },
      el("label", {}, "From the file ", form.input(file, { "aria-describedby": `message-${key}` })),
      written && button("Edit its rows here", () => form.draft.change({ path: file.path }, written)),
      button("Do not use it", () => form.draft.change(file, "")),
    ),
    read && [el("div", { class: "scroll" }, table), el("p", { class: "aside" }, `${read.count.toLocaleString()} rows were read. `, notes.join(" "))],
  ];
}

function sourcesOf(form, node) {
  const onchange = ({ target }) => {
    if (target.files.length) upload(form, node, target.files[0].name, target.files[0]);
    target.value = "";
  };
  const picker = el("input", { type: "file", id: `upload-${node.key}`, hidden: true, onchange });
  return [
    picker,
    button("Upload a table…", () => picker.click(), { id: `choose-${node.key}` }),
    el("input", {
      type: "text",
      id: `paste-${node.key}`,
      class: "paste",
      placeholder: "or paste cells from Excel here",
      "aria-label": `Paste the table ${node.label} here`,
      onpaste: (event) => paste(form, node, event),
    }),
  ];
}

// A few cells with no header fill the grid from the [row, column] at which they are pasted. Any
// others become the table's file, with the columns from there on as their header if they have none.
function paste(form, node, event, place = null) {
  let text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const lines = text.replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split("\t"));
  const hasHeader = !lines[0].some((cell) => /^\s*[-+−]?[\d.,]+(\s|$)/.test(cell));
  const [row, column] = place ?? [0, 0];
  const columns = node.columns.slice(column, column + lines[0].length);
  if (place && (!node.takesFile || (!hasHeader && lines.length * columns.length <= MOST_CELLS))) {
    event.target.value = lines[0][0];
    lines.forEach((cells, down) => columns.forEach(({ path, kind }, across) => {
      form.draft.change({ path: [...node.path, row + down + 1, path.at(-1)], kind }, cells[across] ?? "");
    }));
    return;
  }
  if (!hasHeader) text = `${columns.map(({ path }) => path.at(-1)).join("\t")}\n${text}`;
  upload(form, node, `${node.path.findLast((step) => typeof step === "string")}.tsv`, new Blob([text]));
}

async function upload(form, node, name, content) {
  const fail = (message) => form.mark([{ key: node.key, message: `${name}: ${message}` }], []);
  if (content.size > MOST_BYTES) return fail(`is larger than ${MOST_BYTES / 1e6} MB, which is the limit. Make it smaller.`);
  try {
    const kept = await post("table", content, { study: form.draft.path, name });
    form.draft.change(node.file, kept.name);
  } catch (error) {
    fail(error.message);
  }
}
