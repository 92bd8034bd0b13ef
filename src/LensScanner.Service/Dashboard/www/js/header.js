// What is always in view: the rig's state, STOP, and the notices.

import { post, promptly } from './api.js';
import { $, complain, reporting, showState, write } from './dom.js';
import { day } from './format.js';

async function stop() {
  try {
    update(await promptly('rig/stop', 'POST'));
    complain('');
  } catch (error) {
    complain(`The stop was not confirmed: ${error.message} Use the rig's own switch.`);
  }
}

function holdText({ kind, reason, job }) {
  if (kind === 'check') return `${reason} The other jobs wait until a check passes, or you resume the rig.`;
  return `${reason} Nothing moves until you resume it${job ? `; job ${job} then goes on` : ''}.`;
}

function showCalibration(calibration) {
  if (!calibration) showState($('calibration'), 'uncalibrated', 'not calibrated');
  else if (calibration.expired) showState($('calibration'), 'expired', `calibration expired ${calibration.expires.slice(0, 10)}`);
  else showState($('calibration'), 'current', `calibrated ${day(calibration.created)}`);
}

export function update(rig) {
  document.title = `${rig.simulated ? 'SIMULATED · ' : ''}${rig.state} · LensScanner`;
  document.body.classList.remove('offline');
  write($('rig-name'), rig.name);
  showState($('rig-state'), rig.state);
  $('offline').hidden = true;
  $('simulated').hidden = !rig.simulated;
  $('unsafe').hidden = rig.unsafe.length === 0;
  write($('unsafe'), `${rig.unsafe.join(' ')} Keep clear, and use the rig's own switch. STOP tries again.`);
  $('hold').hidden = !rig.hold;
  write($('hold-reason'), rig.hold && holdText(rig.hold));
  showCalibration(rig.calibration);
}

export function showNoRig(isLocked) {
  const state = isLocked ? 'locked' : 'offline';
  document.title = `${state} · LensScanner`;
  document.body.classList.add('offline');
  showState($('rig-state'), state);
  $('offline').hidden = isLocked;
}

$('stop').addEventListener('click', stop);
addEventListener('keydown', event => event.key === 'Escape' && !event.repeat && stop(), { capture: true });
$('resume-rig').addEventListener('click', reporting(async () => update(await post('rig/resume'))));
$('dismiss').addEventListener('click', () => complain(''));
