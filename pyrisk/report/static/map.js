// Shows one theme at a time on the map, with its legend and pop-ups.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("map-data").textContent);
const map = L.map("map", {
  renderer: L.canvas({ tolerance: 4 }), scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 19, zoomAnimation: false,
});
const shown = L.featureGroup(), ranks = L.layerGroup();
const pipelines = L.polyline(unpack(data.base.pipelines).flatMap((shape) => shape.paths), { color: "#44505c", weight: 1.2, interactive: false });
const faults = L.polyline(unpack(data.base.faults).flatMap((shape) => shape.paths), { color: "#0b7a5c", weight: 1.5, dashArray: "6 5", interactive: false });
const shapesOf = (features) => (features.unpacked ??= unpack(features.shapes));
const segments = data.features.find((features) => features.noun === "segments");

const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const STYLES = {
  text: (value) => String(value),
  number: (value) => (value && Math.abs(value) < 1e-4 ? value.toExponential(2) : rounded(value)),
  chance: (value) => (value && value < 1e-5 ? "<0.001 %" : `${rounded(100 * value)} %`),
  metres: (value) => `${Math.round(value).toLocaleString("en")} m`,
};

function popup(features, index) {
  const rows = features.fields.filter((field) => field.values[index] !== null).map((field) =>
    element("tr", element("th", field.label), element("td", element("bdi", STYLES[field.style](field.values[index])))));
  return element("table", ...rows);
}

function layerOf({ dimension, paths }, colour, theme, noun) {
  if (dimension === 1) return L.polyline(paths, { color: colour, weight: 5 });
  if (dimension === 2) {
    return L.polygon(paths, { color: colour, weight: 1, stroke: !theme.seeThrough, fillOpacity: theme.seeThrough ? 0.6 : 1, smoothFactor: 0.3 });
  }
  const large = ["facilities", "crossings"].includes(noun) || (noun === "nodes" && theme.classes.length < 300);
  return L.circleMarker(paths[0][0], { radius: large ? 7 : 2.5, stroke: large, color: "#1d2733", weight: 1, fillColor: colour, fillOpacity: 1 });
}

function themeOf(theme) {
  const features = data.features[theme.features], shapes = shapesOf(features), byClass = theme.colours.map(() => []);
  // The worst are drawn last, on top.
  for (let index = shapes.length - 1; index >= 0; index--) {
    const place = theme.classes.charCodeAt(index) - 97;
    if (place < 0 || !shapes[index].paths.length) continue;
    const layer = features.marks
      ? networkLayerOf(shapes[index], index, features.marks, theme.colours[place], theme.labels[place] === NEVER_SERVED)
      : layerOf(shapes[index], theme.colours[place], theme, features.noun);
    byClass[theme.labels[0].startsWith("falls") ? 0 : place].push(Object.assign(layer, { describe: () => popup(features, index) }));
  }
  const swatches = theme.colours.map((colour, place) => [colour, theme.labels[place]]);
  if (features.marks) return { layers: byClass.flat().sort((a, b) => a.order - b.order), swatches, caption: networkCaption(features) };
  const caption = features.total > shapes.length
    ? `Only the ${shapes.length.toLocaleString("en")} most affected of ${features.total.toLocaleString("en")} ${features.noun} are drawn; an export has them all.` : "";
  return { layers: byClass.flat(), swatches, caption };
}

function draw() {
  const theme = data.themes.find((theme) => theme.key === byId("theme").value), iteration = Number(byId("iteration").value);
  const { layers, swatches, caption } = theme ? themeOf(theme) : firesOf(data.fires, iteration, byId("fire-zone").value);
  map.closePopup();
  shown.clearLayers();
  faults.addTo(map);
  pipelines.addTo(map);
  layers.forEach((layer) => shown.addLayer(layer));
  if (theme && !["segments", "facilities", "crossings", "nodes"].includes(data.features[theme.features].noun)) pipelines.bringToFront();
  if (theme?.group === "Service") pipelines.remove(); // those of other networks would pass for its own
  if (theme?.group === "Pipes") ranks.addTo(map); else ranks.remove();
  map.getPane("backdrop").classList.toggle("on-top", Boolean(theme?.seeThrough));
  byId("fire-controls").hidden = Boolean(theme);
  const name = Object.keys(data.fires?.named ?? {}).find((name) => data.fires.named[name] === iteration && !/\d/.test(name));
  const title = theme ? (data.ranked || !theme.group.startsWith("Run") ? theme.title : `${theme.title} (${theme.group})`)
    : `Fires of iteration ${iteration}${name ? `, the ${name}` : ""}`;
  byId("legend").replaceChildren(element("b", title), ...swatches.map(([colour, label]) => {
    const swatch = element("i");
    swatch.style.background = label === NEVER_SERVED ? "#fff" : colour;
    if (label === NEVER_SERVED) swatch.style.border = `2px dashed ${colour}`;
    swatch.style.opacity = theme?.seeThrough ? 0.6 : 1;
    return element("span", swatch, label);
  }), element("p", caption));
}

