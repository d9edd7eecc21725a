// A result: its report, its files, its other designs or cases, and its comparison with another.

import { ROOT, address, errorsOf, get, post } from "./api.js";
import { alertOf, button, chooser, dated, el, link } from "./dom.js";
import { follow, runningOn } from "./job.js";

const KINDS = [
  ["Data sheets and drawings", /\.dxf$|^shop_sheets\.html$/],
  ["Solids", /\.step$/],
  ["Tables", /\.(xlsx|csv)$/],
  ["The rest", /./],
];

export async function resultView({ path, against }, signal) {
  const result = await get("result", { path });
  const [status, errors] = [el("span", { role: "status" }), el("div", { role: "alert" })];

  async function run(started) {
    try {
      errors.replaceChildren();
      const job = await started;
      const done = job && (await follow(job, status, signal));
      if (done === path) dispatchEvent(new Event("hashchange"));
      else if (done) location.hash = link("result", { path: done });
    } catch (error) {
      errors.replaceChildren(alertOf(errorsOf(error)));
    }
  }

  const source = against ? `${ROOT}compare?${new URLSearchParams({ a: against, b: path })}` : address("files", `${path}/report.html`);
  const side = el(
    "div",
    { class: "side" },
    el("h1", {}, result.title),
    el("p", { class: "aside" }, path),
    el(
      "p",
      { class: "actions" },
      result.study && el("a", { href: link("study", { path: result.study }), class: "button primary" }, "Change the study"),
      el("a", { href: source, target: "_blank", rel: "noreferrer" }, "Open in a tab to print"),
    ),
    status,
    errors,
    picker(result, path, (job) => run(post("start", { task: "view", ...job }))),
    comparer(result, path, against),
    el("h2", {}, "Files"),
    el(
      "p",
      { class: "actions" },
      el("a", { href: address("archive", path), download: `${path.split("/").at(-1)}.zip`, class: "button" }, "Download all"),
      result.hasSolids && button("Make STEP solids", () => run(post("start", { task: "step", path }))),
    ),
    files(path, result.files),
  );
  const report = el("iframe", { src: source, title: against ? "The comparison" : "The report" });
  return el("div", { class: "result", onshown: () => run(runningOn(path)) }, side, report);
}

// A design of a case's front is asked of the sweep, with that case's number.
function picker({ designs, cases, design, parent }, path, start) {
  const kind = cases.length ? "case" : "design";
  const options = [...designs, ...cases].map(({ number, text }) => ({ value: number, text: `${number}: ${text}`, selected: kind === "design" && number === design }));
  const ofCase = parent && Number(path.split("/").at(-1).match(/^case-(\d+)/)?.[1]);
  const pick = (number) => start({ path: parent ?? path, ...(ofCase && { case: ofCase }), [kind]: Number(number) });
  const title = cases.length ? "Cases of the sweep" : "Designs of the front";
  return [
    options.length > 0 && [el("h2", {}, title), chooser(title, options, "Pick", pick, "pick")],
    parent && el("p", {}, el("a", { href: link("result", { path: parent }) }, "Back to the whole result")),
  ];
}

function comparer({ results }, path, against) {
  const others = results.filter((each) => each.path !== path);
  const options = others.map((each) => ({ value: each.path, text: `${each.path.replace(/^results\/(runs\/)?/, "")}, ${dated(each.changed)}`, selected: each.path === against }));
  const compare = (other) => (location.hash = link("result", { path, against: other }));
  return options.length > 0 && [
    el("h2", {}, "Compare with another run"),
    chooser("The other run", options, "Compare", compare, "other"),
    against && el("p", {}, el("a", { href: link("result", { path }) }, "Back to the report")),
  ];
}

function files(path, names) {
  const item = (name) => el("li", {}, el("a", { href: `${address("files", `${path}/${name}`)}?download`, download: name }, name));
  return KINDS.map(([title, pattern]) => {
    const own = names.filter((name) => KINDS.find(([, each]) => each.test(name))[1] === pattern);
    return own.length > 0 && [el("h3", {}, title), el("ul", { class: "files" }, own.map(item))];
  });
}
