// Jogging, and the laser on for alignment.

import { post } from './api.js';
import { $, draw, el, onSubmit, write } from './dom.js';
import { inWords } from './format.js';

const form = $('align');

export function update(rig) {
  const axes = rig.devices.filter(device => 'min' in device).map(device => device.role);
  draw(form.axis, axes, () => axes.map(role => el('option', { value: role }, inWords(role))));

  const isOn = rig.laserOffIn != null;
  const hasSwitch = rig.devices.some(device => device.role === 'laser');
  form.laser.ariaPressed = String(isOn);
  write(form.laser, isOn ? `Off in ${Math.ceil(rig.laserOffIn)} s` : hasSwitch ? 'Laser on' : 'Watch spot');

  const obstacle = rig.hold ? 'the rig is stopped' : rig.job ? 'a job has the rig' : '';
  write($('align-note'), obstacle);
  form.querySelectorAll('button').forEach(button => { button.disabled = Boolean(obstacle); });
}

onSubmit(form, ({ axis, step }, button) => button.name === 'laser'
  ? post('rig/laser', { on: button.ariaPressed !== 'true' })
  : post('rig/jog', { axis, ...{ down: { by: -step }, zero: { to: 0 }, up: { by: +step } }[button.name] }));
