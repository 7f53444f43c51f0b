// Shows one theme at a time on the map, with its legend and pop-ups.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("map-data").textContent);
const map = L.map("map", {
  renderer: L.canvas({ tolerance: 4 }), scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 19, zoomAnimation: false,
});
const shown = L.featureGroup(), markers = L.layerGroup(), outlines = L.featureGroup(), chosen = L.featureGroup();
const pipelines = L.polyline(unpack(data.base.pipelines).flatMap((shape) => shape.paths), { color: "#44505c", weight: 1.2, interactive: false });
const faultShapes = unpack(data.base.faults), rupture = ruptureOf(data.rupture);
const faults = L.polyline(faultShapes.flatMap((shape) => shape.paths), { color: FAULT, weight: 1.5, dashArray: "6 5", interactive: false });
const shapesOf = (features) => (features.unpacked ??= unpack(features.shapes));
const themeOnShow = () => data.themes.find((theme) => theme.key === byId("theme").value);
const numberedOnShow = () => data.features[themeOnShow()?.numbered];
const numbersItself = (theme) => theme.numbered === theme.features;
let firstView; // where the map stood when it last chose its own view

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

function layerOf({ dimension, paths }, place, theme, noun) {
  const colour = theme.colours[place], isLacking = place === theme.lacking;
  // Lines with no data are drawn together, by dottedOf. These only take the clicks.
  if (dimension === 1) return L.polyline(paths, { color: colour, weight: theme.labels[place] === "none" ? 3 : 5, opacity: isLacking ? 0 : 1 });
  if (dimension === 2) {
    return L.polygon(paths, { color: colour, weight: 1, stroke: !theme.seeThrough, fillOpacity: theme.seeThrough ? 0.6 : 1, smoothFactor: 0.3 });
  }
  const large = ["facilities", "crossings", "places", "works"].includes(noun) || numbersItself(theme) || (noun === "nodes" && theme.classes.length < 300);
  const look = isLacking ? { color: colour, weight: 2, dashArray: "3 3", fillColor: "#fff" } : { stroke: large, color: INK, weight: 1, fillColor: colour };
  return L.circleMarker(paths[0][0], { radius: large ? 7 : 2.5, fillOpacity: 1, ...look });
}

// The lines that have no data, as dots on white.
function dottedOf(theme, shapes) {
  const lines = shapes.filter(({ dimension }, index) => dimension === 1 && theme.classes.charCodeAt(index) - 97 === theme.lacking);
  const paths = chained(lines.flatMap((shape) => shape.paths)), look = { weight: 3, lineCap: "butt", interactive: false };
  if (!paths.length) return [];
  return [L.polyline(paths, { ...look, color: "#fff" }), L.polyline(paths, { ...look, color: theme.colours[theme.lacking], dashArray: "3 3" })];
}

function themeOf(theme) {
  const features = data.features[theme.features], shapes = shapesOf(features), byClass = theme.colours.map(() => []);
  // The worst are drawn last, on top.
  for (let index = shapes.length - 1; index >= 0; index--) {
    const place = theme.classes.charCodeAt(index) - 97;
    if (place < 0 || !shapes[index].paths.length) continue;
    const layer = features.marks
      ? networkLayerOf(shapes[index], index, features.marks, theme.colours[place], theme.labels[place] === NEVER_SERVED)
      : layerOf(shapes[index], place, theme, features.noun);
    byClass[theme.labels[0].startsWith("falls") ? 0 : place].push(Object.assign(layer, { describe: () => popup(features, index) }));
  }
  const dotted = features.marks ? [] : dottedOf(theme, shapes), lackingKind = dotted.length ? "lacking" : "hollow";
  const swatches = theme.colours.map((colour, place) => [colour, theme.labels[place], place === theme.lacking && lackingKind]);
  if (features.marks) return { layers: byClass.flat().sort((a, b) => a.order - b.order), swatches, caption: networkCaption(features) };
  const caption = features.total > shapes.length
    ? `Only the ${shapes.length.toLocaleString("en")} most affected of ${features.total.toLocaleString("en")} ${features.noun} are drawn; an export has them all.` : "";
  return { layers: [...dotted, ...byClass.flat()], swatches, caption };
}

// An entry of the legend: a colour, or a kind of key that map.css draws.
function keyOf([colour, label, kind], opacity = 1) {
  const swatch = element("i");
  if (kind) swatch.className = `key-${kind}`;
  swatch.style.setProperty(kind ? "--colour" : "background", colour);
  swatch.style.opacity = opacity;
  return element("span", swatch, label);
}

function drawLegend(theme, swatches, caption) {
  const iteration = Number(byId("iteration").value), numbered = numberedOnShow();
  const name = Object.keys(data.fires?.named ?? {}).find((name) => data.fires.named[name] === iteration && !/\d/.test(name));
  const title = element("b", theme ? (theme.group.startsWith("Run") ? `${theme.title} (${theme.group})` : theme.title)
    : `Fires of iteration ${iteration}${name ? `, the ${name}` : ""}`);
  title.classList.toggle("as-chosen", title.textContent === theme?.title);
  const bearings = [
    numbered && [null, `numbered ${numbered.noun}`, "numbered"],
    ...data.rupture.map(({ label, kind }) => [null, label, kind]),
    faultShapes.length && [null, "fault", "fault"],
    data.base.census.paths.length && !data.tiles && [null, "census area", "census"],
  ];
  byId("legend").replaceChildren(
    title,
    element("div", ...swatches.map((swatch) => keyOf(swatch, theme?.seeThrough ? 0.6 : 1))),
    element("div", ...bearings.filter(Boolean).map((key) => keyOf(key))),
    element("p", caption),
  );
}

