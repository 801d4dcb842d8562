// Panels above one another that share their horizontal axis, its zoom and its cursors.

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

/** The lowest and the highest value that a curve reaches in each of three blocks in a row. */
function lastingExtent({ x, y }, [from, to], width) {
  let [low, high] = [Infinity, -Infinity];
  let blocks = [];
  for (let k = firstAtLeast(x, from); x[k] <= to; ) {
    const end = Math.max(firstAtLeast(x, Math.min(x[k] + width, to)), k + 1);
    blocks = [...blocks.slice(-2), extent([y.subarray(k, end)])];
    k = end;
    if (blocks.length < 3) continue;
    low = Math.min(low, Math.max(...blocks.map((block) => block[0])));
    high = Math.max(high, Math.min(...blocks.map((block) => block[1])));
  }
  return [low, high];
}

/** The range without spikes that would flatten all else; or else the `whole` one. */
function rangeWithoutSpikes(series, view, whole, unit) {
  // An instantaneous frequency means nothing for as long as a fault lasts.
  const width = unit === "Hz" ? 0.15 : 0.0025;
  if (view[1] - view[0] < 6 * width) return whole;
  const [low, high] = extent(series.map((curve) => lastingExtent(curve, view, width)));
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (unit !== "Hz" && high - low < 1e-3 * Math.max(size, 0.1 * (whole[1] - whole[0]))) return whole;
  const room = unit === "Hz" ? 0.04 * size : high - low;
  const kept = [Math.max(low - room, whole[0]), Math.min(high + room, whole[1])];
  return kept[1] > kept[0] && whole[1] - whole[0] > 2 * (kept[1] - kept[0]) ? kept : whole;
}

class Stack {
  /**
   * A panel is `{title, y, series}`, and each series has rising positions `x` and values `y`. With
   * `x.cutsSpikes`, which is for time, a panel's range may leave out a spike, and then says so.
   */
  constructor(parent, x, panels, events = []) {
    this.events = events;
    this.scale = x.scale;
    this.cutsSpikes = x.cutsSpikes;
    const [low, high] = extent(panels.flatMap(({ series }) => series.map(({ x }) => [x[0], x.at(-1)])));
    this.whole = this.range = low < high ? [low, high] : padded([low, high]);
    this.toolbar = add(parent, "p", { className: "controls toolbar" });
    this.cursors = new Cursors(this.toolbar, x, () => this.charts.forEach((chart) => this.draw(chart)));
    if (panels.length > 1) addSaveButtons(this.toolbar, "Save all panels", document.title, () => svgOfCharts(this.charts));
    this.charts = panels.map((panel, place) => {
      const chart = new Chart(parent, {
        ...panel, x, className: panel.className ?? (panels.length < 3 ? "tall" : ""),
        paint: (context, area) => {
          this.paintEvents(chart, context, area);
          this.cursors.paint(chart, context, area);
        },
        click: (pixel) => this.click(chart, pixel),
        zoom: (ranges) => this.zoom(chart, ranges),
        hover: (pixel) => this.hover(chart, pixel),
      });
      chart.cursor = add(chart.frame, "div", { className: "cursor", hidden: true });
      chart.offScale = add(chart.frame, "button", { className: "off-scale", hidden: true });
      chart.offScale.onmousedown = (press) => press.stopPropagation();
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

  click(chart, pixel) {
    const top = () => chart.frame.getBoundingClientRect().top;
    const [before, [from, to]] = [top(), this.range];
    const at = pixel && Math.min(Math.max(chart.graph.toDataXCoord(pixel[0]), from), to);
    if (pixel) this.cursors.click(at, (to - from) / chart.graph.getArea().w);
    else this.cursors.undo();
    scrollBy(0, top() - before);  // the tables above must not push the chart from under the pointer
  }

  draw(chart) {
    this.cursors.tabulate(chart);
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
    const whole = extent([inView]);
    const shown = chart.series.filter(({ hidden }) => !hidden);
    const kept = this.cutsSpikes && !chart.chosenRange
      ? rangeWithoutSpikes(shown, this.range, whole, chart.y.label) : whole;
    Object.assign(chart.offScale, {
      hidden: kept === whole,
      textContent: `Spikes span ${whole.map((end) => formatNumber(end, 3)).join(" to ")}: show all`,
      onclick: () => this.zoom(chart, { y: padded(whole) }),
    });
    const [low, high] = padded(kept);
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
