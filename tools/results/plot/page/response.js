// Bode plots. A linearised response is a line, and a scanned one is marks.

/** In degrees, without jumps of a whole turn. `guide(k)` may say which turn a point is near. */
function unwrappedPhase(points, guide) {
  let previous = 0;
  return points.map(([real, imag], k) => {
    if (!Number.isFinite(real + imag)) return NaN;
    const angle = (Math.atan2(imag, real) * 180) / Math.PI;
    const near = Number.isFinite(guide?.[k]) ? guide[k] : previous;
    previous = angle + 360 * Math.round((near - angle) / 360);
    return previous;
  });
}

function drawResponse(parent, { data: { frequencies, responses } }) {
  const order = frequencies.map((_, k) => k).filter((k) => frequencies[k] > 0);
  order.sort((a, b) => frequencies[a] - frequencies[b]);
  const x = order.map((k) => Math.log10(frequencies[k]));
  const pathOf = ({ input, output }) => `${input} → ${output}`;
  const paths = [...new Set(responses.map(pathOf))];
  const pointsOf = ({ real, imag }) => order.map((k) => [real[k] ?? NaN, imag[k] ?? NaN]);
  const isScan = ({ method }) => method === "scan";
  const gain = (response) => pointsOf(response).map((point) => 20 * Math.log10(Math.hypot(...point)));
  const phase = (response) => {
    const line = responses.find((other) => pathOf(other) === pathOf(response) && !isScan(other));
    return unwrappedPhase(pointsOf(response), line && unwrappedPhase(pointsOf(line)));
  };
  const panel = (title, y, values) => ({
    title, y,
    series: responses.map((response) => ({
      name: pathOf(response) + (isScan(response) ? " (scan)" : ""),
      colour: colourOf(paths.indexOf(pathOf(response))), marks: isScan(response), x, y: values(response),
    })),
  });
  if (order.length < frequencies.length) addNotes(parent, ["Only frequencies above zero are drawn."]);
  addNotes(parent, [gestures], "hint");
  new Stack(parent, { label: "frequency (Hz)", scale: logScale }, [
    panel("Gain", { label: "dB", scale: linearScale }, gain),
    panel("Phase", { label: "degrees", scale: angleScale }, phase),
  ]);
}