// What is placed by pixels, and so anew after every move.
function drawMarkers() {
  const numbered = numberedOnShow();
  markers.clearLayers();
  signToRupture(map, data.rupture, (place) => fitTo(map.getBounds().extend(place).pad(0.1)));
  if (numbered) markersOf(map, shapesOf(numbered), showNumbered).forEach((layer) => markers.addLayer(layer));
  nameFaults(map, faultShapes, data.faultNames, markers);
}

function draw() {
  const theme = themeOnShow(), numbered = numberedOnShow();
  const { layers, swatches, caption } = theme ? themeOf(theme) : firesOf(data.fires, Number(byId("iteration").value), byId("fire-zone").value);
  map.closePopup();
  for (const group of [shown, outlines, chosen]) group.clearLayers();
  pipelines.addTo(map);
  if (numbered) [...shapesOf(numbered)].reverse().flatMap(outlineOf).forEach((layer) => outlines.addLayer(layer));
  layers.forEach((layer) => shown.addLayer(layer));
  if (theme && !numbersItself(theme) && !["segments", "facilities", "crossings", "nodes", "places", "works"].includes(data.features[theme.features].noun)) {
    outlines.bringToFront();
    pipelines.bringToFront();
  }
  if (theme?.group === "Service") pipelines.remove(); // those of other networks would pass for its own
  map.getPane("backdrop").classList.toggle("on-top", Boolean(theme?.seeThrough));
  byId("fire-controls").hidden = Boolean(theme);
  drawLegend(theme, swatches, caption);
  drawMarkers();
}

const boundsOf = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
const viewNow = () => `${map.getZoom()} ${map.getCenter()}`;

function fitTo(bounds, options) {
  map.fitBounds(bounds, { padding: [24, 24], maxZoom: 17, animate: false, ...options });
}

function fit() {
  const own = shown.getBounds();
  fitTo(own.isValid() ? own : boundsOf(data.bounds));
}

// Shows where the layer's answer is.
function showAnswer() {
  const bounds = themeOnShow()?.focus;
  if (bounds) fitTo(boundsOf(bounds).pad(0.08), { paddingTopLeft: [48, 24], paddingBottomRight: [24, 24], maxZoom: 15.5 }); else fit();
  firstView = viewNow();
}

// Lights up the whole of a numbered feature, with its pop-up above it.
function showNumbered(index) {
  const features = numberedOnShow(), shape = shapesOf(features)[index], bounds = L.latLngBounds(shape.paths.flat());
  const top = [bounds.getNorth(), bounds.getCenter().lng];
  const figures = L.popup({ maxWidth: 260, autoPan: false }).setLatLng(top).setContent(popup(features, index)).openOn(map);
  const above = Math.min(figures.getElement().offsetHeight + 30, 0.7 * map.getSize().y);
  fitTo(bounds, { paddingTopLeft: [50, above], paddingBottomRight: [50, 40], maxZoom: 16.5 });
  chosen.clearLayers().addLayer(haloOf(shape, "#19c3e6", 21).setStyle({ opacity: 0.45, fillOpacity: 0.45 }));
}

function chooseTheme(key) {
  byId("theme").value = key;
  byId("theme").onchange();
}

function addViewButtons() {
  const bar = L.DomUtil.create("div", "leaflet-bar views");
  for (const [id, title, drawing, show] of [
    ["focus", "Back to the first view", "M1 8l7-6.5L15 8M3.5 7v7.5h9V7", showAnswer],
    ["fit", "Zoom to fit the whole layer", "M1 6V1h5M10 1h5v5M15 10v5h-5M6 15H1v-5", fit],
  ]) {
    const button = Object.assign(bar.appendChild(element("a")), { id, title, href: "#", role: "button", ariaLabel: title });
    button.innerHTML = `<svg viewBox="0 0 16 16"><path d="${drawing}"/></svg>`;
    L.DomEvent.disableClickPropagation(button).on(button, "click", L.DomEvent.preventDefault).on(button, "click", show);
  }
  Object.assign(L.control({ position: "topleft" }), { onAdd: () => bar }).addTo(map);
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
  // The view follows the layer until the reader moves it. Sources lie far outside the city, and each network has its
  // own extent, so it always follows those out, and back.
  let wasFar = false;
  byId("theme").onchange = () => {
    const far = ["Sources", "Service"].includes(themeOnShow()?.group);
    draw();
    if (far || wasFar || viewNow() === firstView) showAnswer();
    wasFar = far;
  };
  document.querySelectorAll("button[data-theme], button.rank").forEach((button) => (button.onclick = () => {
    const { theme, rank } = button.dataset;
    if (theme || !numberedOnShow()) chooseTheme(theme ?? data.themes.find((theme) => theme.numbered !== null).key);
    byId("maps").scrollIntoView();
    if (rank) showNumbered(rank - 1);
  }));
}

// The page's layout, or the paper, has given the map another size.
function refit() {
  const view = map.getBounds(), isUnmoved = viewNow() === firstView;
  map.invalidateSize({ animate: false });
  if (isUnmoved) showAnswer(); else map.fitBounds(view, { animate: false });
}

addControls();
addViewButtons();
map.setView([data.bounds[1], data.bounds[0]], 5);
map.attributionControl.setPrefix("Leaflet");
L.control.scale({ imperial: false }).addTo(map);
addBackdrop(map, data);
for (const layer of [rupture, faults, chosen, outlines, shown, markers]) layer.addTo(map);
shown.on("click", ({ layer, latlng }) => layer.describe && map.openPopup(layer.describe(), latlng, { maxWidth: 260 }));
map.on("moveend", drawMarkers);
// Until the map is clicked, the wheel scrolls the page.
map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
matchMedia("print").addEventListener("change", refit);
draw();
showAnswer();
