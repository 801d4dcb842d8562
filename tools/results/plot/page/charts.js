// A titled dygraph with a legend, and the mouse gestures that every chart shares.

const palette = ["#1f66c1", "#e0590b", "#1a9150", "#c42a4b", "#7b4fc9",
                 "#0b98a8", "#a87b00", "#d457b0", "#6b4a2f", "#5c6673"];
const dashes = [[], [7, 4], [2, 3], [9, 3, 2, 3]];
const alarmColour = "#c42a2a";
const gestures = "Drag to zoom, shift-drag to pan, double-click to see all.";

function colourOf(place) {
  return palette[place] ?? `hsl(${(place * 137.5) % 360}, 55%, ${35 + (place % 3) * 9}%)`;
}

class Chart {
  /**
   * `x` and `y` are `{label, scale}`. Each of the `series` is `{name, colour}` and may have a
   * `dash` or be `marks`. `paint(context, area)` draws under the lines. `zoom({x, y})` asks for
   * new ranges of positions, where an absent one stays, and `zoom()` for the whole.
   * `click(pixel)` is for a press that is no drag, and has no pixel if it is the second of two.
   */
  constructor(parent, { title, bases = "", x, y, series, className = "", paint, zoom, hover, click }) {
    const figure = add(parent, "figure", { className });
    Object.assign(this, { figure, title, x, y, series, paint, zoom, hover, click, ticks: {} });
    figure.chart = this;  // for a script or the browser's console
    const heading = add(figure, "div", { className: "heading" }, element("figcaption", {}, title));
    this.bases = add(heading, "span", { className: "bases" }, bases);
    addSaveButtons(figure, "Save", title, () => svgOfCharts([this]));
    this.yLabel = add(figure, "div", { className: "y-label" }, y.label ?? "");
    this.frame = add(figure, "div", { className: "frame" });
    this.holder = add(this.frame, "div", { className: "graph" });
    this.box = add(this.frame, "div", { className: "box", hidden: true });
    this.tip = add(this.frame, "div", { className: "tip", hidden: true });
    this.legend = add(figure, "div", { className: "legend" });
    this.xLabel = add(figure, "div", { className: "x-label" }, x.label ?? "");
    this.readings = series.map((entry) => this.addLegendEntry(entry));
    this.listen();
  }

  addLegendEntry(entry) {
    const sample = element("i", { className: entry.marks ? "mark" : "" });
    if (entry.marks) sample.append(entry.marks === "cross" ? "✕" : "●");
    sample.style.color = entry.colour;
    if (entry.dash?.length) sample.style.borderTopStyle = entry.dash[0] > 2 ? "dashed" : "dotted";
    const button = add(this.legend, "button", { title: entry.name, ariaPressed: "true" },
                       sample, element("span", {}, entry.name));
    button.onclick = () => {
      entry.hidden = !entry.hidden;
      button.ariaPressed = String(!entry.hidden);
      this.zoom({});
    };
    return add(button, "output");
  }

  graphOptions() {
    const ticker = (axis, spacing) => (low, high, pixels) => {
      this.ticks[axis] = this[axis].scale.ticks(low, high, Math.max(pixels / spacing, 3))
        .filter(({ v }) => v >= low && v <= high);
      // dygraphs takes a label for markup.
      return this.ticks[axis].map(({ v, label }) => ({ v, label: element("span", {}, label).innerHTML }));
    };
    const style = ({ colour, dash, marks }) => ({
      color: colour, strokePattern: dash?.length ? dash : null,
      strokeWidth: marks ? 0 : 1.4, drawPoints: Boolean(marks), pointSize: marks ? 3.5 : 1.5,
    });
    return {
      series: Object.fromEntries(this.series.map((entry, k) => [`y${k}`, style(entry)])),
      axes: {
        x: { ticker: ticker("x", 80), axisLabelWidth: 26 },
        y: { ticker: ticker("y", 28), axisLabelWidth: 62 },
      },
      legend: "never", interactionModel: {}, highlightCircleSize: 0, connectSeparatedPoints: true,
      axisLabelFontSize: 12, axisLineColor: "#8a929c", gridLineColor: "rgba(60, 70, 85, 0.5)",
      rightGap: 14,
      underlayCallback: (context, area, graph) => {
        this.graph = graph;
        context.lineJoin = "round";  // a mitre would reach beyond a sharp peak
        context.save();
        context.beginPath();
        context.rect(area.x, area.y, area.w, area.h);
        context.clip();
        this.paint?.(context, area);
        context.restore();
      },
    };
  }

