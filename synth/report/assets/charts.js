// Draws a <figure> from the JSON inside it, at any width and any zoom.

const GRID = "#edf0f3";
const FRAME = "#b8c0c8";
const RIGHT_MARGIN = 14;
let chartCount = 0;

class Chart {
  constructor(figure) {
    this.figure = figure;
    this.node = figure.querySelector(".plot");
    this.spec = JSON.parse(figure.querySelector("script").textContent);
    this.clip = `clip-${chartCount++}`;
    this.hidden = new Set(); // the names that were switched off in the legend
    this.zoom = null; // { x, y }: the ranges that the reader chose
    const places = this.spec.series.filter(({ style }) => style !== "guide").flatMap(({ x }) => x);
    this.spec.x.whole = !this.spec.toScale && places.every(Number.isInteger) && new Set(places).size > 2;
  }

  get visible() {
    return this.spec.series.filter(({ name, style }) => style === "label" || !this.hidden.has(name));
  }

  // The least distance between two bars, along the x axis.
  get barPitch() {
    const places = this.visible.filter(({ style }) => style === "bars").flatMap(({ x }) => x);
    const sorted = [...new Set(places)].sort((a, b) => a - b);
    return sorted.length > 1 ? extent(sorted.slice(1).map((x, index) => x - sorted[index]))[0] : 1;
  }

  wholeRange(side) {
    const axis = this.spec[side];
    if (axis.names) return [-0.5, axis.names.length - 0.5];
    const half = this.barPitch / 2;
    const values = this.visible.flatMap((series) => {
      if (series.style !== "bars") return series[side];
      return side === "y" ? [0, ...series.y] : series.x.flatMap((x) => [x - half, x + half]);
    });
    const hasLabels = side === "y" && this.visible.some(({ style }) => style === "label");
    return padded(extent(values.map((value) => along(axis, value))), hasLabels ? 0.08 : 0.04);
  }

  // The height within the frame. A drawing's follows from its shape.
  heightFor(width) {
    if (!this.spec.toScale) return clamp(0.55 * width, 200, 320);
    const [[x0, x1], [y0, y1]] = [this.wholeRange("x"), this.wholeRange("y")];
    const tallest = this.figure.closest(".opening") ? Math.min(380, 0.8 * width) : 480;
    return clamp((width * (y1 - y0)) / (x1 - x0), 120, tallest);
  }

