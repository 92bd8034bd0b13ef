// The issued certificates, and the form that certifies a stored scan or corrects a certificate.

import { get, post, refresher } from './api.js';
import { $, drawTable, el, link, onSubmit, reporting, tag, write } from './dom.js';
import { moment } from './format.js';
import { disclosure } from './warnings.js';

// Certificates issued from the terminal change nothing that the service announces.
const REFRESH_MS = 10000;

const list = $('history-certificates');
const text = (words, name, more = {}) => el('label', {}, `${words} `, el('input', { name, maxlength: 500, autocomplete: 'off', ...more }));
const number = (words, unit, name, min) => el('label', {}, `${words} `, el('i', {}, unit), el('input', { name, type: 'number', step: 'any', min }));
const heading = el('p', { id: 'certificate-form-heading', class: 'instruction wide' });
const submit = el('button', { class: 'primary' });
const form = el('form', { id: 'certificate-form', class: 'fields', 'aria-labelledby': heading.id, hidden: '' },
  heading,
  text('Maker and serial number', 'item'), text('Customer', 'customer'),
  number('Nominal R', 'mm', 'nominal'), number('Tolerance ±', 'mm', 'tolerance', 0),
  text('Ambient conditions, if not logged', 'conditions'), text('Reason for the correction, for the customer', 'reason', { required: '' }),
  el('p', { class: 'error wide', role: 'alert' }),
  submit, el('button', { type: 'button', click: () => close() }, 'Cancel'));
const news = el('div', { id: 'certificate-news', role: 'status', tabindex: -1 });
const field = name => form.elements.namedItem(name);

/** Where the open form is sent, and what opened it. */
let path = null;
let opener = null;
let refreshed = 0;

function enable(input, isEnabled) {
  input.disabled = !isEnabled;
  input.parentElement.hidden = !isEnabled;
}

function open({ to, title, action, values, hasLimits, isCorrection }) {
  path = to;
  opener = document.activeElement;
  news.replaceChildren();
  write(heading, title);
  write(submit, action);
  write(form.querySelector('.error'), '');
  for (const input of form.querySelectorAll('input')) input.value = values[input.name] ?? '';
  enable(field('nominal'), hasLimits);
  enable(field('tolerance'), hasLimits);
  enable(field('reason'), isCorrection);
  form.hidden = false;
  form.scrollIntoView({ block: 'center' });
  field('item').focus({ preventScroll: true });
}

function close() {
  form.hidden = true;
  opener?.focus();
}

async function openCorrection(row) {
  const record = await get(`certificates/${row.number}`);
  open({
    to: `certificates/${row.number}/corrections`,
    title: `Correct certificate ${row.number}. A new certificate takes its place, and states what changed and why.`,
    action: 'Issue the correction',
    values: { item: record.order.item, customer: record.customer, conditions: record.order.conditions, ...row.limits },
    hasLimits: row.limits != null,
    isCorrection: true,
  });
}

/** For a row of a completed scan. */
export const certifyButton = scan => el('button', {
  type: 'button',
  'data-key': `certify ${scan.id}`,
  'aria-label': `Certify ${scan.id}`,
  click: () => open({
    to: `scans/${encodeURIComponent(scan.id)}/certificate`,
    title: `Certify scan ${scan.id}${scan.lens ? ` of ${scan.lens}` : ''}. Once issued, a certificate can only be replaced.`,
    action: 'Issue the certificate',
    values: { nominal: scan.plan.nominal, tolerance: scan.plan.tolerance },
    hasLimits: true,
    isCorrection: false,
  }),
}, 'Certify');

/** The verdict is not shown once the certificate has been replaced, or its scan put in doubt. */
function standing(row) {
  const simulated = row.simulated ? [' ', tag('simulated')] : [];
  if (row.replacedBy) return [tag('replaced'), ` by ${row.replacedBy}`, ...simulated];
  if (row.doubt) return [disclosure({ code: 'certificate-in-doubt', messages: [row.doubt] }), ...simulated];
  return [tag(row.intact ? row.verdict : 'fault'), ...simulated];
}

function actions(row) {
  const correct = { type: 'button', 'data-key': `correct ${row.number}`, 'aria-label': `Correct ${row.number}`, click: reporting(() => openCorrection(row)) };
  return !row.intact ? '' : el('span', { class: 'actions' },
    row.replacedBy ? null : el('button', correct, 'Correct'),
    link('Open', `certificates/${row.number}/page`, true),
    link('XML', `certificates/${row.number}/xml`));
}

const columns = [
  ['Number', row => row.number],
  ['Issued', row => row.issued && moment(row.issued)],
  ['Item', row => [row.item ?? row.problem, row.replaces ? el('p', { class: 'hint' }, `Replaces ${row.replaces}`) : null], 'text'],
  ['Verdict', standing, 'text'],
  ['Actions', actions],
];

const refresh = refresher(async () => {
  refreshed = Date.now();
  const { certificates } = await get('certificates');
  certificates.reverse();
  drawTable(list, certificates, columns, 'None has been issued.');
  list.querySelectorAll('tbody tr').forEach((row, n) => { row.dataset.number = certificates[n].number; });
});

export const update = (rig, hasChanged) => refresh(hasChanged || Date.now() - refreshed > REFRESH_MS);

list.before(form, news);
onSubmit(form, async values => {
  const issued = await post(path, values);
  const gaps = issued.warnings.filter(warning => warning.code === 'certificate-incomplete');
  form.hidden = true;
  news.replaceChildren(
    el('p', {}, `Certificate ${issued.number} has been issued${issued.replaces ? `, and replaces ${issued.replaces}` : ''}.`),
    ...gaps.map(warning => el('p', { class: 'hint caution' }, warning.message)));
  news.focus();
  await refresh();
});
