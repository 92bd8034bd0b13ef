// A recording of R(t): its last seconds while it runs, and the whole of it afterwards.

import { get, pathOf } from './api.js';
import { Chart, band, edges, line, span } from './chart.js';
import { $ } from './dom.js';
import { NOTHING, fixed } from './format.js';

const WINDOW_SECONDS = 120;
const MOST_SHOWN = 4000;
const charts = { radius: new Chart($('plot-radius')), curvature: new Chart($('plot-curvature')) };

let recent = { id: null, samples: [] };

async function latestSamples(job, count) {
  const after = Math.max(recent.id === job.id ? recent.samples.at(-1)?.index ?? -1 : -1, count - 1 - MOST_SHOWN);
  const news = await get(`${pathOf(job)}/samples?after=${after}&limit=${MOST_SHOWN}`);

  // Samples that were skipped must not be bridged by a line.
  const samples = recent.id === job.id && recent.samples.at(-1)?.index === after ? recent.samples.concat(news) : news;
  recent = { id: job.id, samples: samples.filter(sample => sample.t >= samples.at(-1).t - WINDOW_SECONDS).slice(-MOST_SHOWN) };
  return recent.samples;
}

function plot(samples, key, scale, whenEmpty) {
  const t = samples.map(sample => sample.t);
  const y = samples.map(sample => sample[key] && scale * sample[key].value);
  const limits = edges(y, samples.map(sample => scale * sample[key]?.U));
  if (y.every(value => value == null)) charts[key].clear(whenEmpty);
  else charts[key].show(span([t], 0.005), span(limits), [band(t, limits, 'beam'), line(t, y, key === 'radius' ? 'beam' : 'fit')]);
}

export async function load(job) {
  let recording = await get(`${pathOf(job)}/state`);
  const isRunning = recording.state === 'running';
  recording = isRunning ? recording : await get(pathOf(job));
  const samples = isRunning ? await latestSamples(job, recording.sampleCount) : recording.samples;
  const [first, last] = [samples[0], samples.at(-1)];
  const rate = isRunning ? (last?.index - first?.index) / (last?.t - first?.t) : recording.rate;
  const { radius, curvature } = isRunning ? last ?? {} : recording;
  return {
    job: recording,
    radius,
    curvature,
    hasData: recording.sampleCount > 0,
    progress: recording.plan.seconds && last ? last.t / recording.plan.seconds : 0,
    words: recording.plan.seconds == null && recording.started ? { cancel: 'Finish' } : {},
    facts: [
      ['Time, s', `${fixed(last?.t, 1)}${recording.plan.seconds ? ` / ${recording.plan.seconds}` : ''}`],
      ['Samples', `${recording.sampleCount}`],
      ['Rate, 1/s', rate > 0 ? fixed(rate, rate < 10 ? 2 : 0) : NOTHING],
      ['Beam at h, mm', fixed(recording.alignment?.h, 2)],
      ['Random u(R), mm', (radius && samples.findLast(sample => sample.radius))?.radius.uRandom?.toPrecision(2) ?? NOTHING],
      ...isRunning && last?.gap ? [['No reading', last.gap]] : [],
    ],
    plot() {
      plot(samples, 'radius', 1, samples.length ? 'No radius: flat, or no spot.' : isRunning ? 'Finding the lens’s axis…' : 'No samples.');
      plot(samples, 'curvature', 1000, '');
    },
  };
}
