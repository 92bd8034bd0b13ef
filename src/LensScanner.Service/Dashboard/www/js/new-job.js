// The forms that queue a scan or a recording.

import { post } from './api.js';
import { $, onSubmit, write } from './dom.js';
import { signed } from './operator.js';
import { follow } from './viewer.js';

let rig;

export function chooseMode(mode) {
  $('mode').querySelector(`[value="${mode}"]`).checked = true;
  document.querySelectorAll('[data-mode]').forEach(panel => { panel.hidden = panel.dataset.mode !== mode; });
}

/** Jobs wait while the laser is on for alignment, and whoever starts one has finished aligning. */
export async function endAligning() {
  if (rig?.laserOffIn != null) await post('rig/laser', { on: false });
}

export async function submit(path, kind, values) {
  await endAligning();
  const job = await post(path, values);
  follow(rig?.job ?? { kind, id: job.id });
}

/** Zemax saves its files in UTF-16, or in an 8-bit code page in which only the lens's name is not ASCII. */
async function designText() {
  const [file] = $('design-file').files;
  if (!file) return undefined;
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder(bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : 'utf-8').decode(bytes);
}

export function update(now) {
  rig = now;
  for (const form of [$('scan-form'), $('certify-begin')]) {
    form.points.placeholder = rig.plan.points;
    ['from', 'to'].forEach(name => { form[name].placeholder = 'find the edge'; });
  }
  if ($('scan-form').targetU.value) $('scan-form').points.placeholder = 'as needed';
  const verb = ['idle', 'aligning'].includes(rig.state) ? 'Start' : 'Queue';
  document.querySelectorAll('[data-noun]').forEach(button => write(button, `${verb} ${button.dataset.noun}`));
}

$('mode').addEventListener('change', event => chooseMode(event.target.value));
chooseMode($('mode').querySelector(':checked').value);
onSubmit($('scan-form'), async ({ turned, ...values }) => submit('scans', 'scan', signed({ ...values, design: await designText(), turned: Boolean(turned) })));
onSubmit($('monitor-form'), values => submit('monitors', 'monitor', values));
