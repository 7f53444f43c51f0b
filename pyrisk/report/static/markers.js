// Numbers some features. Each marker stands beside its feature on a leader line, where no other marker or control is.
const MARKER_PX = 22, INK = "#1d2733";

// Where a part of the page lies on the map, in pixels.
function boxOf(map, part) {
  const box = part.getBoundingClientRect(), frame = map.getContainer().getBoundingClientRect();
  return L.bounds([box.left - frame.left, box.top - frame.top], [box.right - frame.left, box.bottom - frame.top]);
}

// Points every few pixels along what is in view of some paths.
function pointsInView(map, paths) {
  const view = L.bounds([0, 0], map.getSize()), points = [];
  for (const path of paths) {
    const corners = path.map((place) => map.latLngToContainerPoint(place));
    corners.forEach((corner, index) => {
      const [from, to] = L.LineUtil.clipSegment(corners[Math.max(index - 1, 0)], corner, view, false, true) || [];
      if (!from) return;
      const steps = Math.ceil(from.distanceTo(to) / 4);
      for (let step = index ? 1 : 0; step <= steps; step++) points.push(from.add(to.subtract(from).multiplyBy(step / (steps || 1))));
    });
  }
  return points;
}

// The nearest place that is clear of other markers and of the controls; and, if there is one, of the features too.
// marker_places.py does the same for pictures.
function placeNear(anchor, size, markers, boxes, inTheWay) {
  const half = L.point(MARKER_PX / 2, MARKER_PX / 2), frame = L.bounds(half, size.subtract(half));
  const isClear = (place, others, share) => others.every((other) => place.distanceTo(other) >= share * MARKER_PX);
  let crowded;
  for (let distance = 1.1 * MARKER_PX; distance < Math.max(size.x, size.y); distance += MARKER_PX / 2) {
    for (let turn = 0; turn < 16; turn++) {
      const angle = (Math.PI * (turn + 2)) / 8, place = anchor.add([distance * Math.cos(angle), -distance * Math.sin(angle)]).round();
      const own = L.bounds(place.subtract(half), place.add(half));
      if (!frame.contains(place) || !isClear(place, markers, 1.1) || boxes.some((box) => box.intersects(own))) continue;
      if (isClear(place, inTheWay, 0.8)) return place;
      crowded ??= place;
    }
    if (crowded && distance > 6 * MARKER_PX) break;
  }
  return crowded;
}

// The markers and leader lines of those shapes that are in view, as the map now stands.
function markersOf(map, shapes, choose) {
  const visible = shapes.map(({ paths }) => pointsInView(map, paths)), inTheWay = visible.flat(), places = [];
  const boxes = [...map.getContainer().querySelectorAll(".leaflet-control, .off-map")].map((part) => boxOf(map, part));
  return visible.flatMap((points, index) => {
    const anchor = points[points.length >> 1], place = anchor && placeNear(anchor, map.getSize(), places, boxes, inTheWay);
    if (!place) return [];
    places.push(place);
    const ends = [anchor, place].map((point) => map.containerPointToLatLng(point));
    const icon = L.divIcon({ className: "rank", html: String(index + 1), iconSize: [MARKER_PX, MARKER_PX] });
    return [L.polyline(ends, { color: INK, weight: 1, interactive: false }), L.marker(ends[1], { icon }).on("click", () => choose(index))];
  });
}

// Goes under a feature, and shows around it.
function haloOf({ dimension, paths }, colour, weight) {
  if (dimension) return L.polyline(paths, { color: colour, weight, interactive: false });
  return L.circleMarker(paths[0][0], { radius: 5 + weight / 2, stroke: false, fillColor: colour, fillOpacity: 1, interactive: false });
}

// A ring around a numbered feature. Its ends show where one stretch meets the next.
const outlineOf = (shape) => [haloOf(shape, INK, 11), haloOf(shape, "#fff", 8)];
