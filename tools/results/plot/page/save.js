// Charts as they are shown, saved as SVG or PNG.

function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function svgText(x, y, words, attributes = {}) {
  // XML forbids control characters.
  const allowed = words.replace(/[\0-\x1f\ufffe\uffff]/g, " ");
  return svgElement("text", { x, y, "font-size": 12, fill: "#5c6673", ...attributes }, allowed);
}

/** As much of a canvas's context as the charts paint with. It adds elements to `parent`. */
class SvgContext {
  constructor(parent) {
    Object.assign(this, { parent, path: "", dash: [], ruler: element("canvas").getContext("2d") });
  }
  setLineDash(dash) { this.dash = dash; }
  beginPath() { this.path = ""; }
  moveTo(x, y) { this.path += `M${x.toFixed(2)} ${y.toFixed(2)}`; }
  lineTo(x, y) { this.path += `L${x.toFixed(2)} ${y.toFixed(2)}`; }
  arc(x, y, r) {
    if (Number.isFinite(x + y)) this.path += `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  }
  fill() { this.parent.append(svgElement("path", { d: this.path, fill: this.fillStyle })); }
  stroke() {
    this.parent.append(svgElement("path", {
      d: this.path, fill: "none", stroke: this.strokeStyle, "stroke-width": this.lineWidth,
      "stroke-linejoin": "round", "stroke-dasharray": this.dash.join(" ") || "none",
    }));
  }
  fillRect(x, y, width, height) { this.parent.append(svgElement("rect", { x, y, width, height, fill: this.fillStyle })); }
  strokeText() {}
  fillText(words, x, y) {
    const anchor = { right: "end", center: "middle" }[this.textAlign] ?? "start";
    this.parent.append(svgText(x, y, words, { fill: this.fillStyle, "font-size": 11, "text-anchor": anchor }));
  }
  measureText(words) { return Object.assign(this.ruler, { font: this.font }).measureText(words); }
}

function paintSeries(context, { colour, dash, marks }, pixels) {
  if (!marks) strokePath(context, pixels, colour, dash);
  else pixels.forEach((pixel) => drawMark(context, pixel, colour, marks === "cross" ? marks : "dot"));
}

function addPlotArea(group, chart) {
  const area = chart.graph.getArea();
  const { x, y, w: width, h: height } = area;
  const clipped = group.appendChild(svgElement("svg", { x, y, width, height, viewBox: [x, y, width, height] }));
  const context = new SvgContext(clipped);
  for (const { v, label } of chart.ticks.x) {
    const at = chart.graph.toDomXCoord(v);
    strokePath(context, [[at, y], [at, y + height]], "#e3e6ea", [], 1);
    group.append(svgText(at, y + height + 15, label, { "text-anchor": "middle" }));
  }
  for (const { v, label } of chart.ticks.y) {
    const at = chart.graph.toDomYCoord(v);
    strokePath(context, [[x, at], [x + width, at]], "#e3e6ea", [], 1);
    group.append(svgText(x - 5, at + 4, label, { "text-anchor": "end" }));
  }
  chart.paint?.(context, area);
  chart.series.forEach((series, k) => {
    const rows = chart.rows.filter((row) => row[k + 1] !== null);
    if (rows.length > 0) paintSeries(context, series, rows.map((row) => chart.graph.toDomCoords(row[0], row[k + 1])));
  });
  group.append(svgElement("rect", { x, y, width, height, fill: "none", stroke: "#8a929c" }));
  return area;
}

/** Returns how far it reaches to the right and down. */
function addSavedChart(group, chart) {
  const { x, y, w, h } = addPlotArea(group, chart);
  const context = Object.assign(new SvgContext(group), { font: "12px Arial" });
  const heading = svgText(x, -8, chart.title, { "font-size": 14, "font-weight": "bold", fill: "#1d232b" });
  heading.append(svgElement("tspan", { dx: 12, "font-size": 11, "font-weight": "normal", fill: "#5c6673" }, chart.bases.textContent));
  group.append(heading,
    svgText(x + w / 2, y + h + 32, chart.x.label ?? "", { "text-anchor": "middle" }),
    svgText(0, 0, chart.y.label ?? "", { "text-anchor": "middle", transform: `translate(-4 ${y + h / 2}) rotate(-90)` }));
  let [right, row] = [x + w + 20, y + 8];
  for (const series of chart.series.filter(({ hidden }) => !hidden)) {
    paintSeries(context, series, (series.marks ? [22] : [12, 32]).map((offset) => [x + w + offset, row]));
    group.append(svgText(x + w + 38, row + 4, series.name, { fill: "#1d232b" }));
    right = Math.max(right, x + w + 48 + 1.1 * context.measureText(series.name).width);
    row += 15;
  }
  let bottom = y + h + 36;
  for (const line of chart.cursorLines ?? []) group.append(svgText(x, (bottom += 15), line));
  return [right, Math.max(row, bottom)];
}

function svgOfCharts(charts) {
  const svg = svgElement("svg", { "font-family": "Arial, Helvetica, 'DejaVu Sans', sans-serif" },
                         svgElement("rect", { width: "100%", height: "100%", fill: "white" }));
  let [width, height] = [0, 0];
  for (const chart of charts) {
    const group = svg.appendChild(svgElement("g", { transform: `translate(20 ${height + 28})` }));
    const [right, bottom] = addSavedChart(group, chart);
    [width, height] = [Math.max(width, right + 20), height + 32 + bottom];
  }
  const [wide, high] = [width, height].map(Math.ceil);
  for (const [name, value] of Object.entries({ width: wide, height: high, viewBox: [0, 0, wide, high] })) svg.setAttribute(name, value);
  return svg;
}

async function imageOf(svg, format) {
  const vector = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  if (format === "svg") return vector;
  const image = element("img", { src: URL.createObjectURL(vector) });
  await image.decode();
  URL.revokeObjectURL(image.src);
  const zoom = Math.min(2, 16000 / Math.max(image.width, image.height));  // a canvas has limits
  const canvas = element("canvas", { width: zoom * image.width, height: zoom * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function addSaveButtons(parent, label, name, makeSvg) {
  const buttons = add(parent, "span", { className: "save" }, `${label} `);
  for (const format of ["svg", "png"]) {
    add(buttons, "button", {}, format.toUpperCase()).onclick = async () => {
      const href = URL.createObjectURL(await imageOf(makeSvg(), format));
      element("a", { href, download: `${name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80)}.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    };
  }
}
