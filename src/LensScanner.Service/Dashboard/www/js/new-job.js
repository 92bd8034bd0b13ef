// The forms that queue a scan or a recording.

import { post } from './api.js';
import { $, onSubmit, write } from './dom.js';
import { follow } from './viewer.js';

let rig;

export function chooseMode(mode) {
  $('mode').querySelector(`[value="${mode}"]`).checked = true;
  document.querySelectorAll('[data-mode]').forEach(panel => { panel.hidden = panel.dataset.mode !== mode; });
}

export async function submit(path, kind, values) {
  // Jobs wait while the laser is on for alignment, and whoever starts one has finished aligning.
  if (rig?.laserOffIn != null) await post('rig/laser', { on: false });
  const job = await post(path, values);
  follow(rig?.job ?? { kind, id: job.id });
}

export function update(now) {
  rig = now;
  for (const form of [$('scan-form'), $('certify-begin')]) {
    ['from', 'to', 'points'].forEach(name => { form[name].placeholder = Number(rig.plan[name].toFixed(3)); });
  }
  if ($('scan-form').targetU.value) $('scan-form').points.placeholder = 'as needed';
  const verb = ['idle', 'aligning'].includes(rig.state) ? 'Start' : 'Queue';
  document.querySelectorAll('[data-noun]').forEach(button => write(button, `${verb} ${button.dataset.noun}`));
}

$('mode').addEventListener('change', event => chooseMode(event.target.value));
chooseMode($('mode').querySelector(':checked').value);
onSubmit($('scan-form'), values => submit('scans', 'scan', values));
onSubmit($('monitor-form'), values => submit('monitors', 'monitor', values));
