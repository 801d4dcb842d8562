// A sweep's table, and each of its measures against a varied value.

function distinctCells(rows, column) {
  return [...new Set(rows.map((row) => row[column] ?? ""))];
}

/** Numbers that share a unit, like "50 ms", lie along an axis. Any other values are names. */
function sweepAxis({ columns, rows }, column) {
  const cells = distinctCells(rows, column);
  const parts = new Map(cells.map((cell) => [cell, cell.match(/^([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(\D*)$/i)]));
  const units = new Set([...parts.values()].map((found) => found?.[2]));
  const [unit] = units;
  if (units.size === 1 && unit !== undefined) {
    const label = columns[column] + (unit ? ` (${unit})` : "");
    return { label, scale: linearScale, numeric: true, place: (cell) => cellNumber(parts.get(cell)[1]) };
  }
  const places = new Map(cells.map((cell, place) => [cell, place]));
  return { label: columns[column], scale: nameScale(cells), place: (cell) => places.get(cell) };
}

function addMeasureChart(parent, section, { measure, along, by, varied }) {
  const { columns, rows } = section;
  const axis = sweepAxis(section, along);
  const placeOf = (row) => axis.place(row[along] ?? "");
  const series = (by < 0 ? [""] : distinctCells(rows, by)).map((group, k) => {
    const members = rows.filter((row) => by < 0 || (row[by] ?? "") === group);
    members.sort((a, b) => placeOf(a) - placeOf(b));
    const x = members.map(placeOf);
    return {
      name: by < 0 ? columns[measure] : `${columns[by]} = ${group}`, colour: colourOf(k), marks: "dot",
      joined: axis.numeric && new Set(x).size === x.length && varied.length <= (by < 0 ? 1 : 2),
      x, y: members.map((row) => cellNumber(row[measure])),
      describe: (at) => [0, ...varied, measure].map((c) => `${columns[c]}: ${members[at][c]}`).join("\n"),
    };
  });
  new Plane(parent, { title: columns[measure], className: "", x: axis, y: { scale: linearScale }, series });
}

function addMeasureCharts(parent, section, varied, measures) {
  const { columns, rows } = section;
  const count = (column) => distinctCells(rows, column).length;
  const axes = [...varied].sort((a, b) => count(b) - count(a)).concat(0);
  const groups = [-1, ...varied.filter((column) => count(column) <= 40)];
  const choice = { along: axes[0], by: groups.find((column) => column >= 0 && column !== axes[0]) ?? -1, varied };
  const controls = add(parent, "p", { className: "controls" });
  const charts = add(parent, "div");
  const draw = () => {
    charts.replaceChildren();
    for (const measure of measures) addMeasureChart(charts, section, { ...choice, measure });
  };
  for (const [label, key, options] of [["Against", "along", axes], ["Colour by", "by", groups]]) {
    addChoice(controls, label, options.map((k) => columns[k] ?? "nothing"), options.indexOf(choice[key]), (k) => {
      choice[key] = options[k];
      draw();
    });
  }
  add(controls, "span", { className: "hint" }, gestures);
  draw();
}

function drawSweep(parent, section) {
  const { columns, rows } = section;
  const status = columns.indexOf("status");
  const places = columns.map((_, k) => k);
  const measures = places.filter(
    (k) => k > status && columns[k] !== "message" && rows.some((row) => Number.isFinite(cellNumber(row[k]))));
  const tally = distinctCells(rows, status).map(
    (word) => `${rows.filter((row) => (row[status] ?? "") === word).length} ${word}`);
  add(parent, "p", {}, `${rows.length} scenarios: ${tally.join(", ")}`);
  if (measures.length > 0) addMeasureCharts(parent, section, places.slice(1, status), measures);
  const shorten = (cell, k) => (measures.includes(k) && Number.isFinite(cellNumber(cell)) ? formatNumber(cellNumber(cell), 6) : cell);
  add(parent, "h3", {}, "Scenarios");
  addTable(parent, { columns, rows: rows.map((row) => row.map(shorten)), failed: rows.map((row) => row[status] !== "ok") });
}
