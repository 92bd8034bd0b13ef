// What has been measured, a page at a time, and one lens's radius over time.

import { get, pathOf, post, query, refresher } from './api.js';
import { certifyButton } from './certificates.js';
import { Chart, bars, dots, edges, span } from './chart.js';
import { $, draw, drawTable, el, link, onSecondPress, tag, valuesOf, write } from './dom.js';
import { isFlat, moment, radiusText } from './format.js';
import { recordButton } from './run-record.js';
import { follow } from './viewer.js';
import { disclosure, forPage, notable } from './warnings.js';

const PAGE = 50;
const MOST_PLOTTED = 1000;
const MOST_RECORDINGS = 500;

// Runs made from the terminal change nothing that the service announces.
const REFRESH_MS = 10000;

const chart = new Chart($('plot-history'), 'time');
const chooser = $('history-lens');
const filters = $('scan-filters');

let refreshed = 0;
let offset = 0;

function actions(job, hasData, ...more) {
  const view = () => {
    follow(job, true);
    location.hash = 'measure';
  };
  return el('span', { class: 'actions' }, more,
    hasData ? [link('Report', `${pathOf(job)}/report`, true), link('CSV', `${pathOf(job)}/export`)] : [],
    el('button', { type: 'button', 'data-key': job.id, 'aria-label': `View ${job.id}`, click: view }, 'View'));
}

function pruneButton(recording) {
  const button = el('button', { type: 'button', title: 'Permanently delete its samples' }, 'Prune');
  onSecondPress(button, () => post(`monitors/${recording.id}/prune`).then(() => refresh()));
  return recording.sampleCount > 0 && recording.ended ? button : null;
}

const hasResult = scan => scan.state === 'completed' && !scan.voided;
const hint = text => el('p', { class: 'hint' }, text);

const remarksOn = scan => [
  ...scan.reason && scan.state !== 'cancelled' ? [hint(forPage(scan.reason))] : [],
  ...scan.state === 'completed' ? notable(scan.warnings).map(disclosure) : [],
  ...scan.notes.filter(note => note.kind === 'note').map(note => hint(`Note: ${note.text}`)),
];

const stateOf = row => [tag(row.voided ? 'voided' : row.state), ...row.simulated ? [' ', tag('simulated')] : []];

const scanColumns = [
  ['Id', row => row.id],
  ['Time', row => [moment(row.time), row.operator && hint(row.operator)]],
  ['Lens', row => [row.lens, row.batch && hint(row.batch)], 'text'],
  ['State', stateOf],
  ['R ± U, mm', row => hasResult(row) ? radiusText(row.radius) : '', 'number'],
  ['Verdict', row => hasResult(row) && row.verdict && row.plan.tolerance != null ? tag(row.verdict) : ''],
  ['Remarks', remarksOn, 'text remarks-cell'],
  ['', row => actions(row, row.points > 0, hasResult(row) && row.kind === 'scan' ? certifyButton(row) : null, recordButton(row, refresh))],
];
const monitorColumns = [
  ['Id', row => row.id],
  ['Time', row => moment(row.started ?? row.created)],
  ['Lens', row => row.lens, 'text'],
  ['State', row => [...stateOf(row), row.state === 'failed' ? hint(forPage(row.reason)) : null], 'text'],
  ['Samples', row => row.sampleCount, 'number'],
  ['', row => actions({ kind: 'monitor', id: row.id }, row.sampleCount > 0, pruneButton(row))],
];

function plot(scans) {
  const measured = scans.filter(scan => hasResult(scan) && scan.radius && !isFlat(scan.radius));

  // Simulated and real results never share a plot.
  const shown = measured.filter(scan => scan.simulated === measured.every(other => other.simulated));
  const [t, y] = [shown.map(scan => Date.parse(scan.time) / 1000), shown.map(scan => scan.radius.value)];
  const limits = edges(y, shown.map(scan => scan.radius.U));
  const [start, end] = span([t], 0.04);
  $('plot-history').classList.toggle('tall', Boolean(chooser.value));
  if (shown.length === 0) chart.clear(chooser.value ? 'This lens has no completed scan.' : 'Choose a lens, to see its radius over time.');
  else chart.show([start - 5, end + 5], span(limits, 0.2), [bars(t, limits, 'beam'), dots(t, y, 'beam')]);
}

function offer(select, names, all) {
  const chosen = select.value;
  const choices = [...new Set([...names, chosen].filter(Boolean))];
  draw(select, choices, () => [el('option', { value: '' }, all), ...choices.map(name => el('option', { value: name }, name))]);
  select.value = chosen;
}

/** A day in the form is the viewer's own, as the times in the table are. */
function selection() {
  const { since, until, ...others } = valuesOf(filters);
  const instant = (day, time) => day && new Date(`${day}T${time}`).toISOString();
  return query({ ...others, lens: chooser.value, since: instant(since, '00:00:00'), until: instant(until, '23:59:59.999') });
}

function showPage({ scans, total }, chosen) {
  drawTable($('history-scans'), scans, scanColumns, chosen ? 'No scan matches.' : 'No scans yet.');
  write($('scans-note'), scans.length === 0 ? '' : `${offset + 1} to ${offset + scans.length} of ${total}`);
  $('scans-newer').disabled = offset === 0;
  $('scans-older').disabled = offset + scans.length >= total;
  $('scans-csv').href = `api/scans/export?${chosen}`;
  $('scans-page').href = `api/scans/report?${chosen}`;
}

const refresh = refresher(async () => {
  refreshed = Date.now();
  const [chosen, lens] = [selection(), chooser.value];
  const [page, ofLens, { monitors }, { batches }] = await Promise.all([
    get(`scans?limit=${PAGE}&offset=${offset}&${chosen}`),
    lens ? get(`scans?limit=${MOST_PLOTTED}&${chosen}`) : { scans: [] },
    get(`monitors?limit=${MOST_RECORDINGS}&${query({ lens })}`),
    get('batches'),
  ]);
  if (!lens) offer(chooser, page.scans.map(scan => scan.lens).sort(), 'All lenses');
  offer(filters.batch, batches, 'All');
  showPage(page, chosen);
  plot(ofLens.scans);
  write($('monitors-note'), monitors.length === MOST_RECORDINGS ? `the newest ${MOST_RECORDINGS}` : '');
  drawTable($('history-monitors'), monitors, monitorColumns, 'No recordings yet.');
});

function turnTo(first) {
  offset = Math.max(0, first);
  refresh();
}

export function showBatch(name) {
  filters.reset();
  chooser.value = '';
  offer(filters.batch, [name], 'All');
  filters.batch.value = name;
  location.hash = 'history';
  turnTo(0);
}

export const update = (rig, hasChanged) => refresh(hasChanged || Date.now() - refreshed > REFRESH_MS);

chooser.addEventListener('change', () => turnTo(0));
filters.addEventListener('input', () => turnTo(0));
filters.addEventListener('submit', event => event.preventDefault());
$('scans-newer').addEventListener('click', () => turnTo(offset - PAGE));
$('scans-older').addEventListener('click', () => turnTo(offset + PAGE));
