// Starts the page's charts, keeps them fitted to the screen or the paper, and links the front.

const PAPER_WIDTH = 680; // px: A4 and Letter, less their margins
const PAPER_GAP = 28; // between two figures side by side

const charts = [...document.querySelectorAll("figure")].map((figure) => new Chart(figure));
let printing = false;
let unfolded = []; // for the paper
let screenWidth;

function fitScreen() {
  screenWidth = document.documentElement.clientWidth;
  charts.forEach((chart) => chart.draw());
}

// On paper, drawings and lone figures take the whole width, and curves half.
function fitPaper() {
  for (const chart of charts) {
    const isHalf = chart.figure.matches(".figures > :not(.wide, :only-child), .beside > figure");
    chart.draw(isHalf ? (PAPER_WIDTH - PAPER_GAP) / 2 : PAPER_WIDTH);
  }
}

// Pointing at a design on the front shows it in the panel; a click, or its number, keeps it there.
function linkFront(panel) {
  const { numbers, columns, places, lines, knee } = JSON.parse(panel.querySelector("script").textContent);
  const picker = panel.querySelector("input");
  const cells = panel.querySelectorAll("td:last-child");
  const command = panel.querySelector("code.command");
  const section = panel.closest("section");
  const own = charts.filter(({ figure }) => section.contains(figure));
  let kept;

  // A column of one value holds for every design.
  function show(number) {
    const row = numbers.indexOf(number);
    picker.value = number;
    panel.querySelector(".knee").hidden = number !== knee;
    columns.forEach((column, index) => (cells[index].textContent = column[column.length > 1 ? row : 0] ?? "n/a"));
    if (command) command.textContent = `drivesynth report FOLDER --design ${number}`;
  }

  function keep(number) {
    show((kept = number));
    const values = places.map((column) => column[numbers.indexOf(number)] ?? null);
    for (const chart of own) {
      const { x, series } = chart.spec;
      const [across, up] = values;
      const heights = lines.map(([base, slope], axis) => (values[axis] === null ? null : base + slope * values[axis]));
      Object.assign(series.at(-1), x.names ? { y: heights } : { x: [across], y: [up] });
      chart.draw();
    }
  }

  section.addEventListener("point", ({ detail }) => show(detail ?? kept));
  section.addEventListener("pick", ({ detail }) => detail === null || keep(detail));
  picker.addEventListener("input", () => {
    if (picker.value && picker.validity.valid) keep(picker.valueAsNumber);
  });
  keep(Number(picker.defaultValue));
}

charts.forEach(addControls);
fitScreen();
document.querySelectorAll("#design").forEach(linkFront);
// The charts may have brought in a scroll bar, so the page is watched and not the window.
new ResizeObserver(() => {
  if (!printing && document.documentElement.clientWidth !== screenWidth) requestAnimationFrame(fitScreen);
}).observe(document.documentElement);
addEventListener("beforeprint", () => {
  printing = true;
  unfolded = [...document.querySelectorAll("details.printed:not([open])")];
  unfolded.forEach((details) => (details.open = true));
  fitPaper();
});
addEventListener("afterprint", () => {
  printing = false;
  unfolded.forEach((details) => (details.open = false));
  fitScreen();
});
document.body.dataset.drawn = "true";
