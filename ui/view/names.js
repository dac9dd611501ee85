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

// Places for a name: beside its client, and in a crowd also further out, at the end of a line.
function* places(spot, size, reaches) {
  for (const reach of reaches) {
    for (let turn = 0; turn < 16; turn += reach ? 1 : 2) {
      const [dx, dy] = [Math.sin((turn * Math.PI) / 8), Math.cos((turn * Math.PI) / 8)];
      const gap = spot.radius + (spot.selected ? 7 : 3) + reach;
      const [across, down] = [Math.sign(Math.round(3 * dx)), Math.sign(Math.round(3 * dy))];
      const tip = { x: spot.x + gap * dx, y: spot.y + gap * dy };
      yield { ...size, spot, tip, reach, x: tip.x + (across * size.width) / 2, y: tip.y + (down * size.height) / 2 };
    }
  }
}

// Points along a name's line, as tiny boxes.
function trail({ spot, tip, reach }) {
  const steps = Math.floor(reach / 9);
  return Array.from({ length: steps }, (_, step) => (
    { x: tip.x + ((spot.x - tip.x) * step) / steps, y: tip.y + ((spot.y - tip.y) * step) / steps, width: 0, height: 0 }
  ));
}

// `spots` are those in view, the most important first. In a crowd, only those that stand out are named, and each name
// goes where it hides the fewest clients.
function placeNames(pen, spots, width, height, tools) {
  const isCrowd = spots.length > NAME_ALL_UP_TO;
  const smallest = spots.reduce((least, spot) => Math.min(least, spot.radius), Infinity);
  const most = Math.max(4, Math.min(12, Math.floor((width * height) / AREA_PER_NAME)));
  const standsOut = (spot, rank) => spot.selected || rank < 3 || spot.radius > 1.1 * smallest;
  const wanted = isCrowd ? spots.filter(standsOut).slice(0, most) : spots;
  const boxOf = ({ x, y, radius }) => ({ x, y, width: 2 * radius - 6, height: 2 * radius - 6 });
  const crowd = spots.filter((_, rank) => rank % Math.ceil(spots.length / 400) === 0).map(boxOf);
  const [taken, placed] = [[tools, ...wanted.map(boxOf)], []];
  for (const spot of wanted) {
    const lines = nameLines(spot.label);
    const longest = Math.max(...lines.map((line) => pen.measureText(line).width));
    const size = { lines, width: longest + 8, height: lines.length * LINE.height + 2 };
    let best = { cost: Infinity };
    for (const box of places(spot, size, isCrowd ? [0, 25, 50, 80, 110, 140] : [0, 18])) {
      const fits = Math.abs(2 * box.x - width) < width - box.width && Math.abs(2 * box.y - height) < height - box.height;
      if (!fits || box.reach / 30 >= best.cost || taken.some((other) => overlap(box, other))) continue;
      if (trail(box).some((point) => placed.some((other) => overlap(point, other)))) continue;
      const cost = box.reach / 30 + crowd.filter((other) => overlap(box, other)).length;
      if (cost < best.cost) best = { ...box, cost };
    }
    if (best.spot) taken.push(best, ...trail(best)), placed.push(best);
  }
  return placed;
}

function writeNames(pen, boxes, theme) {
  for (const { x, y, width, height, lines, spot, tip, reach } of boxes) {
    const rim = spot.radius / Math.hypot(tip.x - spot.x, tip.y - spot.y);
    pen.beginPath();
    pen.moveTo(spot.x + (tip.x - spot.x) * rim, spot.y + (tip.y - spot.y) * rim);
    pen.lineTo(tip.x, tip.y);
    if (reach) Object.assign(pen, { strokeStyle: theme.text, lineWidth: 1 }).stroke();
    pen.beginPath();
    pen.roundRect(x - width / 2, y - height / 2, width, height, 4);
    Object.assign(pen, { fillStyle: theme.background, globalAlpha: 0.88 }).fill();
    Object.assign(pen, { fillStyle: theme.text, globalAlpha: 1, textAlign: "center" });
    lines.forEach((line, row) => pen.fillText(line, x, y - height / 2 + 12 + row * LINE.height));
  }
}
