// The first page: the problems with their examples, and the studies and results of the folder.

import { ROOT, get } from "./api.js";
import { dated, el, link } from "./dom.js";
import { Draft } from "./draft.js";

const SHOWN = 6; // of a list; the rest are folded

export async function homeView() {
  const { problems, examples, studies, results } = await get("home");
  const unsaved = Draft.unsaved().map(({ path, query }) => el("li", {}, el("a", { href: link("study", query) }, path), el("span", { class: "aside" }, "not saved")));
  const entries = (view, list) => list.map(({ path, changed }) => el("li", {}, el("a", { href: link(view, { path }) }, path), el("span", { class: "aside" }, dated(changed))));
  const hasWork = unsaved.length + studies.length + results.length > 0;
  return el(
    "div",
    {},
    el("h1", {}, "Design a drive"),
    el("p", { class: "aside" }, `Studies and results are kept in ${document.body.dataset.folder}`),
    hasWork && el("div", { class: "beside" }, listing("Your studies", [...unsaved, ...entries("study", studies)]), listing("Your results", entries("result", results))),
    el("h2", {}, "Start a new study"),
    el("ul", { class: "cards" }, problems.map((problem) => card(problem, examples.filter((each) => each.problem === problem.name)))),
  );
}

function listing(title, items) {
  const list = (some) => el("ul", { class: "listing" }, some);
  return el(
    "section",
    {},
    el("h2", {}, title),
    items.length ? list(items.slice(0, SHOWN)) : el("p", { class: "aside" }, "None yet."),
    items.length > SHOWN && el("details", {}, el("summary", {}, `${items.length - SHOWN} more`), list(items.slice(SHOWN))),
  );
}

function card({ name, about, hasPicture }, examples) {
  const picture = hasPicture ? el("img", { src: `${ROOT}pictures/${name}.svg`, alt: "" }) : el("span", { class: "initial", "aria-hidden": "true" }, name[0]);
  const links = examples.map((each) => el("li", {}, el("a", { href: link("study", { example: each.name }) }, each.title)));
  return el(
    "li",
    {},
    el("a", { href: link("study", { problem: name }), class: "problem" }, picture, el("b", {}, name)),
    el("p", {}, about),
    links.length > 0 && el("ul", { class: "examples", "aria-label": `Examples of ${name}` }, links),
  );
}
