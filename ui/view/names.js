// Which clients are named, and where. No name covers another name, a named client or the tools.
const NAME_ALL_UP_TO = 40;
const AREA_PER_NAME = 32000;
const LINE = { height: 14, letters: 20 };

// At most two lines.
function nameLines(label) {
  if (label.length <= LINE.letters) return [label];
  const space = label.lastIndexOf(" ", Math.max(LINE.letters, Math.min(label.length / 2 + 4, 28)));
  const cut = space > 3 ? space : LINE.letters;
  const rest = label.slice(cut).trim();
  return [label.slice(0, cut), rest.length > 28 ? `${rest.slice(0, 27)}…` : rest];
}

function overlap(one, other) {
  return Math.abs(one.x - other.x) < (one.width + other.width) / 2 + 3
    && Math.abs(one.y - other.y) < (one.height + other.height) / 2 + 3;
}

// `spots` are those in view, the most important first. In a crowd, only those that stand out are named.
function placeNames(pen, spots, width, height, tools) {
  const smallest = spots.reduce((least, spot) => Math.min(least, spot.radius), Infinity);
  const most = Math.max(4, Math.min(12, Math.floor((width * height) / AREA_PER_NAME)));
  const wanted = spots.length <= NAME_ALL_UP_TO
    ? spots : spots.filter((spot, rank) => spot.selected || rank < 3 || spot.radius > 1.1 * smallest).slice(0, most);
  const taken = [tools, ...wanted.map(({ x, y, radius }) => ({ x, y, width: 2 * radius - 4, height: 2 * radius - 4 }))];
  const placed = [];
  for (const spot of wanted) {
    const lines = nameLines(spot.label);
    const size = { width: Math.max(...lines.map((line) => pen.measureText(line).width)) + 8, height: lines.length * LINE.height + 2 };
    const gap = spot.radius + (spot.selected ? 7 : 2);
    const [across, down] = [gap + size.width / 2, gap + size.height / 2];
    const box = [[0, down], [0, -down], [across, 0], [-across, 0], [across - gap, down], [gap - across, down], [across - gap, -down], [gap - across, -down]]
      .map(([dx, dy]) => ({ ...size, lines, x: spot.x + dx, y: spot.y + dy }))
      .filter(({ x, y }) => Math.abs(2 * x - width) < width - size.width && Math.abs(2 * y - height) < height - size.height)
      .find((each) => !taken.some((other) => overlap(each, other)));
    if (box) taken.push(box), placed.push(box);
  }
  return placed;
}

function writeNames(pen, boxes, theme) {
  for (const { x, y, width, height, lines } of boxes) {
    pen.beginPath();
    pen.roundRect(x - width / 2, y - height / 2, width, height, 4);
    Object.assign(pen, { fillStyle: theme.background, globalAlpha: 0.88 }).fill();
    Object.assign(pen, { fillStyle: theme.text, globalAlpha: 1, textAlign: "center" });
    lines.forEach((line, row) => pen.fillText(line, x, y - height / 2 + 12 + row * LINE.height));
  }
}
