// Signals against time, or against another signal.

function unpack(base64, Type) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; ++k) bytes[k] = letters.charCodeAt(k);
  return new Type(bytes.buffer);
}

/** Scales large SI values along an axis, and returns their new unit: MW for millions of W. */
function addPrefix(unit, series, axis = "y") {
  if (!["V", "A", "W", "var", "VA"].includes(unit)) return unit;
  const [low, high] = extent(series.map((curve) => curve[axis]));
  const sizes = unit === "V" || unit === "A" ? [1e3] : [1e3, 1e6];
  const thousands = sizes.filter((size) => Math.max(-low, high) >= size).length;
  for (const curve of series) curve[axis] = curve[axis].map((value) => value / 1000 ** thousands);
  return ["", "k", "M"][thousands] + unit;
}

/** The SI unit that all the series have along an axis, if they are in per unit. */
function sharedSiUnit(series, axis) {
  const [unit, ...others] = new Set(series.map(({ si }) => si[axis].unit));
  return others.length === 0 && unit !== "pu" ? unit : "";
}

/** Puts the series' values along an axis in per unit or in SI, and returns their unit. */
function convertAxis(series, axis, storedUnit, inSi) {
  const unit = inSi && sharedSiUnit(series, axis);
  for (const curve of series) {
    const stored = curve.stored[axis];
    curve[axis] = unit ? stored.map((value) => value * curve.si[axis].factor) : stored;
  }
  return addPrefix(unit || storedUnit, series, axis);
}

function addUnitSwitch(parent, section, panels, charts, redraw) {
  if (!panels.some(({ series }) => sharedSiUnit(series, "x") || sharedSiUnit(series, "y"))) return;
  addChoice(parent, "Units", ["per unit", "MW, Mvar, kV and kA"], 0, (inSi) => {
    charts.forEach((chart, k) => {
      chart.yLabel.textContent = chart.y.label = convertAxis(chart.series, "y", panels[k].unit, inSi);
      if (section.xLabel) chart.xLabel.textContent = chart.x.label = trajectoryLabel(section, chart.series, inSi);
      chart.bases.textContent = inSi && chart.y.label !== "pu" ? "" : panels[k].bases;
      redraw(chart);
    });
  });
}

function trajectoryLabel({ xLabel, xUnit }, series, inSi) {
  const unit = convertAxis(series, "x", xUnit, inSi);
  return xLabel + (unit ? ` (${unit})` : "");
}

/** A device keeps its colour in every panel, unless that would give two curves one look. */
function unpackPanels(section) {
  const axes = section.axes.map((axis) => unpack(axis, Float64Array));
  const ownerOf = ({ name }) => name.split(".")[0];
  const owners = [...new Set(section.panels.flatMap(({ curves }) => curves.map(ownerOf)))];
  return section.panels.map(({ title, unit, bases, curves }) => {
    const looks = new Set(curves.map((curve) => `${ownerOf(curve)} ${curve.run % dashes.length}`));
    const present = new Set(curves.map(ownerOf));
    const places = [...present].every((owner) => owners.indexOf(owner) < palette.length) ? owners : [...present];
    const byOwner = looks.size === curves.length && (present.size > 1 || curves.length === 1);
    const series = curves.map((curve, k) => ({
      name: curve.name,
      colour: colourOf(byOwner ? places.indexOf(ownerOf(curve)) : k),
      dash: dashes[curve.run % dashes.length],
      x: axes[curve.axis],
      y: new Float64Array(unpack(curve.values, Float32Array)).map((distance) => curve.offset + distance),
      si: { x: curve.xSi, y: curve.si },
    }));
    for (const curve of series) curve.stored = { x: curve.x, y: curve.y };
    return { title, unit, bases, y: { label: convertAxis(series, "y", unit, false), scale: linearScale }, series };
  });
}

function addFigureNotes(parent, { notes, thinned }, extra) {
  addNotes(parent, notes);
  const thinning = "Samples are thinned to their extremes; --signals, --from and --to give more detail.";
  addNotes(parent, [`${gestures} ${extra} ${thinned ? thinning : ""}`], "hint");
}

function drawWaveforms(parent, section) {
  addFigureNotes(parent, section, "Click a chart for a cursor, and a name to hide its curve.");
  const events = section.events.sort((a, b) => a.time - b.time);
  const time = { label: "time (s)", scale: linearScale, cutsSpikes: !section.comparison };
  const panels = unpackPanels(section);
  const stack = new Stack(parent, time, panels, events);
  addUnitSwitch(stack.toolbar, section, panels, stack.charts, (chart) => {
    delete chart.chosenRange;
    stack.draw(chart);
  });
  if (events.length === 0 || section.comparison) return;
  add(parent, "h2", {}, "Events");
  addTable(parent, {
    columns: ["time (s)", "event"],
    rows: events.map(({ time, text }) => [formatNumber(time, 9), text]),
    failed: events.map(({ warning }) => warning),
  });
}

function drawTrajectories(parent, section) {
  addFigureNotes(parent, section, "A path goes from its ring to its dot.");
  const controls = add(parent, "p", { className: "controls" });
  const panels = unpackPanels(section);
  const charts = panels.map((panel) => {
    const x = { label: trajectoryLabel(section, panel.series, false), scale: linearScale };
    return new Plane(parent, { ...panel, x }).chart;
  });
  addUnitSwitch(controls, section, panels, charts, (chart) => chart.zoom());
}