function fit() {
  const [west, south, east, north] = data.bounds, own = shown.getBounds();
  map.fitBounds(own.isValid() ? own : [[south, west], [north, east]], { padding: [24, 24], maxZoom: 17, animate: false });
}

function middleOf(index) {
  const path = shapesOf(segments)[index].paths[0];
  return L.LineUtil.polylineCenter(path, map.options.crs);
}

function showStretch(rank) {
  if (!map.hasLayer(ranks)) {
    byId("theme").value = data.themes.find((theme) => theme.group === "Pipes").key;
    draw();
  }
  byId("maps").scrollIntoView();
  map.setView(middleOf(rank - 1), 16, { animate: false }).openPopup(popup(segments, rank - 1), middleOf(rank - 1), { maxWidth: 260 });
}

function addControls() {
  const groups = new Map();
  const options = data.fires ? [...data.themes, { key: "fires", group: "One earthquake", title: "Fires of one earthquake" }] : data.themes;
  for (const { key, group, title } of options) {
    if (!groups.has(group)) groups.set(group, Object.assign(byId("theme").appendChild(element("optgroup")), { label: group }));
    groups.get(group).append(new Option(title, key));
  }
  for (const [name, iteration] of Object.entries(data.fires?.named ?? {})) {
    byId("iteration").value ||= iteration;
    byId("named-iterations").appendChild(element("button", name[0].toUpperCase() + name.slice(1))).onclick = () => {
      byId("iteration").value = iteration;
      draw();
    };
  }
  data.fires?.zones.forEach((zone) => byId("fire-zone").append(new Option(zone.label)));
  if (data.fires && data.startWithFires) byId("theme").value = "fires";
  byId("fire-zone").onchange = byId("iteration").oninput = draw;
  // Sources lie far outside the city, and each network has its own extent, so the view follows them out, and back.
  let wasFar = false;
  byId("theme").onchange = () => {
    const far = ["Sources", "Service"].includes(data.themes.find((theme) => theme.key === byId("theme").value)?.group);
    draw();
    if (far || wasFar) fit();
    wasFar = far;
  };
  byId("fit").onclick = fit;
  document.querySelectorAll("button[data-theme]").forEach((button) => (button.onclick = () => {
    byId("theme").value = button.dataset.theme;
    byId("theme").onchange();
    byId("maps").scrollIntoView();
  }));
  document.querySelectorAll("button.rank").forEach((button) => (button.onclick = () => showStretch(Number(button.dataset.rank))));
}

addControls();
map.setView([data.bounds[1], data.bounds[0]], 5);
map.attributionControl.setPrefix("Leaflet");
L.control.scale({ imperial: false }).addTo(map);
addBackdrop(map, data);
for (let rank = 1; rank <= data.ranked; rank++) {
  const icon = L.divIcon({ className: "rank", html: String(rank), iconSize: [24, 24], iconAnchor: [-2, -2] });
  L.marker(middleOf(rank - 1), { icon, zIndexOffset: 1000 * (11 - rank) }).on("click", () => showStretch(rank)).addTo(ranks);
}
shown.on("click", ({ layer, latlng }) => layer.describe && map.openPopup(layer.describe(), latlng, { maxWidth: 260 })).addTo(map);
// Until the map is clicked, the wheel scrolls the page.
map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
matchMedia("print").addEventListener("change", () => {
  const view = map.getBounds();
  map.invalidateSize({ animate: false }).fitBounds(view, { animate: false });
});
draw();
fit();
