// The air flow and its volume, and the sensors.

import { get, post, refresher } from './api.js';
import { Chart, band, edges, line, span } from './chart.js';
import { $, drawTable, el, onSecondPress, showState, tag, write } from './dom.js';
import * as calibration from './flow-calibration.js';
import { NOTHING, fixed, moment, parts } from './format.js';

const chart = new Chart($('plot-flow'), 'time');

let plotted = 0;

const sensorColumns = [
  ['Reading', row => row.name],
  ['Value', row => row.status === 'good' ? `${parts({ value: row.value, U: row.u })[0]} ${row.unit}` : NOTHING, 'number'],
  ['Status', row => [tag(row.status, row.problem), row.outOfBand ? el('span', { class: 'caution' }, ' out of band') : null]],
  ['Sensor', row => el('span', { class: 'hint' }, row.sensor), 'text'],
];

function showQuantity(name, quantity) {
  const [value, u] = quantity ? parts(quantity) : ['––.–––', ''];
  write($(`${name}-value`), value);
  write($(`${name}-u`), u);
}

/** The span ends at the service's own last sample, as the viewer's clock may differ. */
async function plot(end) {
  const start = end - $('flow-span').value;
  const { samples } = await get(`flow?from=${new Date(1000 * start).toISOString()}`);

  // A time when nothing was recorded shows as a gap.
  const marked = samples.flatMap((sample, i) => i > 0 && sample.gapSeconds - samples[i - 1].gapSeconds > (end - start) / 500
    ? [{ time: sample.time, flow: null }, sample] : [sample]);
  const [t, y] = [marked.map(sample => Date.parse(sample.time) / 1000), marked.map(sample => sample.flow?.value ?? null)];
  const limits = edges(y, marked.map(sample => sample.flow?.U));
  if (y.every(value => value == null)) chart.clear('No flow was measured in this time.');
  else chart.show([start, end], span(limits, 0.15), [band(t, limits, 'beam'), line(t, y, 'beam')]);
}

const refresh = refresher(async () => {
  const now = await get('sensors');
  [$('no-sensors').hidden, $('flow-panels').hidden] = [now.sensors.length > 0, now.sensors.length === 0];
  if (!now.time) return;

  $('flow-simulated').hidden = !now.simulated || !$('simulated').hidden;
  showState($('flow-state'), now.state);
  showQuantity('flow', now.flow);
  showQuantity('volume', now.volume);
  write($('flow-note'), now.storageProblem ?? now.problem ?? `At the duct’s own conditions. U is expanded, with k = ${fixed(now.flow?.k, 2)}.`);
  write($('volume-note'), `Since ${moment(now.since)}.${now.gapSeconds >= 1 ? ` It leaves out ${fixed(now.gapSeconds, 0)} s without a reading.` : ''}`
    + (now.extrapolatedSeconds >= 1 ? ` For ${fixed(now.extrapolatedSeconds, 0)} s the flow was extrapolated.` : '')
    + (now.pulsatingSeconds >= 1 ? ` For ${fixed(now.pulsatingSeconds, 0)} s it pulsated too fast to follow, so the volume may be too high.` : ''));
  drawTable($('sensors'), now.sensors, sensorColumns);
  calibration.update(plotted === 0);

  // Once for each few pixels of the plot.
  if (Date.now() - plotted > Math.max(900, 2 * $('flow-span').value)) {
    await plot(Date.parse(now.time) / 1000);
    plotted = Date.now();
  }
});

export function update(rig, hasChanged) {
  if (hasChanged) plotted = 0;
  refresh();
}

$('flow-span').addEventListener('change', () => { plotted = 0; });
onSecondPress($('reset-volume'), () => post('flow/reset'));
