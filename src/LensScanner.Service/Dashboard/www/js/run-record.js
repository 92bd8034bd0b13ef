// The form that adds to a scan's record: a note, an acceptance, or the reason why it is void.

import { pathOf, post } from './api.js';
import { $, el, onSubmit, write } from './dom.js';
import { signed } from './operator.js';

const form = $('record-form');

let scan;
let whenAdded;

function open(row, then) {
  [scan, whenAdded] = [row, then];
  form.reset();
  write($('record-title'), `${row.lens ?? 'Unnamed lens'}, ${row.id}`);
  write(form.querySelector('.error'), '');
  form.accept.hidden = !row.warnings.some(({ code }) => code === 'unaccepted');
  form.void.hidden = row.voided;
  form.hidden = false;
  form.text.focus();
}

/** @param then Called once something has been added. */
export const recordButton = (row, then) =>
  el('button', { type: 'button', 'data-key': `record ${row.id}`, 'aria-label': `Note, accept or void ${row.id}`, click: () => open(row, then) }, 'Note');

onSubmit(form, async ({ text }, button) => {
  await post(`${pathOf(scan)}/${button.name}`, signed({ text }));
  form.hidden = true;
  whenAdded();
});
$('record-close').addEventListener('click', () => { form.hidden = true; });
