// The form that queues a tray from its table.

import { query, upload } from './api.js';
import { $, drawRemarks, onSubmit, write } from './dom.js';
import { showBatch } from './history.js';
import { endAligning } from './new-job.js';
import { signed } from './operator.js';
import { follow } from './viewer.js';

const form = $('tray-form');

let batch;

onSubmit(form, async values => {
  const [file] = form.table.files;
  await endAligning();
  const answer = await upload(`batches?${query(signed({ name: values.batch, file: file.name }))}`, file);
  batch = answer.batch;
  follow(answer.scans[0]);
  form.reset();
  drawRemarks($('tray-remarks'), answer.warnings.map(warning => ['undecided', warning.message]));
  write($('tray-results'), `Results of ${batch}`);
  $('tray-results').hidden = false;
});
$('tray-results').addEventListener('click', () => showBatch(batch));
