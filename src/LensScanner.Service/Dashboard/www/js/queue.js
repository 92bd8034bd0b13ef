// The jobs that have not ended.

import { get, pathOf, post, refresher } from './api.js';
import { $, draw, el, reporting, tag, write } from './dom.js';
import { clock, day, inWords } from './format.js';

const MOST_SHOWN = 100;

/** Pause, resume and cancel, as far as the service allows them now. */
export const commandButtons = (job, words = {}) => job.commands.map(command => el('button', {
  type: 'button',
  'data-key': `${job.id} ${command === 'cancel' ? command : 'pause or resume'}`,
  'aria-label': `${words[command] ?? inWords(command)} ${job.lens ?? job.id}`,
  click: reporting(() => post(`${pathOf(job)}/${command}`)),
}, words[command] ?? inWords(command)));

function detail({ id, state, job }) {
  const due = day(job.due) === day(Date.now()) ? clock(job.due) : day(job.due);
  return job.repeats === 1 ? id
    : `${job.repeat} of ${job.repeats}${state === 'queued' && job.repeat > 1 ? `, at ${due}` : ''}`;
}

const row = job => el('li', {},
  el('p', {}, el('b', { title: job.lens }, job.lens ?? 'Unnamed lens'), tag(job.state, job.reason)),
  el('p', {}, el('span', { class: 'hint' }, detail(job)), el('span', { class: 'actions' }, commandButtons(job))));

const refresh = refresher(async () => {
  const { jobs } = await get('queue');
  write($('queue-count'), jobs.length === 0 ? '' : jobs.length === 1 ? '1 job' : `${jobs.length} jobs`);
  const shown = jobs.slice(0, MOST_SHOWN).map(job => ({ ...job, progress: null }));
  draw($('queue'), shown, () => shown.length ? shown.map(row) : el('li', { class: 'hint' }, 'Nothing is waiting.'));
});

const waits = {
  stopped: 'Held: see the notice at the top.',
  paused: 'The paused job still has the rig: resume or cancel it.',
  aligning: 'Jobs wait while the rig is being aligned.',
};

export function update(rig, hasChanged) {
  write($('queue-waiting'), waits[rig.state]);
  $('queue-waiting').hidden = !waits[rig.state];
  refresh(hasChanged);
}
