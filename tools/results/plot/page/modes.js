// Eigenvalues, their participation factors, and root loci.

const dampingOf = ({ real, imag }) => -real / Math.hypot(real, imag);
const hertzOf = ({ imag }) => Math.abs(imag) / (2 * Math.PI);
/** The zero mode of a free angle is a little off zero, and is not an instability. */
const isUnstable = ({ real }) => real > 1e-6;

function eigenvalueText({ real, imag }) {
  return formatNumber(real) + (imag === 0 ? "" : ` ± j${formatNumber(Math.abs(imag))}`);
}

function leadingStates({ participation = {} }, count) {
  const shares = Object.entries(participation).filter(([, share]) => share >= 0.005);
  return shares.sort((a, b) => b[1] - a[1]).slice(0, count);
}

function describeMode(mode) {
  const ringing = `${formatNumber(hertzOf(mode))} Hz, damping ${formatNumber(100 * dampingOf(mode), 3)} %`;
  const states = leadingStates(mode, 4).map(([state, share]) => `${state} ${formatNumber(share, 2)}`);
  return [eigenvalueText(mode), ...(mode.imag === 0 ? [] : [ringing]), ...states].join("\n");
}

/** One of each conjugate pair, whether the list has one or both. */
function upperModes(modes) {
  const upper = modes.filter(({ imag }) => imag >= 0);
  return upper.some(({ imag }) => imag > 0) ? upper : modes;
}

function modeSeries(modes, properties) {
  const both = upperModes(modes).flatMap((mode) => (mode.imag ? [mode, { ...mode, imag: -mode.imag }] : [mode]));
  return {
    x: both.map(({ real }) => real), y: both.map(({ imag }) => imag), marks: "cross",
    describe: (k) => (both[k].label ?? "") + describeMode(both[k]),
    colourAt: (k) => both[k].colour, ...properties,
  };
}

/** Shades the unstable half, and draws the lines of 5 % damping. */
function paintStability(chart, context, area) {
  const [edge] = chart.pixel(0, 0);
  context.fillStyle = "rgba(196, 42, 42, 0.06)";
  context.fillRect(edge, area.y, Math.max(area.x + area.w - edge, 0), area.h);
  strokePath(context, [[edge, area.y], [edge, area.y + area.h]], "#8a929c", [], 1);
  const slope = 0.05 / Math.sqrt(1 - 0.05 ** 2);
  const pixels = Array.from({ length: 201 }, (_, k) => {
    const imag = chart.y.scale.from(chart.graph.toDataYCoord(area.y + (k * area.h) / 200));
    return chart.pixel(-slope * Math.abs(imag), imag);
  });
  strokePath(context, pixels, "#8a929c", [4, 4], 1);
  writeLabel(context, "5 % damping", [pixels[0][0] - 6, area.y + 12], "#5c6673", "right");
}

function addComplexPlane(parent, title, series, over) {
  const sizes = series.flatMap(({ x, y }) => x.map((real, k) => Math.hypot(real, y[k])));
  const [slowest, fastest] = extent([sizes.filter((size) => size > 1e-6)]);
  const scales = [linearScale, compressedScale];
  const first = fastest > 30 * Math.max(slowest, 1) ? 1 : 0;
  const [x, y] = ["real part (1/s)", "imaginary part (rad/s)"].map((label) => ({ label, scale: scales[first] }));
  const controls = add(parent, "p", { className: "controls" });
  const plane = new Plane(parent, { title, x, y, series, anchor: [0, 0], under: paintStability, over });
  addChoice(controls, "Axes", ["linear", "logarithmic beyond ±1"], first, (chosen) => {
    x.scale = y.scale = scales[chosen];
    plane.zoom();
  });
  add(controls, "span", { className: "hint" }, `${gestures} Point at a mode for its states.`);
  return plane.chart;
}

function participationBars(mode) {
  const bars = leadingStates(mode, 4).map(([state, share]) => {
    const bar = element("span", {}, state, element("b", {}, share.toFixed(2)));
    bar.style.backgroundSize = `${100 * share}% 100%`;
    return bar;
  });
  return element("div", { className: "shares" }, ...bars);
}

