// A one-line diagram that can be zoomed, moved and searched.

class DiagramView {
  constructor(svg) {
    this.svg = svg;
    const shift = (group) => group.transform.baseVal[0].matrix;
    this.places = new Map([...svg.querySelectorAll(".node")].map((node) => {
      node.style.display = "none";
      const [own, outer] = [node, node.parentNode].map(shift);
      return [node, { x: own.e + outer.e, y: own.f + outer.f }];
    }));
    this.whole = ["width", "height"].map((side) => Number(svg.getAttribute(side)));
    svg.onwheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 300, 0.4)), this.pointOf(event));
    };
    svg.ondblclick = (event) => this.zoom(1 / 3, this.pointOf(event));
    svg.onpointerdown = (press) => {
      const held = this.pointOf(press);
      svg.setPointerCapture(press.pointerId);
      svg.onpointermove = (event) => {
        const now = this.pointOf(event);
        this.show(this.x + held.x - now.x, this.y + held.y - now.y, this.scale);
      };
    };
    svg.onlostpointercapture = () => (svg.onpointermove = null);
    addEventListener("resize", () => this.show(this.x, this.y, this.scale));
    this.showAll();
  }

  pointOf({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  /** Puts the point (x, y) in the middle, with `scale` of the diagram's units in a pixel. */
  show(x, y, scale) {
    Object.assign(this, { x, y, scale });
    const [width, height] = [scale * this.svg.clientWidth, scale * this.svg.clientHeight];
    this.svg.setAttribute("viewBox", [x - width / 2, y - height / 2, width, height]);
    // From afar, labels could not be read and lines would vanish.
    this.svg.classList.toggle("far", scale > 3);
    // The browser lays out every label anew at each move, even those out of view.
    for (const [node, place] of this.places) {
      const near = Math.abs(place.x - x) < width / 2 + 150 && Math.abs(place.y - y) < height / 2 + 150;
      node.style.display = near && scale < 6 ? "" : "none";
    }
  }

  showAll() {
    const [width, height] = this.whole;
    this.widest = Math.max(width / this.svg.clientWidth, height / this.svg.clientHeight, 0.7);
    this.show(width / 2, height / 2, this.widest);
  }

  zoom(factor, about) {
    const scale = Math.min(Math.max(this.scale * factor, 0.2), 2 * this.widest);
    const moved = (middle, fixed) => fixed + ((middle - fixed) * scale) / this.scale;
    this.show(moved(this.x, about.x), moved(this.y, about.y), scale);
  }

  goTo(node) {
    this.svg.querySelector(".found")?.classList.remove("found");
    node.classList.add("found");
    const place = this.places.get(node);
    this.show(place.x, place.y, 0.8);
  }

  /** What is in view, as a file. */
  saved() {
    const copy = this.svg.cloneNode(true);
    copy.querySelectorAll('.node[style*="none"]').forEach((node) => node.remove());
    copy.setAttribute("width", this.svg.clientWidth);
    copy.setAttribute("height", this.svg.clientHeight);
    return copy;
  }
}

function drawDiagram(parent, section) {
  document.body.classList.add("wide");
  const controls = add(parent, "p", { className: "controls" });
  const svg = new DOMParser().parseFromString(section.svg, "image/svg+xml").documentElement;
  add(parent, "div", { className: "diagram" }, svg);
  svg.querySelector(":scope > title").remove();  // it would be the tooltip everywhere
  const nodes = new Map([...svg.querySelectorAll(".node")].map((node) => [node.dataset.name, node]));
  const field = element("input", { type: "search", placeholder: "a bus or a component" });
  add(controls, "label", {}, "Find ", field);
  add(controls, "datalist", { id: "names" }, ...[...nodes.keys()].map((value) => element("option", { value })));
  field.setAttribute("list", "names");
  add(controls, "button", { onclick: () => view.showAll() }, "Show all");
  addSaveButtons(controls, "Save this view", document.title, () => view.saved());
  add(controls, "span", { className: "hint" }, "Scroll or double-click to zoom, and drag to move. Point at a part for its flows.");
  const missing = add(controls, "span", { className: "failed" });
  const view = new DiagramView(svg);
  field.onchange = () => {
    const wanted = field.value.trim();
    const name = nodes.has(wanted) ? wanted : [...nodes.keys()].find((each) => each.toLowerCase().includes(wanted.toLowerCase()));
    missing.textContent = name === undefined ? `No name has '${wanted}' in it.` : "";
    if (wanted && name !== undefined) view.goTo(nodes.get(name));
  };
}
