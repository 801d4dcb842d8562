// Signals against time, or against another signal.

function unpack(base64, Type) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let k = 0; k < bytes.length; ++k) bytes[k] = letters.charCodeAt(k);
  return new Type(bytes.buffer);
}

/** Scales large SI values, and returns their new unit: MW for millions of W. */
function addPrefix(unit, series) {
  if (!["V", "A", "W", "var", "VA"].includes(unit)) return unit;
  const [low, high] = extent(series.map(({ y }) => y));
  const thousands = [1e3, 1e6].filter((size) => Math.max(-low, high) >= size).length;
  for (const curve of series) curve.y = curve.y.map((value) => value / 1000 ** thousands);
  return ["", "k", "M"][thousands] + unit;
}

/** A device keeps its colour in every panel, unless that would give two curves one look. */
function unpackPanels(section) {
  const axes = section.axes.map((axis) => unpack(axis, Float64Array));
  const ownerOf = ({ name }) => name.split(".")[0];
  const owners = [...new Set(section.panels.flatMap(({ curves }) => curves.map(ownerOf)))];
  return section.panels.map(({ title, unit, curves }) => {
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
    }));
    return { title, y: { label: addPrefix(unit, series), scale: linearScale }, series };
  });
}

function addFigureNotes(parent, { notes, thinned }, extra) {
  addNotes(parent, notes);
  const thinning = "Samples are thinned to their extremes; --signals, --from and --to give more detail.";
  addNotes(parent, [`${gestures} ${extra} ${thinned ? thinning : ""}`], "hint");
}

function drawWaveforms(parent, section) {
  addFigureNotes(parent, section, "Click a name to hide its curve.");
  const events = section.events.sort((a, b) => a.time - b.time);
  const time = { label: "time (s)", scale: linearScale, cutsSpikes: !section.comparison };
  new Stack(parent, time, unpackPanels(section), events);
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
  for (const panel of unpackPanels(section)) {
    new Plane(parent, { ...panel, x: { label: section.xLabel, scale: linearScale } });
  }
}
