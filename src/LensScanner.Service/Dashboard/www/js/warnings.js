// The service's warnings as the page shows them: a short heading, which opens for the whole of it.

import { el } from './dom.js';
import { inWords } from './format.js';

const headings = {
  'accepted': 'Accepted in spite of its warnings',
  'assumed': 'Not stated, so assumed',
  'back-face': 'The two reflections overlap',
  'back-face-assumed': 'No back reflection was found',
  'back-scatter': "The back's points scatter too much",
  'calibration-changed': 'The rig has changed',
  'calibration-expired': 'The calibration had expired',
  'certificate-in-doubt': 'Its scan is now in doubt',
  'drift': 'The bench drifted',
  'flat': 'Indistinguishable from flat',
  'front-assumed': 'Which face is the front was assumed',
  'front-open': 'Either reflection may be the front',
  'glass-mismatch': 'The glass does not match',
  'no-result': 'No result',
  'not-symmetric': 'The surface is not symmetric',
  'off-axis': 'The scan misses the vertex',
  'one-sided': 'The points lie on one side',
  'outlier': 'Some points are outliers',
  'richer-model': 'Another model fits better',
  'scatter': 'The points scatter too much',
  'suspect': 'The rig may have been wrong',
  'temperature': 'The temperature is in doubt',
  'trend': 'The residuals show a trend',
  'unaccepted': 'Needs to be accepted',
  'unsafe': 'The rig was not confirmed safe',
};

/** These stand with nearly every run, or are shown another way. */
const routine = ['assumed', 'simulated', 'incomplete', 'flat', 'back-face-assumed'];

/** The service names the terminal's options, and the page has a field for each. */
const fields = [
  [/--back-face (\w+)/g, 'Back face “$1”'],
  [/--model (\w+)/g, 'Model “$1”'],
  [/--u-vertex-shift/g, 'the vertex shift’s u'],
  [/--conic/g, '“Conic constant”'],
  [/--add\b/g, '“Add to the current calibration”'],
  [/--at\b/g, '“Beam at”'],
];

export const forPage = text => fields.reduce((words, [option, field]) => words.replace(option, field), text);

const headingOf = code => Object.hasOwn(headings, code) ? headings[code] : inWords(code.replaceAll('-', ' '));

const kindOf = ({ code }) => ['uncertainty-assumed', 'wavelength-assumed'].includes(code) ? 'assumed' : code;

/** One entry for each kind of warning, with all its messages. */
export const byKind = warnings => [...new Set(warnings.map(kindOf))]
  .map(code => ({ code, messages: warnings.filter(warning => kindOf(warning) === code).map(warning => warning.message) }));

export const disclosure = ({ code, messages }) =>
  el('details', {}, el('summary', {}, headingOf(code)), ...messages.map(message => el('p', {}, forPage(message))));

export const notable = warnings => byKind(warnings).filter(({ code }) => !routine.includes(code));
