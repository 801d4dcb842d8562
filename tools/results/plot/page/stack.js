// Panels above one another that share their horizontal axis, its zoom and a cursor.

/** The first place in a rising list whose value is at least `value`. */
function firstAtLeast(list, value) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Visits what a view can show of a curve: the ends, and the extremes of each pixel's samples. */
function visitVisible({ x, y }, [from, to], pixels, visit) {
  const first = Math.max(firstAtLeast(x, from) - 1, 0);
  const last = Math.min(firstAtLeast(x, to), x.length - 1);
  const stride = Math.ceil((last - first + 1) / pixels);
  for (let start = first; start <= last; start += stride) {
    const end = Math.min(start + stride - 1, last);
    let [low, high] = [start, start];
    for (let k = start; k <= end; ++k) {
      if (y[k] < y[low] || Number.isNaN(y[low])) low = k;
      if (y[k] > y[high] || Number.isNaN(y[high])) high = k;
    }
    const [earlier, later] = [y[Math.min(low, high)], y[Math.max(low, high)]];
    visit(x[start], earlier);
    if (end > start) visit(x[end], later);
  }
}

class Stack {
  /** A panel is `{title, y, series}`, and each series has rising positions `x` and values `y`. */
  constructor(parent, x, panels, events = []) {
    this.events = events;
    this.scale = x.scale;
    const [low, high] = extent(panels.flatMap(({ series }) => series.map(({ x }) => [x[0], x.at(-1)])));
    this.whole = this.range = low < high ? [low, high] : padded([low, high]);
    this.charts = panels.map((panel, place) => {
      const chart = new Chart(parent, {
        ...panel, x, className: panel.className ?? (panels.length < 3 ? "tall" : ""),
        paint: (context, area) => this.paintEvents(chart, context, area),
        zoom: (ranges) => this.zoom(chart, ranges),
        hover: (pixel) => this.hover(chart, pixel),
      });
      chart.cursor = add(chart.frame, "div", { className: "cursor", hidden: true });
      chart.namesEvents = place === 0 && events.length > 0;
      return chart;
    });
    this.charts.forEach((chart) => this.draw(chart));
  }

  zoom(source, ranges) {
    if (!ranges) this.charts.forEach((chart) => delete chart.chosenRange);
    if (ranges?.y) source.chosenRange = ranges.y;
    const range = ranges ? ranges.x ?? this.range : this.whole;
    const changed = ranges && range === this.range ? [source] : this.charts;
    this.range = range;
    changed.forEach((chart) => this.draw(chart));
  }

  draw(chart) {
    const rows = new Map();
    const inView = [];
    chart.series.forEach((curve, k) => {
      if (curve.hidden) return;
      visitVisible(curve, this.range, chart.holder.clientWidth || 1000, (x, y) => {
        if (!rows.has(x)) rows.set(x, [x, ...chart.series.map(() => null)]);
        rows.get(x)[k + 1] = Number.isFinite(y) ? y : NaN;
        inView.push(y);
      });
    });
    const sorted = [...rows.values()].sort((a, b) => a[0] - b[0]);
    const [low, high] = padded(extent([inView]));
    const roomForNames = chart.namesEvents ? 0.08 * (high - low) : 0;
    chart.show(this.range, chart.chosenRange ?? [low, high + roomForNames], sorted);
  }

  paintEvents(chart, context, area) {
    let [lastLine, lastLabelEnd] = [-Infinity, -Infinity];
    for (const { time, text, warning } of this.events) {
      const x = Math.round(chart.graph.toDomXCoord(time)) + 0.5;
      if (x < area.x || x > area.x + area.w + 1 || (x === lastLine && !warning)) continue;
      const colour = warning ? alarmColour : "#5c6673";
      strokePath(context, [[x, area.y + (x < lastLabelEnd ? 14 : 0)], [x, area.y + area.h]], colour, [3, 3], 1);
      lastLine = x;
      if (!chart.namesEvents || x < lastLabelEnd) continue;
      const label = text.length > 36 ? `${text.slice(0, 35)}…` : text;
      writeLabel(context, label, [x + 4, area.y + 10], colour);
      lastLabelEnd = x + context.measureText(label).width + 8;
    }
  }

  /** Every legend shows its curves' values at the cursor. */
  hover(source, pixel) {
    const at = pixel && source.graph.toDataXCoord(pixel[0]);
    const inside = at >= this.range[0] && at <= this.range[1];
    for (const chart of this.charts) {
      chart.cursor.hidden = !inside;
      if (inside) chart.cursor.style.left = `${pixel[0]}px`;
      chart.series.forEach(({ x, y }, k) => {
        const after = firstAtLeast(x, at);
        const nearest = at - x[after - 1] < x[after] - at ? after - 1 : after;
        chart.readings[k].value = inside ? formatNumber(y[nearest], 6) : "";
      });
    }
    if (!inside) return source.showTip();
    const near = this.events.filter(({ time }) => Math.abs(source.graph.toDomXCoord(time) - pixel[0]) < 5);
    const lines = near.slice(0, 8).map(({ time, text }) => `${formatNumber(time, 9)} s: ${text}`);
    return source.showTip(lines.join("\n") || formatNumber(this.scale.from(at), 6), pixel);
  }
}
