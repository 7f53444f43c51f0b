// The city's streets, or else its census areas, and its buildings. Footprints are drawn only close up, and only those in view.
function addBackdrop(map, data) {
  const FOOTPRINTS_FROM_ZOOM = 14, PATCH_DEG = 0.01;
  map.createPane("backdrop");
  const still = { renderer: L.canvas({ pane: "backdrop" }), interactive: false };
  const pathsOf = (packed) => unpack(packed).flatMap((shape) => shape.paths);
  const filled = (colour) => ({ ...still, stroke: false, fillColor: colour, fillOpacity: 1, smoothFactor: 0.2 });

  if (data.tiles) {
    const attribution = element("span", data.tiles.credit).outerHTML;
    L.tileLayer(data.tiles.url, { attribution, maxZoom: 19, opacity: 0.6 }).addTo(map);
    return;
  }
  const census = pathsOf(data.base.census);
  L.polygon(census, filled("#f7f4ec")).addTo(map);
  const builtUp = L.polygon(pathsOf(data.base.built_up), filled("#e9ecef")).addTo(map);
  L.polygon(census, { ...still, fill: false, color: "#c9c2b2", weight: 1, smoothFactor: 0.5 }).addTo(map);
  L.polyline(pathsOf(data.base.streets), { ...still, color: "#ccd2d8", weight: 1 }).addTo(map);

  const patches = new Map();
  for (const shape of unpack(data.base.buildings)) {
    for (const path of shape.paths) {
      const [lat, lon] = path[0], dy = 0.00004, dx = dy / Math.cos((lat * Math.PI) / 180);
      const key = `${Math.floor(lat / PATCH_DEG)} ${Math.floor(lon / PATCH_DEG)}`;
      if (!patches.has(key)) patches.set(key, { centre: L.latLng(lat, lon), rings: [] });
      const dot = () => [[lat - dy, lon - dx], [lat - dy, lon + dx], [lat + dy, lon + dx], [lat + dy, lon - dx]];
      patches.get(key).rings.push(shape.dimension ? path : dot());
    }
  }
  map.on("moveend", () => {
    const near = map.getZoom() >= FOOTPRINTS_FROM_ZOOM, view = map.getBounds();
    const reach = L.latLngBounds([view.getSouth() - PATCH_DEG, view.getWest() - PATCH_DEG], [view.getNorth() + PATCH_DEG, view.getEast() + PATCH_DEG]);
    builtUp.setStyle({ fillOpacity: near ? 0.3 : 1 });
    for (const patch of patches.values()) {
      if (near && reach.contains(patch.centre)) (patch.layer ??= L.polygon(patch.rings, filled("#d5dadf"))).addTo(map);
      else patch.layer?.remove();
    }
  });
}
