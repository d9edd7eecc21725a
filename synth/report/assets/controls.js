// What the reader does with a chart: point at values, zoom, pan, hide a series and save a picture.

const REACH = 30; // px, from the pointer to a point
const LEAST_DRAG = 6; // px

function element(parent, name, properties) {
  return parent.appendChild(Object.assign(document.createElement(name), properties));
}

function savePicture(chart) {
  const SHARPNESS = 3;
  const image = new Image();
  image.onload = () => {
    const canvas = Object.assign(document.createElement("canvas"), {
      width: SHARPNESS * image.width, height: SHARPNESS * image.height,
    });
    const context = canvas.getContext("2d");
    context.fillStyle = "#fff";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    const download = `${chart.node.getAttribute("aria-label")}.png`;
    Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download }).click();
  };
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(chart.svg))}`;
}

// The buttons stand beside the title, where they cover nothing.
function addButtons(chart) {
  const bar = element(chart.figure.querySelector("header"), "div", { className: "tools screen" });
  const buttons = [
    ["↺", "Show all", () => chart.reset()],
    ["+", "Zoom in. Or drag a box, and pan with Shift", () => chart.rescale(0.5)],
    ["−", "Zoom out", () => chart.rescale(2)],
    ["↓", "Save as a picture", () => savePicture(chart)],
  ];
  for (const [textContent, title, onclick] of buttons) {
    element(bar, "button", { textContent, title, ariaLabel: title, onclick });
  }
}

function describe(chart, { series, index }) {
  const lines = [series.notes?.[index] ?? series.name];
  for (const side of chart.spec.y.hidden ? [] : ["x", "y"]) {
    const { label, names } = chart.spec[side];
    const value = series[side][index];
    lines.push(`${label}: ${names ? names[value] : written(value)}`);
  }
  return lines.filter(Boolean).join("\n");
}

// Tells the figure which design is pointed at (null for none) or picked, for the front's panel.
function point(chart, place, action = "point") {
  chart.node.querySelectorAll(".tip, .pointed").forEach((node) => node.remove());
  const found = place && chart.holds(place) ? chart.nearest(place, REACH) : null;
  const detail = found?.series.designs?.[found.index] ?? null;
  chart.figure.dispatchEvent(new CustomEvent(action, { detail, bubbles: true }));
  if (!found) return;
  const [x, y] = found.point;
  add(chart.svg, "circle", { class: "pointed", cx: x, cy: y, r: 4.5, fill: "none", stroke: INK, "stroke-width": 1.5 });
  if (chart.spec.y.hidden) return;
  const tip = element(chart.node, "div", { className: "tip screen", textContent: describe(chart, found) });
  tip.style.left = `${clamp(x - tip.offsetWidth / 2, 0, chart.node.clientWidth - tip.offsetWidth)}px`;
  tip.style.top = `${y > tip.offsetHeight + 12 ? y - tip.offsetHeight - 12 : y + 12}px`;
}

function addControls(chart) {
  const { node } = chart;
  let drag = null;
  const placeOf = ({ clientX, clientY }) => {
    const { left, top } = node.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  addButtons(chart);

  node.addEventListener("pointerdown", (event) => {
    const name = event.target.closest(".legend")?.dataset.name;
    const place = placeOf(event);
    if (name !== undefined) {
      if (!chart.hidden.delete(name)) chart.hidden.add(name);
      chart.draw();
    } else if (event.button === 0 && chart.holds(place)) {
      // A finger scrolls the page, until the chart is zoomed; then it pans.
      drag = { from: place, last: place, moved: false, pans: event.shiftKey || event.pointerType === "touch" };
      node.setPointerCapture(event.pointerId);
    }
  });
  node.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    if (!drag) return point(chart, place);
    const { from, last } = drag;
    drag.moved ||= Math.hypot(place[0] - from[0], place[1] - from[1]) > LEAST_DRAG;
    if (!drag.moved) return;
    drag.last = place;
    if (!drag.pans) {
      drag.box ??= add(chart.svg, "path", { fill: "#0072b222", stroke: "#0072b2" });
      drag.box.setAttribute("d", `M${pair(from)}H${place[0]}V${place[1]}H${from[0]}Z`);
    } else if (chart.zoom) {
      chart.rescale(1, null, [place[0] - last[0], place[1] - last[1]]);
    }
  });
  node.addEventListener("pointerup", (event) => {
    if (drag?.box) chart.zoomTo(drag.from, drag.last);
    else if (drag && !drag.moved) point(chart, placeOf(event), "pick");
    drag = null;
  });
  node.addEventListener("pointercancel", () => (drag = null));
  node.addEventListener("pointerleave", (event) => event.pointerType === "touch" || point(chart, null));
  node.addEventListener("dblclick", () => chart.reset());
  node.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    chart.rescale(Math.exp(clamp(event.deltaY, -30, 30) / 100), placeOf(event));
  }, { passive: false });
}
