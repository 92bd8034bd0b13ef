// A plot that fills its box. uPlot draws the axes, and each layer draws itself.

import { el } from './dom.js';
import { clock, day, fixed } from './format.js';

export const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

const decimalsFor = step => Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) + (/^2\.5/.test(step.toExponential()) ? 1 : 0);
const numbers = (plot, ticks, axis, space, step) => ticks.map(tick => fixed(tick, Math.min(decimalsFor(step), 12)));
const times = (plot, ticks, axis, space, step) =>
  ticks.map(tick => step >= 86400 ? day(1000 * tick) : step >= 10800 ? `${day(1000 * tick).slice(5)} ${clock(1000 * tick, false)}` : clock(1000 * tick, step < 60));

/** The least and greatest of some lists, with room to spare. */
export function span(lists, margin = 0.08) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of lists.flat()) {
    if (value != null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  const spare = (high - low) * margin || 1;
  return low <= high ? [low - spare, high + spare] : [0, 1];
}

/** The limits of y ± U. */
export const edges = (y, U) => [-1, 1].map(sign => y.map((value, i) => value == null ? null : value + sign * U[i]));

/** The stretches of indexes between gaps. */
function stretches(y) {
  const all = [[]];
  y.forEach((value, i) => value == null ? all.push([]) : all.at(-1).push(i));
  return all.filter(stretch => stretch.length > 0);
}

export const line = (x, y, name, dashed = false) => (pen, at, pixel) => {
  pen.strokeStyle = colour(name);
  pen.lineWidth = (dashed ? 1 : 1.5) * pixel;
  pen.setLineDash(dashed ? [5 * pixel, 4 * pixel] : []);
  stretches(y).forEach(stretch => stretch.forEach((i, n) => pen[n ? 'lineTo' : 'moveTo'](...at(x[i], y[i]))));
  pen.stroke();
};

export const band = (x, [low, high], name, opacity = 0.2) => (pen, at) => {
  [pen.fillStyle, pen.globalAlpha] = [colour(name), opacity];
  for (const stretch of stretches(low)) {
    stretch.forEach((i, n) => pen[n ? 'lineTo' : 'moveTo'](...at(x[i], low[i])));
    stretch.reverse().forEach(i => pen.lineTo(...at(x[i], high[i])));
  }
  pen.fill();
};

export const dots = (x, y, name) => (pen, at, pixel) => {
  const radius = (x.length > 150 ? 1.6 : x.length > 60 ? 2.4 : 3.2) * pixel;
  pen.fillStyle = colour(name);
  y.forEach((value, i) => {
    if (value == null) return;
    const [left, top] = at(x[i], value);
    pen.moveTo(left + radius, top);
    pen.arc(left, top, radius, 0, 2 * Math.PI);
  });
  pen.fill();
};

export const bars = (x, [low, high], name) => (pen, at, pixel) => {
  [pen.strokeStyle, pen.lineWidth, pen.globalAlpha] = [colour(name), 1.5 * pixel, 0.6];
  x.forEach((value, i) => {
    pen.moveTo(...at(value, low[i]));
    pen.lineTo(...at(value, high[i]));
  });
  pen.stroke();
};

export class Chart {
  #view = { x: [0, 1], y: [0, 1], layers: [] };
  #box;
  #plot;

  /** @param kind Of the x axis: 'number', 'count', or 'time' in seconds since 1970. */
  constructor(box, kind = 'number') {
    const font = `11px ${colour('figures')}`;
    const axis = { stroke: colour('faint'), font, grid: { stroke: colour('rule'), width: 1 }, ticks: { show: false }, gap: 4 };
    const labelled = values => (...all) => this.#view.layers.length ? values(...all) : all[1].map(() => '');
    const wholeSteps = kind === 'count' ? { incrs: [0, 1, 2, 3, 4, 5, 6].flatMap(power => [1, 2, 5].map(step => step * 10 ** power)) } : {};
    const cursor = el('span', { class: 'cursor' });
    this.#box = box;
    this.#plot = new uPlot({
      width: 100, height: 100, padding: [10, 14, 0, 0], legend: { show: false },
      cursor: { drag: { x: false, y: false }, points: { show: false } },
      scales: { x: { time: kind === 'time', range: () => this.#view.x }, y: { range: () => this.#view.y } },
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [
        { ...axis, ...wholeSteps, size: 24, space: kind === 'time' ? 100 : 55, values: labelled(kind === 'time' ? times : numbers) },
        { ...axis, space: 30, values: labelled(numbers), size: (plot, labels) => 12 + 7 * Math.max(3, ...(labels ?? []).map(label => label.length)) },
      ],
      hooks: { draw: [plot => this.#paint(plot)], setCursor: [plot => { cursor.textContent = this.#under(plot, kind); }] },
    }, [[0, 1], [0, 1]], box);
    box.append(cursor);
    new ResizeObserver(() => box.clientWidth && this.#plot.setSize({ width: box.clientWidth, height: box.clientHeight })).observe(box);
  }

  show(x, y, layers) {
    delete this.#box.dataset.empty;
    this.#view = { x, y, layers };
    this.#plot.setData([x, y]);
  }

  /** As show, with one of the ranges widened so that a mm is about as long on both axes. */
  showToScale(x, y, layers) {
    const pixels = [Math.max(1, this.#box.clientWidth - 50), Math.max(1, this.#box.clientHeight - 34)];
    const perPixel = Math.max((x[1] - x[0]) / pixels[0], (y[1] - y[0]) / pixels[1]);
    const widened = ([low, high], length) => [-1, 1].map(sign => (low + high + sign * perPixel * length) / 2);
    this.show(widened(x, pixels[0]), widened(y, pixels[1]), layers);
  }

  clear(words) {
    this.show([0, 1], [0, 1], []);
    this.#box.dataset.empty = words;
  }

  #paint(plot) {
    const { ctx: pen, bbox } = plot;
    const at = (x, y) => [plot.valToPos(x, 'x', true), plot.valToPos(y, 'y', true)];
    for (const layer of this.#view.layers) {
      pen.save();
      pen.beginPath();
      pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
      pen.clip();
      pen.beginPath();
      pen.lineJoin = 'round';
      layer(pen, at, uPlot.pxRatio);
      pen.restore();
    }
  }

  #under(plot, kind) {
    if (plot.cursor.left < 0 || !this.#view.layers.length) return '';
    const [x, y] = [plot.posToVal(plot.cursor.left, 'x'), plot.posToVal(plot.cursor.top, 'y')];
    const fine = (value, [low, high]) => fixed(value, Math.min(decimalsFor((high - low) / 100), 12));
    return `${kind === 'time' ? clock(1000 * x) : fine(x, this.#view.x)}, ${fine(y, this.#view.y)}`;
  }
}
