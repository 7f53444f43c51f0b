// Draws a network: its lines, then its nodes by size, then its sources as squares. What is never served is dashed or hollow.
const NEVER_SERVED = "never served";
const SquareMarker = L.CircleMarker.extend({
  _updatePath() {
    const canvas = this._renderer, { x, y } = this._point, half = this._radius;
    if (!canvas._drawing || this._empty()) return;
    canvas._ctx.beginPath();
    canvas._ctx.rect(x - half, y - half, 2 * half, 2 * half);
    canvas._fillStroke(canvas._ctx, this);
  },
});

function networkLayerOf({ paths }, index, marks, colour, neverServed) {
  if (index >= marks.radii.length) {
    return Object.assign(L.polyline(paths, { color: colour, weight: 2.5, dashArray: neverServed ? "4 6" : null }), { order: 0 });
  }
  const isSource = index < marks.sources, radius = marks.radii[index];
  const outline = neverServed ? { color: colour, weight: 2 } : isSource ? { color: "#1d2733", weight: 2 } : { color: "#fff", weight: 0.7, stroke: radius > 3 };
  const look = { radius: neverServed ? Math.max(radius, 3) : radius, fillColor: neverServed ? "#fff" : colour, fillOpacity: 1, ...outline };
  return Object.assign(new (isSource ? SquareMarker : L.CircleMarker)(paths[0][0], look), { order: isSource ? 2 : 1 });
}

function networkCaption({ marks, total }) {
  const count = (number) => number.toLocaleString("en");
  return [
    "Squares are sources.",
    marks.by_people ? "A node's area shows its people." : "The nodes' people are unknown.",
    "A line takes the colour of its worse end.",
    total > marks.radii.length ? `Every line is drawn, but only the ${count(marks.radii.length)} most affected of ${count(total)} nodes.` : "",
  ].join(" ");
}