  // The ranges that a frame of this size shows. A drawing has one scale along both.
  rangesFor(width, height) {
    const { x, y } = this.zoom ?? { x: this.wholeRange("x"), y: this.wholeRange("y") };
    if (!this.spec.toScale) return { x, y };
    const perPixel = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height);
    const about = ([low, high], pixels) => [-1, 1].map((sign) => (low + high + sign * pixels * perPixel) / 2);
    return { x: about(x, width), y: about(y, height) };
  }

  // The labels of the y axis decide how much is left for the frame, and a drawing's labels follow
  // from the frame in turn.
  layOut(total, top) {
    let left = 56;
    for (let pass = 0; pass < 3; pass++) {
      const width = total - left - RIGHT_MARGIN;
      const height = this.heightFor(width);
      this.frame = { left, top, width, height };
      this.ranges = this.rangesFor(width, height);
      this.yTicks = ticksOf(this.spec.y, this.ranges.y, Math.max(height / 42, 3));
      this.yLabel = this.spec.y.label ? wrapped(this.spec.y.label, height + 30) : [];
      const widest = Math.max(0, ...this.yTicks.map(({ text }) => textWidth(text)));
      const needed = Math.ceil(this.yLabel.length * LINE_HEIGHT + widest + 14);
      left = pass ? Math.max(left, needed) : needed;
    }
  }

  toPixels(x, y) {
    const { frame: { left, top, width, height }, ranges: { x: [x0, x1], y: [y0, y1] } } = this;
    return [left + ((x - x0) / (x1 - x0)) * width, top + ((y1 - y) / (y1 - y0)) * height];
  }

  fromPixels([across, down]) {
    const { frame: { left, top, width, height }, ranges: { x: [x0, x1], y: [y0, y1] } } = this;
    return [x0 + ((across - left) / width) * (x1 - x0), y1 - ((down - top) / height) * (y1 - y0)];
  }

  // Returns the height of the whole picture.
  addAxes(svg) {
    const { left, top, width, height } = this.frame;
    const bottom = top + height;
    for (const { at, text } of this.yTicks) {
      const y = this.toPixels(0, at)[1];
      add(svg, "path", { d: `M${left} ${y}h${width}`, stroke: GRID });
      add(svg, "text", { class: "y-tick", x: left - 6, y, dy: 4, "text-anchor": "end" }, text);
    }
    let ticks = ticksOf(this.spec.x, this.ranges.x, Math.max(width / 62, 3));
    const isCrowded = ticks.some(({ text }) => textWidth(text) + 8 > width / ticks.length);
    if (isCrowded && !this.spec.x.names) ticks = ticks.filter((_, index) => index % 2 === 0);
    let rows = 1;
    for (const { at, text } of ticks) {
      const x = this.toPixels(at, 0)[0];
      const lines = wrapped(text, width / ticks.length - 6);
      add(svg, "path", { d: `M${x} ${top}V${bottom + 4}`, stroke: this.spec.y.hidden ? FRAME : GRID });
      addLines(svg, lines, x, bottom + 17, { class: "x-tick" });
      rows = Math.max(rows, lines.length);
    }
    if (!this.spec.y.hidden) add(svg, "path", { d: `M${left} ${top}V${bottom}h${width}`, fill: "none", stroke: FRAME });
    const xLabel = wrapped(this.spec.x.label, width);
    addLines(svg, xLabel, left + width / 2, bottom + 21 + rows * LINE_HEIGHT, { class: "x-label" });
    addLines(svg, this.yLabel, -(top + height / 2), 12, { class: "y-label", transform: "rotate(-90)" });
    return bottom + 13 + (rows + xLabel.length) * LINE_HEIGHT;
  }

  // A hidden frame has no width to draw in.
  draw(total = Math.max(this.node.clientWidth, 240)) {
    const { spec } = this;
    this.node.replaceChildren();
    const svg = add(this.node, "svg", { "font-family": FONT_FAMILY, "font-size": FONT_SIZE, fill: INK });
    let top = addLegend(svg, spec.series, this.hidden, total);
    if (spec.shade) top += addShadeScale(svg, spec.shade, spec.series[0].shades, top);
    this.layOut(total, top);
    const whole = Math.ceil(this.addAxes(svg));
    for (const [key, value] of Object.entries({ width: total, height: whole, viewBox: `0 0 ${total} ${whole}` })) {
      svg.setAttribute(key, value);
    }
    const { left, width, height } = this.frame;
    add(add(svg, "clipPath", { id: this.clip }), "rect", { x: left, y: top, width, height });
    const bars = {
      floor: spec.y.log ? top + height : this.toPixels(0, 0)[1],
      barWidth: 0.85 * (this.toPixels(this.barPitch, 0)[0] - this.toPixels(0, 0)[0]),
    };
    this.drawn = this.visible.map((series) => {
      const points = series.x.map((x, index) => this.toPixels(along(spec.x, x), along(spec.y, series.y[index])));
      // A label may reach over the frame, so long as its point lies within.
      const isLabel = series.style === "label";
      const group = add(svg, "g", { class: `series ${series.style}`, "clip-path": isLabel ? undefined : `url(#${this.clip})` });
      addSeries(group, series, isLabel ? points.filter((point) => this.holds(point)) : points, bars);
      return { series, points };
    });
    this.svg = svg;
    this.figure.classList.toggle("zoomed", this.zoom !== null);
  }

  holds([x, y]) {
    const { left, top, width, height } = this.frame;
    return x >= left && x <= left + width && y >= top && y <= top + height;
  }

  // The point nearest to a place, if one is within reach: { series, index, point }.
  nearest([x, y], reach) {
    const picksDesigns = this.drawn.some(({ series }) => series.designs);
    let found = null;
    for (const { series, points } of this.drawn) {
      if (series.style === "label" || (picksDesigns && !series.designs)) continue;
      points.forEach((point, index) => {
        const onBar = series.style === "bars" && y > point[1];
        const distance = Math.hypot(point[0] - x, onBar ? reach / 2 : point[1] - y);
        if (distance < (found?.distance ?? reach) && this.holds(point)) found = { series, index, point, distance };
      });
    }
    return found;
  }

  // To the box between two corners, in pixels. It stops short of the last figures of the numbers.
  zoomTo(corner, opposite) {
    const [a, b] = [corner, opposite].map((place) => this.fromPixels(place));
    const [x, y] = [0, 1].map((side) => extent([a[side], b[side]]));
    const widthOf = ([low, high]) => high - low;
    const shares = [widthOf(x) / widthOf(this.wholeRange("x")), widthOf(y) / widthOf(this.wholeRange("y"))];
    if (shares.every((share) => share > 1e-4 && share < 1e3)) this.zoom = { x, y };
    this.draw();
  }

  // A factor under 1 zooms in, about a place; `shift` moves the picture by so many pixels.
  rescale(factor, about = null, shift = [0, 0]) {
    const { left, top, width, height } = this.frame;
    const centre = about ?? [left + width / 2, top + height / 2];
    const moved = (corner) => corner.map((at, side) => centre[side] + factor * (at - centre[side]) - shift[side]);
    this.zoomTo(moved([left, top]), moved([left + width, top + height]));
  }

  reset() {
    this.zoom = null;
    this.draw();
  }
}
