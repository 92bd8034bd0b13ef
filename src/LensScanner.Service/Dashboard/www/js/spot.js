// The spot: the camera's picture, or where a position-sensitive detector says that it is.

import { picture, refresher } from './api.js';
import { colour } from './chart.js';
import { $, drawFacts, write } from './dom.js';
import { NOTHING, fixed } from './format.js';

const TRAIL = 12;
const words = { good: 'good', dark: 'no beam', saturated: 'saturated', clipped: 'on the edge' };

let trail = [];

function drawScale(pen, reach, halfWidth) {
  const stroke = (name, path) => {
    pen.beginPath();
    path();
    pen.strokeStyle = colour(name);
    pen.stroke();
  };
  stroke('rule', () => [1 / 3, 2 / 3].forEach(part => {
    pen.moveTo(part * reach, 0);
    pen.arc(0, 0, part * reach, 0, 2 * Math.PI);
  }));
  stroke('edge', () => {
    pen.rect(-reach, -reach, 2 * reach, 2 * reach);
    [[1, 0], [0, 1]].forEach(([x, y]) => {
      pen.moveTo(-x * reach, -y * reach);
      pen.lineTo(x * reach, y * reach);
    });
  });
  [pen.fillStyle, pen.font, pen.textAlign] = [colour('faint'), `10px ${colour('figures')}`, 'right'];
  pen.fillText(`±${Number(halfWidth.toPrecision(2))} mm`, reach - 4, reach - 5);
}

function drawDetector(canvas, { spot, halfWidth }) {
  const [width, height, pen] = [canvas.clientWidth, canvas.clientHeight, canvas.getContext('2d')];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(Math.floor(width / 2) + 0.5, Math.floor(height / 2) + 0.5);
  const reach = Math.max(Math.floor(Math.min(width, height) / 2) - 12, 1);
  drawScale(pen, reach, halfWidth);

  trail = spot?.x == null ? [] : [...trail.slice(-TRAIL), [reach * spot.x / halfWidth, -reach * spot.y / halfWidth]];
  pen.fillStyle = '#ff7a7088';
  trail.forEach(([x, y]) => pen.fillRect(x - 1, y - 1, 2, 2));
  if (trail.length) {
    const [x, y] = trail.at(-1);
    const glow = pen.createRadialGradient(x, y, 0, x, y, 20);
    [[0, '#fff'], [0.16, '#ffb0a0'], [0.35, '#ff3b2ecc'], [1, '#ff3b2e00']].forEach(stop => glow.addColorStop(...stop));
    pen.fillStyle = glow;
    pen.fillRect(x - 20, y - 20, 40, 40);
  }
}

const refreshCamera = refresher(async () => {
  for (const [image, query] of [[$('camera-whole'), ''], [$('camera-close'), '?zoom=true']]) {
    const old = image.src;
    image.src = URL.createObjectURL(await picture(`rig/camera${query}`));
    image.hidden = false;
    URL.revokeObjectURL(old);
  }
});

export function update(rig) {
  const detector = rig.devices.find(device => device.role === 'detector');
  const { spot } = detector;
  const isCamera = detector.driver === 'camera';
  [$('psd').hidden, $('camera').hidden] = [isCamera, !isCamera];
  if (!isCamera) drawDetector($('psd'), detector);
  else if (spot || detector.problem) refreshCamera();
  $('camera').classList.toggle('old', !spot && !detector.problem);
  write($('spot-state'), spot ? words[spot.state] : 'not being read');
  drawFacts($('spot-facts'), [
    ['x, mm', fixed(spot?.x, 3).padEnd(7)], ['y, mm', fixed(spot?.y, 3).padEnd(7)], ['Level', (spot ? `${fixed(100 * spot.level, 0)} %` : NOTHING).padEnd(5)],
  ]);
}
