// Draws the sections that the page holds as JSON.

const painters = {
  waveforms: drawWaveforms,
  trajectories: drawTrajectories,
  modes: drawModes,
  locus: drawLocus,
  response: drawResponse,
  sweep: drawSweep,
  diagram: drawDiagram,
  table(parent, section) {
    addNotes(parent, section.notes);
    if (section.rows.length > 0) addTable(parent, section);
  },
};

function drawSection(parent, section) {
  try {
    painters[section.kind](parent, section);
  } catch (error) {
    addNotes(parent, [`This part cannot be drawn: ${error}`], "warning broken");
  }
}

function drawPage() {
  const heading = document.querySelector("h1").textContent;
  for (const script of document.querySelectorAll('script[type="application/json"]')) {
    const section = JSON.parse(script.textContent);
    const parent = add(document.querySelector("main"), "section");
    if (section.title && section.title !== heading) add(parent, "h2", {}, section.title);
    if (!section.comparison || document.querySelectorAll("figure").length < 30) {
      drawSection(parent, section);
      continue;
    }
    // A folder's comparison has more charts than a browser holds with ease.
    const folded = add(parent, "details", {}, element("summary", {}, "Overlays and errors"));
    folded.addEventListener("toggle", () => drawSection(folded, section), { once: true });
  }
}

drawPage();
