// From points captured against a reference to the model that gives the flow.

import { get, post, refresher, remove } from './api.js';
import { Chart, bars, dots, line, span } from './chart.js';
import { $, draw, drawRemarks, drawTable, el, link, onSecondPress, onSubmit, tag, write } from './dom.js';
import { NOTHING, fixed, moment } from './format.js';

// Points captured from another screen change nothing that the service announces.
const REFRESH_MS = 5000;

const complaint = () => el('p', { class: 'error wide', role: 'alert' });

$('captures').parentElement.classList.add('wide');
$('flow-panels').append(el('div', { class: 'card wide' },
  el('h2', {}, 'New model'),
  el('div', { class: 'column' },
    el('form', { id: 'flow-fit', class: 'fields' },
      el('p', { class: 'hint' }, 'Adjusting corrects the present model for this unit, and keeps what it knows of temperature and pressure. Six points are enough.'),
      el('label', {}, 'For a new fit: u of the reference meter ', el('i', {}, '%'), el('input', { name: 'uReference', type: 'number', step: 'any', min: 0, max: 100 })),
      el('button', { name: 'adjust', class: 'primary' }, 'Adjust the model'),
      el('button', { name: 'fit' }, 'Fit a new model'),
      complaint()),
    el('div', { id: 'flow-result', class: 'column', hidden: '' },
      el('p', { id: 'flow-fit-description', role: 'status' }),
      el('ul', { id: 'flow-fit-remarks', class: 'remarks' }),
      el('figure', {},
        el('figcaption', {}, 'Reference minus model against Q, with ± U ', el('i', {}, '%, m³/s')),
        el('div', { id: 'plot-flow-residuals', class: 'plot tall', role: 'img', 'aria-label': 'The residuals, which the table of points lists too' })),
      el('form', { id: 'flow-use', class: 'fields' },
        el('button', { class: 'primary' }, 'Put this model to use'),
        el('a', { id: 'flow-fit-report', class: 'button', target: '_blank' }, 'Report'),
        complaint())))));
$('sensors').parentElement.after(el('div', { class: 'card' },
  el('h2', {}, 'Model in use'),
  el('div', { id: 'flow-model', class: 'column' }),
  el('button', { id: 'flow-revert', class: 'quiet', type: 'button', hidden: '' }, 'Go back to the rig file’s model')));

const chart = new Chart($('plot-flow-residuals'));
const form = $('flow-fit');

let fit = null;
let refreshed = 0;

/** In per cent of the reference, which means nothing at no flow. */
const percent = (value, residual) => value == null || residual.reference === 0 ? null : 100 * value / Math.abs(residual.reference);

const rangeText = ({ name, min, max, unit }) => `${name} ${Number(min.toPrecision(4))} to ${Number(max.toPrecision(4))} ${unit}`;

const note = (words, state, title) => el('span', { class: 'tag', 'data-state': state, title }, words);

function removeButton(point) {
  const button = el('button', { type: 'button', 'data-key': `point ${point.id}`, 'aria-label': `Remove point ${point.id}` }, 'Remove');
  onSecondPress(button, () => remove(`flow/captures/${point.id}`).then(() => refresh()));

  // Held to the right, so that it is still under the pointer when it asks for the second press.
  return el('span', { class: 'actions' }, button);
}

function drawPoints(captures) {
  const names = [...new Set(captures.flatMap(point => point.readings.map(reading => reading.name)))];
  const rows = captures.map(point => ({ ...point, fitted: fit?.residuals.find(residual => residual.point === point.id) })).reverse();
  const residualText = ({ fitted }) => fitted ? fixed(percent(fitted.residual, fitted), 2) : NOTHING;
  drawTable($('captures'), rows, [
    ['Point', point => point.id],
    ['Q [m³/s]', point => point.reference, 'number'],
    ...names.map(name => [name, point => point.readings.find(reading => reading.name === name)?.mean.toPrecision(5), 'number']),
    ['Residual [%]', residualText, 'number'],
    ['Note', point => [point.fitted?.suspect ? note('suspect', 'fault') : null, ...point.warnings.map(warning => note(warning.code, 'undecided', warning.message))]],
    ['Action', removeButton],
  ], 'Set a flow, enter what the reference meter shows, and capture. Take six or more points, spread over the range.');
}

function plotResiduals() {
  const shown = fit.residuals.filter(one => percent(one.residual, one) != null && one.U != null);
  const x = shown.map(one => one.reference);
  const y = shown.map(one => percent(one.residual, one));
  const limits = [-1, 1].map(sign => shown.map(one => sign * percent(one.U, one)));
  const across = span([x]);
  const dotsWhere = (isSuspect, colour) => dots(x, y.map((value, i) => shown[i].suspect === isSuspect ? value : null), colour);
  chart.show(across, span([y, ...limits], 0.15), [line(across, [0, 0], 'faint', true), bars(x, limits, 'fit'), dotsWhere(false, 'beam'), dotsWhere(true, 'bad')]);
}

function drawFit() {
  $('flow-result').hidden = !fit;
  if (!fit) return;

  write($('flow-fit-description'), fit.description);
  drawRemarks($('flow-fit-remarks'), fit.warnings.map(warning => [warning.code === 'outlier' ? 'fault' : 'undecided', warning.message]));
  $('flow-fit-report').href = `api/flow/fits/${fit.id}/report`;
  plotResiduals();
}

function drawModel(model) {
  const origin = { none: 'None. Only the readings are recorded.', 'rig-file': 'The rig file’s.' }[model.source]
    ?? `${model.description} In use since ${moment(model.since)}.`;
  const ranges = [...model.inputs, ...model.conditions].map(rangeText).join('; ');
  draw($('flow-model'), model, () => [
    el('p', {}, origin, model.synthetic ? [' ', tag('simulated')] : []),
    ranges ? el('p', { class: 'hint' }, `Valid for ${ranges}.`) : null,
    ...model.warnings.map(warning => el('p', { class: 'hint caution' }, warning.message)),
    ranges ? el('p', {}, link('Export the model', 'flow/model/export')) : null,
  ]);
  $('flow-revert').hidden = model.since == null;
  form.adjust.disabled = !model.canAdjust;
}

const refresh = refresher(async () => {
  refreshed = Date.now();
  const [{ captures }, model] = await Promise.all([get('flow/captures'), get('flow/model')]);

  // A fit is shown only while it is of the points that are listed.
  if (fit && String(fit.residuals.map(residual => residual.point)) !== String(captures.map(point => point.id))) fit = null;
  drawPoints(captures);
  drawFit();
  drawModel(model);
});

export const update = isDue => refresh(isDue || Date.now() - refreshed > REFRESH_MS);

onSecondPress($('clear-captures'), () => remove('flow/captures').then(() => refresh()));
onSecondPress($('flow-revert'), () => remove('flow/model').then(() => refresh()));
onSubmit($('capture'), async values => {
  await post('flow/captures', values);
  await refresh();
});
onSubmit(form, async ({ uReference }, button) => {
  fit = null;
  drawFit();
  fit = await post('flow/fits', button.name === 'adjust' ? { method: 'adjust' } : { method: 'fit', uReference });
  await refresh();
});
onSubmit($('flow-use'), async () => {
  await post(`flow/fits/${fit.id}/use`);
  fit = null;
  await refresh();
});
