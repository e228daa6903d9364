"use strict";

const WIDTH = 360, HEIGHT = 320, RADIUS = 132;
const LAYERS = ["context", "related", "fault"];

const plus = (a, b) => a.map((value, axis) => value + b[axis]);
const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const times = (a, factor) => a.map((value) => value * factor);
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const length = (a) => Math.sqrt(dot(a, a));
const unit = (a) => times(a, 1 / (length(a) || 1));
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const centre = (points) => times(points.reduce(plus), 1 / points.length);

function add(parent, name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text) element.textContent = text;
  return parent.appendChild(element);
}

// A view is three unit vectors: to the right, upwards, and towards the viewer.
function turned([right, up, out], yaw, pitch) {
  const rotated = (a, b, angle) => [
    plus(times(a, Math.cos(angle)), times(b, Math.sin(angle))),
    minus(times(b, Math.cos(angle)), times(a, Math.sin(angle))),
  ];
  [right, out] = rotated(right, out, yaw);
  [out, up] = rotated(out, up, pitch);
  return [right, up, out];
}

// Gives the cost of a view: labels that crowd each other, and faces or holes at fault that are seen edge-on.
function clutterOf(panel) {
  const positions = (indices) => indices.map((index) => panel.points[index].position);
  const marked = panel.strokes.filter((stroke) => stroke.role !== "context");
  const important = new Set(marked.flatMap((stroke) => stroke.points)), faces = marked.filter((stroke) => stroke.filled);
  const labelled = [
    ...faces.filter((stroke) => stroke.label).map((stroke) => centre(positions(stroke.points))),
    ...panel.points.filter((point, index) => point.label || important.has(index)).map((point) => point.position),
  ].slice(0, 50);
  const rim = panel.points.filter((point) => point.role === "fault").map((point) => point.position);
  const normalOf = ([a, b, c]) => unit(cross(minus(b, a), minus(c, a)));
  const normals = faces.slice(0, 12).map((stroke) => normalOf(positions(stroke.points)));
  const edgeOn = (normal, view) => 0.1 / (0.05 + Math.abs(dot(normal, view[2])));
  return (view) => {
    const flat = labelled.map((position) => [dot(position, view[0]), dot(position, view[1])]);
    let cost = 0;
    flat.forEach((a, index) => flat.slice(0, index).forEach((b) => { cost += 1 / (0.01 + dot(minus(a, b), minus(a, b))); }));
    for (const normal of normals) cost *= 1 + edgeOn(normal, view) / normals.length;
    return rim.length > 2 ? cost * (1 + 4 * edgeOn(normalOf(rim), view)) : cost;
  };
}

const isSpatial = (panel) => panel.points.some((point) => point.position[2] !== 0);

function clearestView(panels) {
  let best = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], lowest = Infinity;
  if (!panels.some(isSpatial)) return best;
  const upright = [[1, 0, 0], [0, 0, 1], [0, -1, 0]], clutters = panels.map(clutterOf);
  // Seen along an axis, the edges of a grid hide one another.
  const yaws = [0, 1, 2, 3].flatMap((quarter) => [0.35, 0.6, 0.95, 1.2].map((yaw) => yaw + quarter * Math.PI / 2));
  for (const yaw of yaws) {
    for (let pitch = 0.3; pitch < 1.1; pitch += 0.15) {
      const view = turned(upright, yaw, pitch), cost = clutters.reduce((sum, clutter) => sum + clutter(view), 0);
      if (cost < lowest) [best, lowest] = [view, cost];
    }
  }
  return best;
}

// Arrowheads just inside each edge show which way a polygon is wound.
function drawArrows(svg, stroke, corners) {
  const middle = centre(corners);
  corners.slice(stroke.filled ? 0 : 1).forEach((to, index) => {
    const from = corners.at(stroke.filled ? index - 1 : index), along = unit(minus(to, from)), across = [-along[1], along[0]];
    const halfway = centre([from, to]), size = stroke.role === "context" ? 4 : 7;
    const at = plus(halfway, times(unit(minus(middle, halfway)), stroke.filled ? size + 2 : 0));
    const tail = minus(at, times(along, size));
    const outline = [plus(at, times(along, size)), plus(tail, times(across, size * 0.6)), minus(tail, times(across, size * 0.6))];
    add(svg, "path", { class: stroke.role, d: `M${outline.join("L")}Z` });
  });
}

