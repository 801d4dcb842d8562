// Two cursors across the panels of a stack, with each curve's values there and their difference.

function valueAt({ x, y }, position) {
  const after = firstAtLeast(x, position);
  if (x[after] === position) return y[after];
  const share = (position - x[after - 1]) / (x[after] - x[after - 1]);
  return y[after - 1] + share * (y[after] - y[after - 1]);
}

class Cursors {
  /** `redraw()` is called when one has moved. */
  constructor(parent, axis, redraw) {
    Object.assign(this, { axis, redraw, positions: [NaN, NaN] });
    this.fields = ["A", "B"].map((name, k) => {
      const field = element("input", { size: 9, placeholder: "click a chart", inputMode: "decimal" });
      field.onchange = () => this.set(this.positions.map((at, n) => (n === k ? axis.scale.to(cellNumber(field.value)) : at)));
      add(parent, "label", {}, `Cursor ${name} `, field);
      return field;
    });
    this.gap = add(parent, "span", { className: "gap" });
    this.clear = add(parent, "button", { hidden: true, onclick: () => this.set([NaN, NaN]) }, "Clear");
  }

  /** A click places A, then B, and after that it moves the nearer one. */
  click(position, pixelSize) {
    this.earlier = this.positions;
    const digits = Math.ceil(Math.log10(Math.abs(position) / pixelSize + 1)) + 1;
    const at = this.axis.scale.to(Number(this.axis.scale.from(position).toPrecision(Math.min(digits, 15))));
    const [a, b] = this.positions;
    const movesA = Number.isNaN(a) || Math.abs(at - a) < Math.abs(at - b);
    this.set(movesA ? [at, b] : [a, at]);
  }

  /** For the click that turns out to begin a double click. */
  undo() {
    if (this.earlier) this.set(this.earlier);
  }

  set(positions) {
    this.positions = positions.map((at) => (Number.isFinite(at) ? at : NaN));
    const [a, b] = this.positions.map((at) => this.axis.scale.from(at));
    [a, b].forEach((at, k) => (this.fields[k].value = Number.isNaN(at) ? "" : formatNumber(at, 9)));
    const unit = this.axis.label.match(/\((.*)\)$/)?.[1] ?? "";
    const rate = unit === "s" && a !== b ? ` (${formatNumber(1 / Math.abs(b - a))} Hz)` : "";
    this.gap.textContent = Number.isNaN(b - a) ? "" : `B − A = ${formatNumber(b - a, 7)} ${unit}${rate}`;
    this.clear.hidden = Number.isNaN(a) && Number.isNaN(b);
    this.redraw();
  }

  paint(chart, context, area) {
    this.positions.forEach((at, k) => {
      if (Number.isNaN(at)) return;
      const x = chart.graph.toDomXCoord(at);
      strokePath(context, [[x, area.y], [x, area.y + area.h]], "#1d232b", [], 1);
      writeLabel(context, `${"AB"[k]} ${this.fields[k].value}`, [x + 4, area.y + area.h - 5], "#1d232b");
    });
  }

  /** Fills the table under a chart, and the lines that a saved figure has in its place. */
  tabulate(chart) {
    chart.cursorTable ??= add(chart.figure, "div", { className: "cursor-values" });
    chart.cursorTable.replaceChildren();
    const shown = this.clear.hidden ? [] : chart.series.filter(({ hidden }) => !hidden);
    const rows = shown.map((curve) => {
      const [a, b] = this.positions.map((at) => valueAt(curve, at));
      return [curve.name, formatNumber(a, 6), formatNumber(b, 6), formatNumber(b - a, 5)];
    });
    chart.cursorLines = rows.map(([name, a, b, change]) => `${name}: A = ${a}, B = ${b}, B − A = ${change} ${chart.y.label}`);
    if (rows.length > 0) addTable(chart.cursorTable, { columns: [chart.y.label, "A", "B", "B − A"], rows });
  }
}
