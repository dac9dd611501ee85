// The ties that vis-network does not draw: those of a crowd, and those of the client that is pointed at.
import { isInView } from "./discs.js";
import { TIE_COLOUR } from "./viewport.js";

const INCOMING_COLOUR = "#d6409f";
const MAX_LIT_ARROWHEADS = 60;
const MIN_LIT_ARROWHEAD_LENGTH = 7;

/** Return the clients that one protects and those that protect it, whether or not their ties are drawn. */
export function contactsOf({ sources, targets, mutual }, client) {
  const outgoing = [];
  const incoming = [];
  for (let tie = 0; tie < sources.length; tie++) {
    if (sources[tie] !== client && targets[tie] !== client) {
      continue;
    }
    const isSource = sources[tie] === client;
    const contact = isSource ? targets[tie] : sources[tie];
    if (isSource || mutual[tie]) {
      outgoing.push(contact);
    }
    if (!isSource || mutual[tie]) {
      incoming.push(contact);
    }
  }
  return { client, outgoing, incoming };
}

/** Draw the most telling ties that are in view, so that zooming in shows more. */
export function drawCrowdTies(pen, scene, spots) {
  pen.save();
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.strokeStyle = TIE_COLOUR;
  pen.globalAlpha = Math.min(0.22, scene.tieOpacity * Math.sqrt(spots.scale));
  pen.lineWidth = 1 / devicePixelRatio; // a hairline is many times quicker than any other
  pen.beginPath();
  let drawn = 0;
  for (let tie = 0; tie < scene.sources.length && drawn < scene.drawnTies; tie++) {
    const source = scene.sources[tie];
    const target = scene.targets[tie];
    if (isInView(spots, source) && isInView(spots, target, spots.width / 4)) {
      pen.moveTo(spots.x[source], spots.y[source]);
      pen.lineTo(spots.x[target], spots.y[target]);
      drawn++;
    }
  }
  pen.stroke();
  pen.restore();
}

/** Draw a client's ties: solid to those that it protects, and dashed from those that protect it. */
export function drawLitTies(pen, spots, { client, outgoing, incoming }, scene, theme) {
  const { isUndirected } = scene;
  const count = outgoing.length + incoming.length;
  const hasArrowheads = !isUndirected && count <= MAX_LIT_ARROWHEADS;
  // It covers the arrowhead that vis-network draws on the same tie.
  const headLength = hasArrowheads ? Math.max(MIN_LIT_ARROWHEAD_LENGTH, 1.35 * scene.arrowheadLength * spots.scale) : 0;
  pen.save();
  pen.lineWidth = count > MAX_LIT_ARROWHEADS ? 0.8 : 1.3;
  pen.globalAlpha = Math.min(0.85, 5 / Math.sqrt(count));
  pen.strokeStyle = theme.text;
  pen.fillStyle = theme.text;
  for (const contact of outgoing) {
    drawArrow(pen, spots, client, contact, headLength);
  }
  pen.strokeStyle = INCOMING_COLOUR;
  pen.fillStyle = INCOMING_COLOUR;
  pen.setLineDash([4, 3]);
  pen.globalAlpha = Math.min(1, 8 / Math.sqrt(count));
  for (const contact of isUndirected ? [] : incoming) {
    drawArrow(pen, spots, contact, client, headLength);
  }
  pen.restore();
}

function directionOf(spots, source, target) {
  const angle = Math.atan2(spots.y[target] - spots.y[source], spots.x[target] - spots.x[source]);
  return { across: Math.cos(angle), down: Math.sin(angle) };
}

function drawArrow(pen, spots, source, target, headLength) {
  const { across, down } = directionOf(spots, source, target);
  const tipX = spots.x[target] - across * spots.radii[target];
  const tipY = spots.y[target] - down * spots.radii[target];
  pen.beginPath();
  pen.moveTo(spots.x[source] + across * spots.radii[source], spots.y[source] + down * spots.radii[source]);
  pen.lineTo(tipX, tipY);
  pen.stroke();
  if (headLength) {
    const halfWidth = 0.37 * headLength;
    pen.beginPath();
    pen.moveTo(tipX, tipY);
    pen.lineTo(tipX - headLength * across + halfWidth * down, tipY - headLength * down - halfWidth * across);
    pen.lineTo(tipX - headLength * across - halfWidth * down, tipY - headLength * down + halfWidth * across);
    pen.fill();
  }
}

/** Yield a small disc over each arrowhead that vis-network draws. */
export function* arrowheadsOf(scene, spots) {
  const length = scene.arrowheadLength * spots.scale;
  for (let tie = 0; length && tie < scene.drawnTies; tie++) {
    const ends = [scene.sources[tie], scene.targets[tie]];
    for (const [source, target] of scene.mutual[tie] ? [ends, ends.toReversed()] : [ends]) {
      const { across, down } = directionOf(spots, source, target);
      const back = spots.radii[target] + length / 2;
      yield { x: spots.x[target] - across * back, y: spots.y[target] - down * back, radius: length / 2.5 };
    }
  }
}
