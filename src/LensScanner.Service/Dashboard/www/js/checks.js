// Checking the rig against a reference, and the control chart.

import { get, refresher } from './api.js';
import { Chart, band, dots, line, span } from './chart.js';
import { $, drawRemarks, drawTable, el, link, onSubmit, tag } from './dom.js';
import { fixed, moment, pair, referenceText } from './format.js';
import { submit } from './new-job.js';
import { signed } from './operator.js';
import { forPage } from './warnings.js';

const SECONDS_PER_HOUR = 3600;

const chart = new Chart($('plot-checks'), 'count');

const columns = [
  ['Id', row => row.id],
  ['Time', row => moment(row.time)],
  ['Reference', row => referenceText(row.reference), 'text'],
  ['Deviation ± U', row => `${pair(row.deviation)} ${row.deviation.unit}`, 'number'],
  ['In u', row => fixed(row.score, 1), 'number'],
  ['Result', row => [tag(row.ok ? 'pass' : 'fail'), ...row.simulated ? [' ', tag('simulated')] : []]],
  ['', row => el('span', { class: 'actions' }, link('Scan', `scans/${row.id}/report`, true))],
];

function plot({ checks, warningLimit, actionLimit }) {
  if (checks.length === 0) return chart.clear('The rig has not been checked.');
  const inOrder = checks.toReversed();
  const numbers = inOrder.map((check, index) => index + 1);
  const scores = isOk => inOrder.map(check => check.ok === isOk ? check.score : null);
  const x = [0.5, Math.max(checks.length, 5) + 0.5];
  chart.show(x, span([inOrder.map(check => check.score), [-actionLimit, actionLimit]], 0.12), [
    band(x, [[-warningLimit, -warningLimit], [warningLimit, warningLimit]], 'beam', 0.09),
    ...[-actionLimit, actionLimit].map(limit => line(x, [limit, limit], 'bad', true)),
    dots(numbers, scores(true), 'beam'),
    dots(numbers, scores(false), 'bad'),
  ]);
}

/** A scan of a reference that gave no calibration or check is in neither table, and is told of here. */
function news(rig, last) {
  if (['calibration', 'check'].includes(rig.job?.kind)) return [['running', `Scanning ${rig.job.lens}…`]];
  return last?.kind !== 'scan' && last?.state === 'failed' ? [['failed', `The ${last.kind} failed. ${forPage(last.reason)}`]] : [];
}

let rigNow;

const refresh = refresher(async () => {
  const [list, { scans: [last] }] = await Promise.all([get('checks'), get('scans?limit=1')]);
  plot(list);
  drawTable($('checks'), list.checks, columns, '');
  drawRemarks($('rig-news'), news(rigNow, last));
});

export function update(rig, hasChanged) {
  rigNow = rig;
  refresh(hasChanged);
}

onSubmit($('check-form'), ({ hours, ...values }) => submit('checks', 'scan', signed({ ...values, interval: hours && hours * SECONDS_PER_HOUR })));
