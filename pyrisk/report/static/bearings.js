// What tells the reader where things are: the rupture, and the names of faults.
const FAULT = "#0b7a5c";
const RUPTURE_LOOKS = {
  always: { color: FAULT, weight: 7, opacity: 0.85, lineCap: "butt" },
  sometimes: { color: FAULT, weight: 7, opacity: 0.55, lineCap: "butt", dashArray: "4 3" },
  plane: { stroke: false, fillColor: FAULT, fillOpacity: 0.08 },
  epicentres: { color: FAULT, weight: 2.5, dashArray: "1 5", fillOpacity: 0.08 },
};

function ruptureOf(parts) {
  return L.featureGroup(parts.map(({ kind, shapes }) => {
    const [{ dimension, paths }] = unpack(shapes), look = { ...RUPTURE_LOOKS[kind], interactive: false };
    if (dimension) return (dimension === 2 ? L.polygon : L.polyline)(paths, look);
    const icon = L.divIcon({ className: "key-epicentre", iconSize: [24, 24] });
    return L.marker(paths[0][0], { icon, interactive: false, keyboard: false, pane: "shadowPane" });
  }));
}

// The point of some paths that is nearest to a place.
function nearestOf(map, paths, place) {
  const flat = (point) => map.project(point, 12), from = flat(place);
  const feet = paths.flatMap((path) => path.map((corner, index) =>
    L.LineUtil.closestPointOnSegment(from, flat(path[Math.max(index - 1, 0)]), flat(corner))));
  return map.unproject(feet.reduce((best, foot) => (foot.distanceTo(from) < best.distanceTo(from) ? foot : best)), 12);
}

// Where none of the rupture is in view, a sign at the map's edge points to it. A click brings it into view.
function signToRupture(map, parts, show) {
  map.getContainer().querySelector(".off-map")?.remove();
  const marked = parts.filter((part) => part.kind !== "plane"), shapes = marked.flatMap((part) => unpack(part.shapes));
  const paths = shapes.flatMap(({ dimension, paths }) => (dimension === 2 ? paths.map((ring) => [...ring, ring[0]]) : paths));
  const centre = map.getCenter(), isInside = shapes.some((shape) => shape.dimension === 2 && L.latLngBounds(shape.paths.flat()).contains(centre));
  if (!paths.length || isInside || pointsInView(map, paths).length) return;

  const nearest = nearestOf(map, paths, centre), middle = map.getSize().divideBy(2);
  const way = map.project(nearest).subtract(map.project(centre)), octant = (Math.round((4 * Math.atan2(way.x, -way.y)) / Math.PI) + 8) % 8;
  const km = (map.distance(centre, nearest) / 1000).toLocaleString("en", { maximumSignificantDigits: 2 });
  const noun = { epicentre: "Epicentre", epicentres: "Epicentres" }[marked[0].kind] ?? "Rupture";
  const sign = element("button", `${"↑↗→↘↓↙←↖"[octant]} ${noun}, ${km} km ${"N NE E SE S SW W NW".split(" ")[octant]}`);
  Object.assign(sign, { className: "off-map", title: "From the middle of the map. Click to see it", onclick: () => show(nearest) });
  L.DomEvent.disableClickPropagation(map.getContainer().appendChild(sign));

  const half = L.point(sign.offsetWidth / 2, sign.offsetHeight / 2), room = middle.subtract(half).subtract([4, 4]);
  const corner = middle.add(way.multiplyBy(Math.min(room.x / Math.abs(way.x), room.y / Math.abs(way.y)))).subtract(half);
  for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
    const box = boxOf(map, control);
    if (box.intersects(L.bounds(corner, corner.add(half.multiplyBy(2))))) corner.y = box.max.y < middle.y ? box.max.y + 4 : box.min.y - 2 * half.y - 4;
  }
  Object.assign(sign.style, { left: `${corner.x}px`, top: `${corner.y}px` });
}

// Names the faults of which most is in view, where there is room.
function nameFaults(map, faults, names, layer) {
  const MOST = 4, LEAST_POINTS = 25, view = L.bounds([0, 0], map.getSize()), named = new Set();
  const taken = [...map.getContainer().querySelectorAll(".leaflet-control, .off-map, .rank")].map((part) => boxOf(map, part));
  const inView = faults.map(({ paths }, index) => ({ name: names[index], points: names[index] ? pointsInView(map, paths) : [] }));
  for (const { name, points } of inView.sort((a, b) => b.points.length - a.points.length)) {
    if (points.length < LEAST_POINTS || named.size === MOST || named.has(name)) continue;
    for (const share of [0.15, 0.85, 0.3, 0.7, 0.5]) {
      const text = element("bdi", name), icon = L.divIcon({ className: "fault-name", html: text, iconSize: [0, 0] });
      const place = map.containerPointToLatLng(points[Math.floor(share * points.length)]);
      const label = L.marker(place, { icon, interactive: false, keyboard: false, pane: "shadowPane" }).addTo(layer), box = boxOf(map, text);
      if (view.contains(box) && !taken.some((other) => other.intersects(box))) {
        taken.push(box);
        named.add(name);
        break;
      }
      layer.removeLayer(label);
    }
  }
}
