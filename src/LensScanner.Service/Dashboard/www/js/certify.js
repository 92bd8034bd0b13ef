// The guided certification. The service keeps its step, so it outlasts a reload and shows the same on every screen.

import { get, post, refresher } from './api.js';
import { $, draw, el, link, onSecondPress, onSubmit, tag, write } from './dom.js';
import { isFlat, pair } from './format.js';
import { chooseMode, submit } from './new-job.js';
import { follow } from './viewer.js';

const STEPS = ['front', 'turn', 'back', 'details', 'issued'];
const details = $('certify-details');

let current = null;
let isAssessed = false;

// From the screen to the vertex of a lens that has no seat.
let distance = null;

// Nobody is asked to reach into a rig that may still be live.
let isSafe = true;

const path = action => `certifications/${current.id}/${action}`;
const isOpen = job => STEPS.slice(0, -1).includes(job?.step);

const placeText = (seat, vertex) => seat === 'none' ? `with its vertex ${vertex} mm from the screen` : 'resting on the seat';

function faceText(name, face) {
  const shape = radius => isFlat(radius) ? 'flat' : `${radius.value > 0 ? 'convex' : 'concave'}, R = ${pair(radius)}\u00a0mm`;
  return face && `${name}: ${face.state === 'completed' && face.radius ? shape(face.radius) : `${face.state}. ${face.reason ?? ''}`}`;
}

function news(job, simulatedLens) {
  const certificate = job?.certificate && `certificates/${job.certificate}`;
  const faces = isOpen(job) || job?.step === 'failed' ? [faceText('Front', job.front), faceText('Back', job.back)] : [];
  return [
    isOpen(job) && job.lens ? el('b', {}, job.lens) : null,
    certificate && el('p', {}, `Certificate ${job.certificate} has been issued.`),
    certificate && el('span', { class: 'actions' }, link('Open', `${certificate}/page`, true), link('XML', `${certificate}/xml`)),
    ...[...faces, simulatedLens].filter(Boolean).map(text => el('p', { class: 'hint' }, text)),
  ];
}

function showAssessment(result) {
  const lens = result?.lenses[0];
  isAssessed = Boolean(lens);
  write(details.querySelector('button'), isAssessed ? 'Issue the certificate' : 'Calculate the power');
  $('assessment').replaceChildren(...lens ? [
    el('p', { class: 'power' }, `${pair(lens.power)} ${lens.power.unit} `, tag(lens.verdict)),
    el('p', { class: 'hint' }, lens.explanation),
    ...lens.index ? [el('p', { class: 'hint' }, `Index at the laser's wavelength, as measured: ${pair(lens.index)}`)] : [],
    ...result.warnings.map(warning => el('p', { class: 'hint caution' }, warning.message)),
  ] : []);
}

const refresh = refresher(async () => {
  const { latest, glasses, simulatedLens, seat } = await get('certifications');
  const hasMovedOn = latest?.step !== current?.step || latest?.id !== current?.id;
  const hadFocus = $('certify').contains(document.activeElement) || document.activeElement === document.body;
  current = latest;
  const reached = STEPS.indexOf(latest?.step);
  [...$('steps').children].forEach((item, n) => {
    item.hidden = isOpen(latest) && latest.oneScan && ['turn', 'back'].includes(STEPS[n]);
    item.classList.toggle('done', n < reached || latest?.step === 'issued');
    item.ariaCurrent = n === Math.max(reached, 0) && latest?.step !== 'issued' ? 'step' : null;
  });
  draw($('certify-news'), [latest?.id, latest?.step, latest?.front.state, latest?.back?.state], () => news(latest, simulatedLens));
  for (const choice of [details.glass, $('scan-form').glass]) {
    draw(choice, glasses, () => [el('option', { value: '' }, 'by its index'), ...glasses.map(name => el('option', {}, name))]);
  }
  details.index.placeholder = latest?.oneScan ? 'at the laser' : 'measure it';
  $('certify-begin').querySelectorAll('[data-seat]').forEach(field => { field.hidden = field.dataset.seat !== seat; });
  write($('front-place'), placeText(seat, distance));
  write($('back-place'), placeText(seat, latest?.backDistance));
  $('certify-begin').hidden = isOpen(latest);
  $('certify-cancel').hidden = !isOpen(latest);
  $('certify-turn').hidden = latest?.step !== 'turn' || !isSafe;
  details.hidden = latest?.step !== 'details';
  if (hasMovedOn && isOpen(latest)) {
    chooseMode('certify');
    showAssessment(null);

    // Only a field takes the focus: a stray Enter must never set the stage moving while a hand is at the lens.
    if (hadFocus && !details.hidden) details.thickness.focus();
  }
});

export function update(rig, hasChanged) {
  isSafe = rig.unsafe.length === 0;
  distance = rig.distance;
  refresh(hasChanged || isOpen(current));
}

onSubmit($('certify-begin'), ({ way, seatedT: thickness, seatedUT: uThickness, ...values }) => {
  details.thickness.value = thickness ?? '';
  details.uThickness.value = uThickness ?? '';
  return submit('certifications', 'scan', { ...values, thickness, uThickness, oneScan: way === 'one' });
});
onSubmit($('certify-turn'), async () => {
  await post('rig/laser', { on: false });
  follow((await post(path('back'))).back);
});

// A certificate cannot be changed, so the power is shown first, and any edit asks for that again.
details.addEventListener('input', () => {
  details.index.disabled = details.glass.value !== '';
  showAssessment(null);
});
onSubmit(details, async values => {
  if (!isAssessed) return showAssessment(await post(path('assess'), values));
  await post(path('issue'), values);
  details.reset();
  details.index.disabled = false;
});
onSecondPress($('certify-cancel'), () => post(path('cancel')));
