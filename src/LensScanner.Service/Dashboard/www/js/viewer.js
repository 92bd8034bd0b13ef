// The big readout, and the choice of which job it shows: the one on the rig, unless another was picked from the history.

import { get, pathOf, refresher, viewOf } from './api.js';
import { $, draw, drawFacts, drawRemarks, el, link, showState, write } from './dom.js';
import { parts } from './format.js';
import { commandButtons } from './queue.js';
import { byKind, disclosure, forPage } from './warnings.js';
import * as monitor from './monitor-view.js';
import * as scan from './scan-view.js';

const views = { scan, monitor };

let shown = null;
let isPinned = false;
let isLive = false;
let onRig = null;

export function follow(job, pin = false) {
  [shown, isPinned] = [{ kind: job.kind, id: job.id }, pin];
  refresh();
}

function showReading(radius, curvature) {
  const quantity = radius ?? (curvature && { value: 1000 * curvature.value, U: 1000 * curvature.U });
  const [value, u] = quantity ? parts(quantity) : ['––.–––', ''];
  const isCurvature = !radius && curvature;
  write($('radius-symbol'), isCurvature ? '1/R' : 'R');
  write($('radius-value'), value);
  $('radius-value').classList.toggle('blank', !quantity);
  write($('radius-u'), u);
  write($('radius-unit'), isCurvature ? '1/m' : 'mm');
}

function showActions(job, hasData, words) {
  const elsewhere = onRig && onRig.id !== job.id ? { kind: onRig.kind, id: onRig.id } : null;
  draw($('job-actions'), [job.id, job.commands, hasData, elsewhere], () => [
    elsewhere && el('button', { type: 'button', class: 'primary', click: () => follow(elsewhere) }, 'Back to live'),
    ...commandButtons(job, words),
    ...hasData ? [link('Report', `${pathOf(job)}/report`, true), link('CSV', `${pathOf(job)}/export`)] : [],
  ]);
}

function remarksOn(job) {
  const isJudged = job.verdict && job.plan.tolerance != null;
  return [
    job.suspended && ['suspended', job.suspended],
    job.reason && [job.state, job.reason],
    isJudged && [job.verdict, job.explanation],
    job.simulated && $('simulated').hidden && ['simulated', 'SIMULATED: this was made on a simulated rig, and no real lens was measured.'],

    // Half a scan always draws warnings, such as that it is one-sided, which its other half will answer.
    ...byKind(isLive ? [] : job.warnings ?? []).filter(({ code }) => !['simulated', 'incomplete'].includes(code)).map(warning => ['undecided', warning]),
  ].filter(Boolean);
}

/** A scan can start and end between two looks at the rig, as it does while this page is hidden. */
async function laterScanThan(job) {
  const hasEnded = one => ['completed', 'failed', 'cancelled'].includes(one.state);
  if (isPinned || onRig || viewOf(job) !== 'scan' || !hasEnded(job)) return null;
  const { scans } = await get('scans?limit=20');
  const newest = scans.find(one => one.id === job.id || (hasEnded(one) && (one.points > 0 || one.state === 'failed')));
  return newest && newest.id !== job.id && Date.parse(newest.time) >= Date.parse(job.time) ? newest : null;
}

const refresh = refresher(async () => {
  if (!shown) {
    const [{ jobs }, { scans }] = await Promise.all([get('queue'), get('scans?limit=20')]);
    const last = scans.find(one => one.points > 0);
    shown ??= jobs.find(one => one.job.started) ?? (last && { kind: 'scan', id: last.id });
    if (!shown) return;
  }
  const asked = shown;
  const view = await views[viewOf(asked)].load(asked).catch(error => {
    if (error.status === 404) shown = null;
    throw error;
  });
  if (asked !== shown) return;

  const job = { ...view.job, kind: asked.kind };
  isLive = ['running', 'queued'].includes(job.state);
  Object.keys(views).forEach(kind => { $(`${kind}-plots`).hidden = kind !== viewOf(job); });
  write($('job-lens'), job.lens ?? 'Unnamed lens');
  write($('job-id'), job.id);
  showState($('job-state'), job.suspended ? 'suspended' : job.state);
  showState($('verdict'), job.voided ? 'voided' : job.plan?.tolerance != null ? job.verdict : null);
  showReading(view.radius, view.curvature);
  showActions(job, view.hasData, view.words);
  drawFacts($('facts'), view.facts);
  drawRemarks($('remarks'), remarksOn(job), what => what.code ? disclosure(what) : forPage(what));
  $('progress').value = job.state === 'completed' ? 1 : job.progress ?? view.progress;
  view.plot();

  const later = await laterScanThan(job);
  if (later && asked === shown) follow(later);
});

export function update(rig, hasChanged) {
  onRig = rig.job;
  if (onRig && !isPinned && onRig.id !== shown?.id) shown = { kind: onRig.kind, id: onRig.id };
  refresh(hasChanged || isLive);
}
