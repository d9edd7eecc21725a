// The SVG of a series, a legend and text. All styling is in attributes, so a saved picture has it.

const INK = "#1c232b";
const FONT_SIZE = 12;
const LINE_HEIGHT = 15;
const FONT_FAMILY = getComputedStyle(document.body).fontFamily;
const MANY_POINTS = 300; // beyond it, points are small
const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const STYLES = {
  line: { width: 2 },
  marked: { width: 2, symbol: "dot" },
  dashed: { width: 1.75, dash: "6 4" },
  guide: { width: 0.8, dash: "10 3 2 3" },
  faint: { width: 0.7, opacity: 0.45 },
  solid: { width: 1.1, filled: true },
  points: { symbol: "dot" },
  crosses: { symbol: "cross" },
  star: { symbol: "star" },
  ring: { symbol: "ring" },
  bars: {},
  label: {},
};
const circle = (r) => `m${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const SYMBOLS = {
  dot: { path: circle(3.5), filled: true },
  speck: { path: circle(1.8), filled: true },
  ring: { path: circle(10) },
  cross: { path: "m-3 -3l6 6m0 -6l-6 6" },
  star: { path: "m0 -9l2.4 6.2h6.4l-5 4.2 1.9 6.4-5.7-3.7-5.7 3.7 1.9-6.4-5-4.2h6.4z", filled: true },
};

function add(parent, name, attributes = {}, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(key, value);
  }
  node.textContent = text;
  return parent.appendChild(node);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${FONT_SIZE}px ${FONT_FAMILY}`;
const textWidth = (text) => ruler.measureText(text).width;

function wrapped(text, width) {
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function addLines(parent, lines, x, y, attributes) {
  const text = add(parent, "text", { "text-anchor": "middle", ...attributes });
  lines.forEach((line, index) => {
    add(text, "tspan", { x, y: y + index * LINE_HEIGHT }, index ? ` ${line}` : line);
  });
}

function shade(share) {
  const place = clamp(share || 0, 0, 0.9999) * (VIRIDIS.length - 1);
  const [from, to] = VIRIDIS.slice(Math.floor(place));
  return `rgb(${from.map((part, index) => Math.round(part + (to[index] - part) * (place % 1)))})`;
}

const isDrawn = ([x, y]) => Number.isFinite(x + y);
const pair = ([x, y]) => `${x.toFixed(2)} ${y.toFixed(2)}`;

// A point that is not finite breaks the line.
function pathThrough(points, closed) {
  const strokes = [[]];
  for (const point of points) {
    if (isDrawn(point)) strokes.at(-1).push(pair(point));
    else strokes.push([]);
  }
  return strokes.filter((each) => each.length).map((each) => `M${each.join("L")}${closed ? "Z" : ""}`).join("");
}

function addSymbols(parent, points, symbol, colour) {
  const { path, filled } = SYMBOLS[symbol];
  const d = points.filter(isDrawn).map((point) => `M${pair(point)}${path}`).join("");
  add(parent, "path", filled ? { d, fill: colour } : { d, fill: "none", stroke: colour, "stroke-width": 1.6 });
}

// `points` are in pixels. Bars stand on `floor`.
function addSeries(parent, series, points, { floor, barWidth }) {
  const { style, colour, shades } = series;
  const { width, dash, opacity, filled, symbol } = STYLES[style];
  if (width) {
    add(parent, "path", {
      d: pathThrough(points, filled), fill: filled ? colour : "none", "fill-opacity": 0.25,
      "fill-rule": "evenodd", stroke: colour, "stroke-width": width, "stroke-dasharray": dash,
      "stroke-opacity": opacity, "stroke-linejoin": "round",
    });
  }
  if (symbol) {
    const sized = symbol === "dot" && points.length > MANY_POINTS ? "speck" : symbol;
    const [low, high] = extent(shades ?? []);
    if (!shades) addSymbols(parent, points, sized, colour);
    else points.forEach((point, index) => addSymbols(parent, [point], sized, shade((shades[index] - low) / (high - low))));
  }
  if (style === "bars") {
    const bar = ([x, y]) => `M${pair([x - barWidth / 2, floor])}V${y}h${barWidth}V${floor}Z`;
    add(parent, "path", { d: points.filter(isDrawn).map(bar).join(""), fill: colour, "fill-opacity": 0.75 });
  }
  if (style === "label") {
    const halo = { stroke: "#fff", "stroke-width": 3, "stroke-opacity": 0.7, "paint-order": "stroke" };
    for (const [x, y] of points.filter(isDrawn)) addLines(parent, [series.name], x, y + 4, { ...halo, fill: colour });
  }
}

// An entry for each name, in as many rows as they need. Returns the height that they take.
function addLegend(svg, allSeries, hidden, width) {
  const SAMPLE = 22;
  const listed = new Set([""]);
  let [x, y] = [0, 0];
  for (const series of allSeries) {
    if (series.style === "label" || listed.has(series.name)) continue;
    listed.add(series.name);
    const lines = wrapped(series.name, width - SAMPLE - 8);
    const size = SAMPLE + 20 + (lines.length > 1 ? width : textWidth(series.name));
    if (x && x + size - 14 > width) [x, y] = [0, y + LINE_HEIGHT + 3];
    const entry = add(svg, "g", {
      class: "legend", "data-name": series.name, transform: `translate(${x} ${y + 11})`,
      opacity: hidden.has(series.name) ? 0.35 : 1,
    });
    add(entry, "rect", { y: -8, width: Math.min(size - 10, width), height: LINE_HEIGHT, fill: "transparent" });
    const { width: isLine, filled } = STYLES[series.style];
    const block = [[2, -5], [SAMPLE, -5], [SAMPLE, 5], [2, 5]];
    const sample = filled ? block : isLine ? [[4, 0], [SAMPLE, 0]] : [[12, series.style === "bars" ? -5 : 0]];
    addSeries(entry, { ...series, shades: undefined }, sample, { floor: 5, barWidth: 14 });
    addLines(entry, lines, SAMPLE + 6, 4, { "text-anchor": "start" });
    x += size;
    y += (lines.length - 1) * LINE_HEIGHT;
  }
  return listed.size > 1 ? y + LINE_HEIGHT + 11 : 8;
}

// The scale of a series' shades, as a strip at height `y`. Returns the height that it takes.
function addShadeScale(svg, label, shades, y) {
  const STEPS = 24;
  const [low, high] = extent(shades).map((value) => written(value, 4));
  const start = textWidth(low) + 8;
  add(svg, "text", { x: 2, y: y + 10 }, label);
  add(svg, "text", { x: 2, y: y + 26 }, low);
  for (let step = 0; step < STEPS; step++) {
    add(svg, "rect", { x: start + 5 * step, y: y + 17, width: 5.5, height: 10, fill: shade(step / (STEPS - 1)) });
  }
  add(svg, "text", { x: start + 5 * STEPS + 6, y: y + 26 }, high);
  return 36;
}
