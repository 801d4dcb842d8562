// Elements, numbers and tables. Text only ever becomes text nodes, never markup.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function add(parent, tag, properties, ...children) {
  return parent.appendChild(element(tag, properties, ...children));
}

function formatNumber(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return (plain ? String(rounded) : rounded.toExponential()).replace("e+", "e").replace(/-/g, "−");
}

/** The number in a table's cell, or NaN. */
function cellNumber(text = "") {
  return text.trim() === "" ? NaN : Number(text.replace(",", ".").replace(/−/g, "-"));
}

function addNotes(parent, notes, className = "warning") {
  for (const note of notes) add(parent, "p", { className }, note);
}

function addChoice(parent, label, options, chosen, onchange) {
  const list = element("select", {}, ...options.map((text) => element("option", {}, text)));
  list.selectedIndex = chosen;
  list.onchange = () => onchange(list.selectedIndex);
  add(parent, "label", {}, `${label} `, list);
}

function compareCells(a = "", b = "") {
  const [x, y] = [cellNumber(a), cellNumber(b)];
  if (Number.isNaN(x) !== Number.isNaN(y)) return Number.isNaN(x) ? 1 : -1;
  return Number.isNaN(x) ? a.localeCompare(b, "en", { numeric: true }) : x - y;
}

/** A cell is text or an element. A click on a heading sorts by that column. */
function addTable(parent, { columns, rows, failed = [] }) {
  const mostRows = 1000;
  const text = (cell) => cell?.textContent ?? cell ?? "";
  const numeric = columns.map((_, k) => rows.some((row) => !Number.isNaN(cellNumber(text(row[k])))));
  const alignment = (k) => ({ className: numeric[k] ? "number" : "" });
  const table = add(add(parent, "div", { className: "scroll" }), "table");
  const head = table.createTHead().insertRow();
  const body = table.createTBody();
  const order = rows.map((_, place) => place);
  const makeRow = (place) => {
    const cells = columns.map((_, k) => element("td", alignment(k), rows[place][k] ?? ""));
    return element("tr", { className: failed[place] ? "failed" : "" }, ...cells);
  };
  const fill = () => body.replaceChildren(...order.slice(0, mostRows).map(makeRow));
  columns.forEach((name, k) => {
    const heading = add(head, "th", { ...alignment(k), title: "Sort by this column" }, name);
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of head.cells) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      order.sort((a, b) => sign * compareCells(text(rows[a][k]), text(rows[b][k])));
      fill();
    };
  });
  fill();
  if (rows.length > mostRows) {
    addNotes(parent, [`The first ${mostRows} of ${rows.length} rows; sort to see others.`], "hint");
  }
}
