// Calibrating the rig, and the calibrations that it has had.

import { get, post, refresher } from './api.js';
import { $, drawTable, el, link, onSubmit, tag, write } from './dom.js';
import { inWords, moment, pair, referenceText } from './format.js';
import { submit } from './new-job.js';
import { signed } from './operator.js';
import { disclosure, forPage, notable } from './warnings.js';

const form = $('calibration-change');

let chosen;

function open(calibration) {
  chosen = calibration;
  form.reset();
  form.expires.value = calibration.expires?.slice(0, 10) ?? '';
  write($('calibration-title'), calibration.id);
  write(form.querySelector('.error'), '');
  form.hidden = false;
  form.expires.focus();
}

const amount = quantity => `${pair(quantity)} ${quantity.unit}`.trim();

const findings = calibration => [
  el('details', {}, el('summary', {}, 'What it found'),
    calibration.terms.map(({ name, value, change }) => el('p', {}, `${inWords(name)}: ${amount(value)}${change ? `; changed by ${amount(change)}` : ''}`)),
    calibration.advice && el('p', {}, forPage(calibration.advice))),
  ...notable(calibration.warnings).map(disclosure),
  calibration.withdrawal && el('p', { class: 'hint' }, `Withdrawn: ${calibration.withdrawal.text}`),
];

const columns = [
  ['Id', row => row.id],
  ['Time', row => moment(row.created)],
  ['References', row => row.references.map(referenceText).join('; '), 'text'],
  ['Standing', row => [tag(row.standing), ...row.simulated ? [' ', tag('simulated')] : []]],
  ['Last day', row => row.expires?.slice(0, 10) ?? ''],
  ['Findings', findings, 'text remarks-cell'],
  ['', row => el('span', { class: 'actions' }, link('Scan', `scans/${row.run}/report`, true), row.withdrawal ? null
    : el('button', { type: 'button', 'data-key': row.id, 'aria-label': `Change ${row.id}`, click: () => open(row) }, 'Change'))],
];

const refresh = refresher(async () => {
  const { calibrations } = await get('calibrations');
  drawTable($('calibrations'), calibrations, columns, 'The rig has not been calibrated, so its scale comes only from the rig file.');
});

export const update = (rig, hasChanged) => refresh(hasChanged);

onSubmit($('calibrate-form'), values => submit('calibrations', 'scan', signed(values)));
onSubmit(form, async ({ expires, text }, button) => {
  await post(`calibrations/${chosen.id}/${button.name}`, button.name === 'withdraw' ? signed({ text: text ?? '' }) : { expires });
  form.hidden = true;
  refresh();
});
$('calibration-close').addEventListener('click', () => { form.hidden = true; });
