// What has been measured and issued, and one lens's radius over time.

import { get, pathOf, refresher } from './api.js';
import { Chart, bars, dots, edges, span } from './chart.js';
import { $, draw, drawTable, el, link, tag, write } from './dom.js';
import { isFlat, moment, radiusText } from './format.js';
import { follow } from './viewer.js';

const MOST = 500;

// Runs made from the terminal change nothing that the service announces.
const REFRESH_MS = 10000;

const chart = new Chart($('plot-history'), 'time');
const chooser = $('history-lens');

let refreshed = 0;

function actions(job, hasData) {
  const view = () => {
    follow(job, true);
    location.hash = 'measure';
  };
  return el('span', { class: 'actions' },
    hasData ? [link('Report', `${pathOf(job)}/report`, true), link('CSV', `${pathOf(job)}/export`)] : [],
    el('button', { type: 'button', 'data-key': job.id, 'aria-label': `View ${job.id}`, click: view }, 'View'));
}

const simulated = row => row.simulated ? [' ', tag('simulated')] : [];
const common = [
  ['Id', row => row.id],
  ['Time', row => moment(row.ended ?? row.created)],
  ['Lens', row => row.lens, 'text'],
  ['State', row => [tag(row.state), ...simulated(row), row.state === 'failed' ? el('p', { class: 'hint' }, row.reason) : null], 'text'],
];
const scanColumns = [
  ...common,
  ['Points', row => row.points, 'number'],
  ['R ± U, mm', row => row.state === 'completed' ? radiusText(row.radius) : '', 'number'],
  ['Verdict', row => row.verdict && row.job.tolerance != null ? tag(row.verdict) : ''],
  ['', row => actions({ kind: 'scan', id: row.id }, row.points > 0)],
];
const monitorColumns = [...common, ['Samples', row => row.sampleCount, 'number'], ['', row => actions({ kind: 'monitor', id: row.id }, row.sampleCount > 0)]];
const certificateColumns = [
  ['Number', row => row.number],
  ['Issued', row => row.issued && moment(row.issued)],
  ['Item', row => row.item ?? row.problem, 'text'],
  ['Verdict', row => [tag(row.intact ? row.verdict : 'fault'), ...simulated(row)]],
  ['', row => row.intact ? el('span', { class: 'actions' }, link('Open', `certificates/${row.number}/page`, true), link('XML', `certificates/${row.number}/xml`)) : ''],
];

function plot(scans) {
  const measured = scans.filter(scan => scan.state === 'completed' && scan.radius && !isFlat(scan.radius));

  // Simulated and real results never share a plot.
  const shown = measured.filter(scan => scan.simulated === measured.every(other => other.simulated));
  const [t, y] = [shown.map(scan => Date.parse(scan.ended) / 1000), shown.map(scan => scan.radius.value)];
  const limits = edges(y, shown.map(scan => scan.radius.U));
  const [start, end] = span([t], 0.04);
  if (shown.length === 0) chart.clear(chooser.value ? 'This lens has no completed scan.' : 'Choose a lens, to see its radius over time.');
  else chart.show([start - 5, end + 5], span(limits, 0.2), [bars(t, limits, 'beam'), dots(t, y, 'beam')]);
}

const refresh = refresher(async () => {
  refreshed = Date.now();
  const [all, { monitors }, { certificates }] = await Promise.all([get(`scans?limit=${MOST}`), get(`monitors?limit=${MOST}`), get('certificates')]);
  const lens = chooser.value;
  const names = [...new Set([lens, ...all.scans.map(scan => scan.lens)].filter(Boolean))].sort();
  draw(chooser, names, () => [el('option', { value: '' }, 'All lenses'), ...names.map(name => el('option', { value: name }, name))]);
  chooser.value = lens;

  const { scans } = lens ? await get(`scans?limit=${MOST}&lens=${encodeURIComponent(lens)}`) : all;
  plot(lens ? scans : []);
  write($('scans-note'), scans.length === MOST ? `the newest ${MOST}` : '');
  drawTable($('history-scans'), scans, scanColumns, 'No scans yet.');
  drawTable($('history-monitors'), monitors.filter(row => !lens || row.lens === lens), monitorColumns, 'No recordings yet.');
  drawTable($('history-certificates'), certificates.reverse(), certificateColumns, 'None has been issued.');
});

export const update = (rig, hasChanged) => refresh(hasChanged || Date.now() - refreshed > REFRESH_MS);

chooser.addEventListener('change', () => refresh());
