// Follows the server's long task, with its progress and a way to cancel it.

import { Refusal, get, post } from "./api.js";
import { button, el } from "./dom.js";

const POLL = 200; // ms
const DOING = { solve: "Solving", view: "Writing the report", step: "Making the solids" };
const SLOW_START = 8; // s with no progress, after which the wait is explained

// Resolves with the path of the result, or with null if it was cancelled or the view was left.
export async function follow(job, place, signal) {
  const [bar, words] = [el("progress", { "aria-label": DOING[job.task] }), el("span")];
  const cancel = button("Cancel", () => post("cancel"), { id: "cancel" });
  place.replaceChildren(el("span", { class: "progress" }, bar, words, cancel));
  cancel.focus();
  try {
    while (job.state === "running" && !signal.aborted) {
      if (job.share > 0) bar.value = job.share;
      const isSlow = job.task === "solve" && !job.share && job.seconds > SLOW_START;
      words.textContent = `${DOING[job.task]}, ${Math.floor(job.seconds)} s.${isSlow ? " A first run also compiles its model." : ""}`;
      await new Promise((resolve) => setTimeout(resolve, POLL));
      job = await get("job");
    }
  } finally {
    place.replaceChildren(job.state === "cancelled" ? "Cancelled." : "");
  }
  if (job.state === "failed") throw new Refusal(job.errors);
  return job.state === "done" && !signal.aborted ? job.result : null;
}

// The task that is running on this path, as after a reload; else null.
export async function runningOn(path) {
  const job = await get("job");
  return job.state === "running" && job.path === path ? job : null;
}
