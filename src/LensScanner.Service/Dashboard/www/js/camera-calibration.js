// Calibrating the camera on the printed target. It fills #camera-calibration, which stays hidden on a rig without a camera.

import { get, picture, post, refresher } from './api.js';
import { $, drawFacts, drawRemarks, el, onSubmit, write } from './dom.js';
import { fixed } from './format.js';

const note = el('span');
const facts = el('dl', { class: 'facts' });
const remarks = el('ul', { class: 'remarks', 'aria-live': 'polite' });
const photo = el('img', { alt: "The camera's picture of the target", hidden: '' });
const button = el('button', { class: 'wide' }, 'Calibrate the camera');
const form = el('form', { class: 'fields' },
  el('p', { class: 'hint wide' }, 'Fix the printed target on the screen, and light it. The laser stays off.'),
  el('label', { class: 'wide' }, 'Pitch of the dots, as measured ', el('i', {}, 'mm'),
    el('input', { name: 'pitch', type: 'number', step: 'any', min: '0', placeholder: '10' })),
  button,
  el('p', { class: 'error wide', role: 'alert' }));

const refresh = refresher(async () => {
  const calibration = await get('rig/camera/calibration').catch(error => {
    if (error.status !== 404) throw error;
  });
  drawFacts(facts, calibration
    ? [
      ['Picture', `${calibration.width} × ${calibration.height}${calibration.simulated ? ', simulated' : ''}`],
      ['Dots', `${calibration.dots} at ${calibration.pitch} mm`],
      ['Residual', `${fixed(calibration.residual, 4)} mm`],
    ]
    : [['Calibration', 'none yet']]);
});

async function showPicture() {
  const blob = await picture('rig/camera').catch(() => null);
  URL.revokeObjectURL(photo.src);
  if (blob) photo.src = URL.createObjectURL(blob);
  photo.hidden = !blob;
}

const remarksOn = ({ file, previous, change, warnings }) => [
  file && ['completed', `Saved in ${file}.${previous ? ` The old one is kept in ${previous}.` : ''}`],
  change && ['completed', `The map has moved by up to ${fixed(change.largestShift, 3)} mm, and its scale has changed by ${fixed(100 * change.scale, 3)} %.`],
  file && ['undecided', "Take the target off. The rig's own calibration no longer applies: scan the reference again."],
  ...warnings.map(warning => ['undecided', warning.message]),
].filter(Boolean);

export function update(rig, hasChanged = true) {
  const card = $('camera-calibration');
  card.hidden = !rig.devices.some(device => device.role === 'detector' && device.driver === 'camera');
  if (card.hidden) return;
  if (!card.contains(form)) card.append(el('h2', {}, 'Camera ', note), facts, form, remarks, photo);

  const obstacle = rig.hold ? 'the rig is stopped' : rig.job ? 'a job has the rig' : '';
  write(note, obstacle);
  button.disabled = Boolean(obstacle);
  refresh(hasChanged);
}

onSubmit(form, async values => {
  drawRemarks(remarks, []);
  try {
    drawRemarks(remarks, remarksOn(await post('rig/camera/calibration', values)));
    refresh();
  } finally {
    // The picture shows why a target was not found.
    await showPicture();
  }
});