  /** `rows` are `[x, y0, y1, ...]` by rising x. A null is bridged, and a NaN is a gap. */
  show(x, y, rows = []) {
    this.rows = rows;
    const file = rows.length > 0 ? rows : [[x[0], null]];
    const labels = file[0].map((_, k) => (k === 0 ? "x" : `y${k - 1}`));
    // dygraphs leaves out a tick that is on the very edge.
    const view = { dateWindow: [x[0], x[1] + 1e-9 * (x[1] - x[0])], valueRange: y, labels };
    if (this.graph) this.graph.updateOptions({ ...view, file });
    else this.graph = new Dygraph(this.holder, file, { ...this.graphOptions(), ...view });
  }

  pixel(x, y) {
    return this.graph.toDomCoords(this.x.scale.to(x), this.y.scale.to(y));
  }

  showTip(text, [left, top] = []) {
    Object.assign(this.tip, { hidden: !text, textContent: text ?? "" });
    const flipped = left > this.frame.clientWidth / 2;
    const shift = flipped ? "calc(-100% - 12px)" : "12px";
    Object.assign(this.tip.style, { left: `${left}px`, top: `${top}px`, translate: `${shift} 8px` });
  }

  listen() {
    const place = (event) => {
      const corner = this.holder.getBoundingClientRect();
      return [event.clientX - corner.left, event.clientY - corner.top];
    };
    this.frame.onmousemove = (event) => this.hover?.(event.buttons ? undefined : place(event));
    this.frame.onmouseleave = () => this.hover?.();
    this.frame.ondblclick = () => this.zoom();
    this.frame.onmousedown = (press) => {
      if (press.button !== 0) return;
      press.preventDefault();
      const drag = press.shiftKey ? this.panFrom(place(press)) : this.selectFrom(place(press));
      window.onmousemove = (event) => drag(place(event), false);
      window.onmouseup = (event) => {
        window.onmousemove = window.onmouseup = null;
        drag(place(event), true);
        const moved = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
        if (moved < 4) this.click?.(press.detail > 1 ? undefined : place(event));
      };
    };
  }

  panFrom(start) {
    const [x, y] = [this.graph.xAxisRange(), this.graph.yAxisRange()];
    const { w, h } = this.graph.getArea();
    const moved = ([low, high], share) => [low, high].map((end) => end + share * (high - low));
    return (now) => this.zoom({
      x: moved(x, (start[0] - now[0]) / w),
      y: Math.abs(now[1] - start[1]) > 20 ? moved(y, (now[1] - start[1]) / h) : undefined,
    });
  }

  /** A flat drag zooms along x alone, an upright one along y, and any other along both. */
  selectFrom(start) {
    const area = this.graph.getArea();
    return (now, released) => {
      const [wide, high] = [0, 1].map((k) => Math.abs(now[k] - start[k]));
      const alongX = wide > 5 && wide > high / 6;
      const alongY = high > 20 && high > wide / 6;
      const [left, right] = alongX ? extent([[start[0], now[0]]]) : [area.x, area.x + area.w];
      const [top, bottom] = alongY ? extent([[start[1], now[1]]]) : [area.y, area.y + area.h];
      this.box.hidden = released || !(alongX || alongY);
      this.box.style.cssText =
        `left: ${left}px; top: ${top}px; width: ${right - left}px; height: ${bottom - top}px`;
      if (!released || !(alongX || alongY)) return;
      const resolved = ([low, high]) => (high - low > 1e-11 * Math.abs(high) ? [low, high] : undefined);
      this.zoom({
        x: alongX ? resolved([left, right].map((at) => this.graph.toDataXCoord(at))) : undefined,
        y: alongY ? resolved([bottom, top].map((at) => this.graph.toDataYCoord(at))) : undefined,
      });
    };
  }
}

/** A line through pixels, broken where one is not finite. */
function strokePath(context, pixels, colour, dash = [], width = 1.4) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  context.setLineDash(dash);
  context.beginPath();
  let joined = false;
  for (const [x, y] of pixels) {
    const finite = Number.isFinite(x) && Number.isFinite(y);
    if (finite && joined) context.lineTo(x, y);
    else if (finite) context.moveTo(x, y);
    joined = finite;
  }
  context.stroke();
  context.setLineDash([]);
}

function writeLabel(context, text, [x, y], colour, textAlign = "left") {
  Object.assign(context, { font: "11px system-ui, sans-serif", textAlign, fillStyle: colour });
  Object.assign(context, { strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}
