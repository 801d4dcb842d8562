// Points and paths in a plane, which need not rise along x as a dygraph's own lines must.

function drawMark(context, [x, y], colour, shape = "dot") {
  if (shape === "cross") {
    strokePath(context, [[x - 4, y - 4], [x + 4, y + 4], [NaN], [x - 4, y + 4], [x + 4, y - 4]], colour, [], 1.8);
    return;
  }
  Object.assign(context, { fillStyle: shape === "ring" ? "white" : colour, strokeStyle: colour, lineWidth: 1.5 });
  context.beginPath();
  context.arc(x, y, { ring: 4.5, dot: 2.8, speck: 1.6 }[shape], 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

class Plane {
  /**
   * Each series has values `x` and `y`. It is a path unless it is `marks` of some shape, which
   * may be `joined` and have a `colourAt(k)`. `describe(k)` is a point's tooltip. The view
   * always includes the point `anchor`, if there is one.
   */
  constructor(parent, { under, over, anchor = [NaN, NaN], ...options }) {
    this.anchor = anchor;
    this.chart = new Chart(parent, {
      className: "plane", ...options,
      paint: (context, area) => {
        under?.(this.chart, context, area);
        this.visible().forEach((series) => this.paintSeries(context, series));
        over?.(this.chart, context, area);
      },
      zoom: (ranges) => this.zoom(ranges),
      hover: (pixel) => this.hover(pixel),
    });
    this.zoom();
  }

  visible() {
    return this.chart.series.filter(({ hidden }) => !hidden);
  }

  zoom(ranges) {
    this.chosen = ranges ? { x: ranges.x ?? this.chosen.x, y: ranges.y ?? this.chosen.y } : {};
    const [x, y] = ["x", "y"].map((axis, k) => {
      const values = extent([[this.anchor[k]], ...this.visible().map((series) => series[axis])]);
      return this.chosen[axis] ?? padded(values.map(this.chart[axis].scale.to));
    });
    this.chart.show(x, y);
  }

  paintSeries(context, series) {
    const { x, y, colour, marks } = series;
    series.pixels = Array.from(x, (_, k) => this.chart.pixel(x[k], y[k]));
    if (!marks || series.joined) strokePath(context, series.pixels, colour, series.dash);
    if (marks) {
      series.pixels.forEach((pixel, k) => drawMark(context, pixel, series.colourAt?.(k) ?? colour, marks));
    } else {
      drawMark(context, series.pixels[0], colour, "ring");
      drawMark(context, series.pixels.at(-1), colour);
    }
  }

  hover(pixel) {
    let nearest = { distance: 14 };
    for (const series of pixel ? this.visible() : []) {
      series.pixels.forEach(([x, y], k) => {
        const distance = Math.hypot(x - pixel[0], y - pixel[1]);
        if (distance < nearest.distance) nearest = { distance, series, k };
      });
    }
    const { series, k } = nearest;
    if (!series) return this.chart.showTip();
    const place = `${series.name}\n${formatNumber(series.x[k], 6)}, ${formatNumber(series.y[k], 6)}`;
    return this.chart.showTip(series.describe?.(k) ?? place, series.pixels[k]);
  }
}