function addParticipationMap(parent, allModes, order = []) {
  const modes = allModes.slice(0, 24);
  const largest = (state) => extent([modes.map(({ participation }) => participation?.[state] ?? 0)])[1];
  const leading = [...new Set(modes.flatMap((mode) => leadingStates(mode, 8).map(([state]) => state)))];
  const states = leading.sort((a, b) => largest(b) - largest(a)).slice(0, 40);
  if (states.length === 0) return;
  states.sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const part = modes.length < allModes.length ? `, of the ${modes.length} rightmost modes` : "";
  add(parent, "h3", {}, `Participation factors${part}`);
  const table = add(add(parent, "div", { className: "scroll whole" }), "table", { className: "map" });
  add(table, "tr", {}, element("td"), ...states.map((state) => element("th", {}, element("span", {}, state))));
  for (const mode of modes) {
    const row = add(table, "tr", {}, element("td", { className: "number" }, eigenvalueText(mode)));
    for (const state of states) {
      const share = Number(mode.participation?.[state] ?? 0);
      const cell = add(row, "td", { title: `${state}: ${formatNumber(share)}` }, share < 0.005 ? "" : share.toFixed(2));
      cell.style.background = `rgba(31, 102, 193, ${share})`;
      if (share > 0.6) cell.style.color = "white";
    }
  }
}

function drawModes(parent, { data }) {
  const modes = upperModes(data.modes).sort((a, b) => b.real - a.real);
  addComplexPlane(parent, "Eigenvalues", [
    modeSeries(modes.filter((mode) => !isUnstable(mode)), { name: "stable", colour: palette[0] }),
    modeSeries(modes.filter(isUnstable), { name: "unstable", colour: alarmColour }),
  ].filter(({ x }) => x.length > 0));
  add(parent, "h3", {}, "Modes");
  addTable(parent, {
    columns: ["real (1/s)", "imaginary (rad/s)", "frequency (Hz)", "damping (%)", "leading states"],
    rows: modes.map((mode) => [
      ...[mode.real, Math.abs(mode.imag), hertzOf(mode), 100 * dampingOf(mode)].map((value) => formatNumber(value)),
      participationBars(mode),
    ]),
    failed: modes.map(isUnstable),
  });
  addParticipationMap(parent, modes, Array.isArray(data.states) ? data.states : []);
}

function drawLocus(parent, { data: { parameters, locus, limits = [] } }) {
  const name = parameters.join(", ");
  const setting = (value) => `${name} = ${formatNumber(value)}`;
  const shade = (share) => `hsl(${265 - 225 * share}, 70%, ${34 + 14 * share}%)`;
  const shadeAt = (place) => shade(place / Math.max(locus.length - 1, 1));
  const modesAt = (place) => upperModes(locus[place].modes)
    .map((mode) => ({ ...mode, colour: shadeAt(place), label: `${setting(locus[place].value)}\n` }));
  const end = (place, marks) =>
    modeSeries(modesAt(place), { name: setting(locus[place].value), colour: shadeAt(place), marks });
  const series = [
    modeSeries(locus.flatMap((_, place) => modesAt(place)), { name: "all values", colour: shade(0.5), marks: "speck" }),
    end(0, "cross"), end(locus.length - 1, "dot"),
  ];
  const markLimits = (chart, context) => {
    for (const { value, real, imag } of limits) {
      const [x, y] = chart.pixel(real, Math.abs(imag));
      drawMark(context, [x, y], alarmColour, "ring");
      writeLabel(context, `limit ${formatNumber(value)}`, [x - 8, y - 8], alarmColour, "right");
    }
  };
  const { legend } = addComplexPlane(parent, `Root locus over ${name}`, series, markLimits);
  const ends = [locus[0], locus.at(-1)].map(({ value }) => element("span", {}, formatNumber(value)));
  add(legend, "div", { className: "ramp" }, ...ends).style.borderImageSource =
    `linear-gradient(to right, ${[0, 0.25, 0.5, 0.75, 1].map(shade)})`;

  const rising = [...locus].sort((a, b) => a.value - b.value);
  const [least, most] = [rising[0].value, rising.at(-1).value];
  const scale = least > 0 && rising[rising.length >> 1].value < most / 5 ? logScale : linearScale;
  const rightmost = ({ modes }) => extent([modes.map(({ real }) => real).filter((real) => Math.abs(real) > 1e-6)])[1];
  new Stack(parent, { label: name, scale }, [{
    title: "Rightmost mode", className: "", y: { label: "real part (1/s)", scale: linearScale },
    series: [{ name: "real part", colour: palette[0], x: rising.map(({ value }) => scale.to(value)), y: rising.map(rightmost) }],
  }]);
  if (limits.length === 0) return;
  add(parent, "h3", {}, "Stability limits");
  addTable(parent, {
    columns: [name, "frequency (Hz)", "stable"],
    rows: limits.map((limit) => [
      formatNumber(limit.value, 6), formatNumber(hertzOf(limit)), limit.stable_below ? "below" : "above",
    ]),
  });
}