function draw(svg, panel, view) {
  svg.replaceChildren();
  const seen = panel.points.map(({ position }) => view.map((axis) => dot(position, axis)));
  const flat = seen.map(([x, y]) => [WIDTH / 2 + RADIUS * x, HEIGHT / 2 - RADIUS * y]);
  const depth = (stroke) => centre(stroke.points.map((index) => seen[index]))[2];
  const strokes = [...panel.strokes].sort((a, b) => LAYERS.indexOf(a.role) - LAYERS.indexOf(b.role) || depth(a) - depth(b));
  const corners = (stroke) => stroke.points.map((index) => flat[index]);
  for (const stroke of strokes) add(svg, stroke.filled ? "polygon" : "polyline", { class: stroke.role, points: corners(stroke).join(" ") });
  for (const stroke of strokes) if (stroke.directed) drawArrows(svg, stroke, corners(stroke));

  // Labels are placed in order of importance, each in the first free spot. One of the context may find none.
  const taken = [];
  function label(text, at, kind, spots) {
    const half = 3.8 * text.length + 1;
    const isFree = ([x, y]) => taken.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.y - y) > 13);
    const places = spots.map((spot) => plus(at, spot));
    const [x, y] = places.find(isFree) ?? (kind === "context" ? [] : places[0]);
    if (x === undefined) return;
    taken.push({ x, y, half });
    add(svg, "text", { class: kind, x: Math.min(Math.max(x, half), WIDTH - half), y }, text);
  }
  const cornersAtFault = new Set(strokes.filter((stroke) => stroke.role !== "context").flatMap((stroke) => stroke.points));
  const kinds = panel.points.map((point, index) => point.role ?? (cornersAtFault.has(index) ? "corner" : "context"));
  function labelPoints(...wanted) {
    panel.points.forEach((point, index) => {
      if (!wanted.includes(kinds[index]) || !(point.label || point.role)) return;
      add(svg, "circle", { class: point.role ?? "context", cx: flat[index][0], cy: flat[index][1], r: point.role ? 5 : 2.5 });
      const reach = 9 + 3 * (point.label ?? "").length, outwards = unit([seen[index][0] + 0.01, -seen[index][1]]);
      const spots = [[outwards[0] * reach, outwards[1] * 14], [0, -13], [0, 14], [reach, 0], [-reach, 0]];
      if (point.label) label(point.label, flat[index], kinds[index], spots);
    });
  }
  labelPoints("fault", "related", "corner");
  panel.strokes.forEach((stroke, index) => {
    if (!stroke.label) return;
    // A label also stands for the unlabelled strokes of its role that follow, such as the other faces of a cell.
    const end = panel.strokes.findIndex((next, at) => at > index && (next.label || next.role !== stroke.role));
    const parts = panel.strokes.slice(index, end < 0 ? undefined : end);
    const at = centre([...new Set(parts.flatMap(corners))]), spots = [[0, -15], [0, 15], [0, -30], [0, 30]];
    label(stroke.label, at, stroke.role, stroke.filled || parts.length > 1 ? [[0, 0], ...spots] : spots);
  });
  labelPoints("context");
}

// The panels of one sketch turn together, so that they stay comparable.
function show(holder) {
  const { panels } = JSON.parse(holder.dataset.sketch);
  const turns = panels.some(isSpatial);
  let view = clearestView(panels);
  const pictures = panels.map((panel) => {
    const figure = holder.appendChild(document.createElement("figure"));
    const svg = add(figure, "svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: turns ? "turns" : "", role: "img", "aria-label": panel.caption });
    figure.appendChild(document.createElement("figcaption")).textContent = panel.caption + (turns ? " · drag to turn" : "");
    svg.addEventListener("pointerdown", (event) => svg.setPointerCapture(event.pointerId));
    svg.addEventListener("pointermove", (event) => {
      if (!turns || !svg.hasPointerCapture(event.pointerId)) return;
      view = turned(view, event.movementX / 90, event.movementY / 90);
      redraw();
    });
    return svg;
  });
  const redraw = () => pictures.forEach((svg, index) => draw(svg, panels[index], view));
  redraw();
}

function setUpSketches() {
  const holders = [...document.querySelectorAll(".sketch")];
  const observer = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      observer.unobserve(target);
      show(target);
    }
  }, { rootMargin: "600px" });
  holders.splice(0, 20).forEach(show);
  holders.forEach((holder) => observer.observe(holder));
}

function setUpFilters(form) {
  const buttons = [...document.querySelectorAll("[data-filter]")], cards = [...document.querySelectorAll("article")];
  const isPressed = (button) => button.getAttribute("aria-pressed") === "true";
  function apply() {
    const severities = new FormData(form).getAll("severity"), words = form.elements.text.value.toLowerCase();
    const pressed = buttons.filter(isPressed);
    const passes = (card, key) => {
      const values = pressed.filter((button) => button.dataset.filter === key).map((button) => button.value);
      return !values.length || values.includes(card.dataset[key]);
    };
    for (const card of cards) {
      const matches = card.firstElementChild.textContent.toLowerCase().includes(words);
      card.hidden = !(matches && severities.includes(card.dataset.severity) && passes(card, "rule") && passes(card, "file"));
    }
    for (const section of document.querySelectorAll("section")) section.hidden = !section.querySelector("article:not([hidden])");
    const shown = cards.filter((card) => !card.hidden).length;
    form.querySelector("output").textContent = shown < cards.length ? `${shown} of ${cards.length} shown` : "";
  }
  for (const button of buttons) {
    button.addEventListener("click", () => {
      button.setAttribute("aria-pressed", !isPressed(button));
      apply();
    });
  }
  form.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", () => {
    for (const button of buttons) button.setAttribute("aria-pressed", false);
    setTimeout(apply);
  });
}

setUpSketches();
for (const form of document.forms) setUpFilters(form);
