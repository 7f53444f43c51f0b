// Unpacks the shapes of the page's data. Each becomes its dimension and its paths of [lat, lon].
function unpack(packed) {
  const shapes = [];
  let step = 0, path = 0, x = 0, y = 0;
  packed.paths.forEach((count, index) => {
    const paths = [];
    for (const end = path + count; path < end; path++) {
      const points = [];
      for (let left = packed.points[path]; left > 0; left--) {
        x += packed.steps[step++];
        y += packed.steps[step++];
        points.push([y / packed.perDegree, x / packed.perDegree]);
      }
      if (points.length) paths.push(points);
    }
    shapes.push({ dimension: Number(packed.dimensions[index]), paths });
  });
  return shapes;
}

// Names from the inventory only ever become text nodes.
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// Joins paths that follow one another, so that dashes can run on over many short ones.
function chained(paths) {
  const byStart = new Map(paths.map((path) => [String(path[0]), path])), ends = new Set(paths.map((path) => String(path.at(-1))));
  const left = new Set(paths), chains = [];
  for (const first of [...paths.filter((path) => !ends.has(String(path[0]))), ...paths]) {
    const chain = [];
    for (let path = first; left.delete(path); path = byStart.get(String(path.at(-1)))) chain.push(...path);
    if (chain.length) chains.push(chain);
  }
  return chains;
}
