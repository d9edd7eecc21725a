// Shows the view that the address names: the first page, a study or a result.

import { errorsOf } from "./api.js";
import { alertOf, el } from "./dom.js";
import { editorView } from "./editor.js";
import { homeView } from "./home.js";
import { resultView } from "./result.js";

const VIEWS = { study: editorView, result: resultView };
const main = document.querySelector("main");
let visit = new AbortController();

async function show() {
  visit.abort();
  visit = new AbortController();
  const { signal } = visit; // it tells a view that it has been left
  const [name, query] = location.hash.slice(1).split("?");
  main.replaceChildren(el("p", { class: "aside", role: "status" }, "Opening…"));
  const view = Object.hasOwn(VIEWS, name) ? VIEWS[name] : homeView;
  const content = await view(Object.fromEntries(new URLSearchParams(query)), signal).catch((error) => alertOf(errorsOf(error)));
  if (signal.aborted) return;
  main.className = view === resultView ? "whole-window" : "";
  main.replaceChildren(content);
  document.title = [main.querySelector("h1")?.textContent, "drivesynth"].filter(Boolean).join(" · ");
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
  content.dispatchEvent(new Event("shown"));
}

addEventListener("hashchange", show);
show();
