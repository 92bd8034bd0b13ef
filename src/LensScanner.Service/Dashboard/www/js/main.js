// Asks for the rig's state a few times a second, and hands it to each part of the page.
// Asking, and not a stream, leaves the browser's few connections free for STOP however many tabs are open.

import { promptly, signIn } from './api.js';
import { $, onSubmit } from './dom.js';
import * as align from './align.js';
import * as calibrations from './calibrations.js';
import * as cameraCalibration from './camera-calibration.js';
import * as certificates from './certificates.js';
import * as certify from './certify.js';
import * as checks from './checks.js';
import * as devices from './devices.js';
import * as flow from './flow.js';
import * as header from './header.js';
import * as history from './history.js';
import * as newJob from './new-job.js';
import * as queue from './queue.js';
import * as spot from './spot.js';
import * as viewer from './viewer.js';
import './tray.js';

const TICK_MS = 250;
const pages = {
  measure: [viewer, certify, queue, spot, align, devices],
  history: [history, certificates],
  rig: [calibrations, checks, cameraCalibration],
  flow: [flow],
};

let page;
let revision = null;

function openPage() {
  page = Object.hasOwn(pages, location.hash.slice(1)) ? location.hash.slice(1) : 'measure';
  for (const name of Object.keys(pages)) {
    $(`page-${name}`).hidden = name !== page;
    document.querySelector(`nav a[href="#${name}"]`).ariaCurrent = name === page ? 'page' : null;
  }
  revision = null;
}

function lock(isLocked) {
  const isNew = isLocked && $('sign-in').hidden;
  $('sign-in').hidden = !isLocked;
  document.body.classList.toggle('locked', isLocked);
  if (isNew) $('sign-in').token.focus();
}

async function tick() {
  let rig;
  try {
    rig = await promptly('rig');
  } catch (error) {
    // Whatever happened meanwhile is fetched afresh on return.
    revision = null;
    lock(error.status === 401);
    header.showNoRig(error.status === 401);
  }
  setTimeout(tick, rig && !document.hidden ? TICK_MS : 4 * TICK_MS);
  if (rig) {
    const hasChanged = rig.revision !== revision;
    revision = rig.revision;
    lock(false);
    [header, newJob, ...pages[page]].forEach(part => part.update(rig, hasChanged));
  }
}

onSubmit($('sign-in'), async ({ token }) => {
  await signIn(token.trim()).catch(error => { throw error.status === 401 ? new Error('That is not the token.') : error; });
  $('sign-in').reset();
});
addEventListener('hashchange', openPage);
openPage();
tick();
