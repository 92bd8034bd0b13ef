// A lamp and a line for each device.

import { $, draw, drawRemarks, el } from './dom.js';
import { fixed, inWords } from './format.js';

const valueOf = ({ state, position }) => position != null && state !== 'fault' ? `${fixed(position, 3)} mm` : state;

export function update(rig) {
  const rows = rig.devices.map(device => [device.state, inWords(device.role), valueOf(device), `${device.driver} on ${device.port}`, device.identity]);
  draw($('devices'), rows, () => rows.map(([state, name, value, place, identity]) => el('li', { 'data-state': state, title: identity },
    el('span', { class: 'lamp', role: 'img', 'aria-label': state }), name, el('span', { class: 'value' }, value), el('span', { class: 'hint' }, place))));
  drawRemarks($('problems'), rig.problems.map(problem => ['fault', problem]));
}
