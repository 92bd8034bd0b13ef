// A scan: its points with the fit, its residuals, R ± U on the way, its form, and a section of the lens.

import { get, pathOf } from './api.js';
import { Chart, band, dots, edges, line, span } from './chart.js';
import { $ } from './dom.js';
import { NOTHING, fixed, pair, radiusText } from './format.js';

const [spots, residuals, convergence] = [new Chart($('plot-spots')), new Chart($('plot-residuals')), new Chart($('plot-convergence'), 'count')];
const section = new Chart($('plot-section'));
const form = new Chart($('plot-form'));
const screenColours = ['beam', 'far'];

function plotPoints({ scan, h, b, bFar, curve, residuals: misfits, back }) {
  // The plan is only an outer bound, so a finished scan is drawn as wide as it came out.
  const bounds = scan.state === 'completed' ? [] : [scan.plan.from, scan.plan.to].map(end => end + scan.plan.place);
  const x = span([h, back?.h ?? [], bounds], 0.03);
  const screens = [b, bFar].filter(Boolean);
  if (h.length === 0) spots.clear(scan.state === 'running' ? 'Preparing the rig…' : 'No points.');
  else spots.show(x, span([...screens, back?.b ?? []]), [
    ...curve.b.map(y => line(curve.h, y, 'fit')),
    ...back ? [line(back.curveH, back.curveB, 'fit'), dots(back.h, back.b, 'good')] : [],
    ...screens.map((y, n) => dots(h, y, screenColours[n])),
  ]);
  $('face-key').hidden = !back;

  const reach = Math.max(3.2, ...span([...misfits, back?.residuals ?? []]).map(Math.abs));
  if (misfits.length === 0) residuals.clear('');
  else residuals.show(x, [-reach, reach], [
    band(x, [[-2, -2], [2, 2]], 'beam', 0.09), line(x, [0, 0], 'faint', true), ...misfits.map((y, n) => dots(h, y, screenColours[n])),
    ...back ? [dots(back.h, back.residuals, 'good')] : [],
  ]);
}

function plotSection({ section: lens }) {
  $('section-card').hidden = !lens;
  if (!lens) return;
  const layers = lens.back ? [band(lens.h, [lens.front, lens.back], 'beam', 0.15), line(lens.h, lens.back, 'good')] : [];
  section.showToScale(span([lens.h]), span([lens.front, lens.back ?? []]), [...layers, line(lens.h, lens.front, 'beam')]);
}

function plotForm({ scan }) {
  const profile = scan.form?.profile;
  if (!profile) return form.clear(scan.points > 0 ? 'Too few points.' : '');
  const [h, z] = [profile.map(point => point.h), profile.map(point => point.z)];
  const limits = edges(z, profile.map(point => 2 * point.u));
  const x = span([h], 0.03);
  form.show(x, span(limits), [band(h, limits, 'beam'), line(x, [0, 0], 'faint', true), line(h, z, 'beam')]);
}

function plotConvergence({ scan, convergence: { points, radius, U } }) {
  if (points.length === 0) return convergence.clear(scan.flat ? 'Indistinguishable from flat.' : '');

  // The first few points say so little that their band would flatten the rest.
  const [last, reach] = [radius.at(-1), Math.min(1.1 * Math.max(...U), 6 * U.at(-1))];
  const limits = scan.job?.tolerance == null ? [] : [-1, 1].map(sign => scan.job.nominal + sign * scan.job.tolerance);
  const x = [0, 1.02 * (scan.plan.targetU ? points.at(-1) : scan.plan.points)];
  convergence.show(x, span([[last - reach, last + reach], limits.filter(limit => Math.abs(limit - last) < 3 * reach)]), [
    band(points, edges(radius, U), 'beam'),
    ...limits.map(limit => line(x, [limit, limit], 'bad', true)),
    line(points, radius, 'beam'),
    dots(points.slice(-1), [last], 'ink'),
  ]);
}

export async function load(job) {
  const data = await get(`${pathOf(job)}/plot`);
  const { scan } = data;
  const largest = scan.budget.toSorted((a, b) => b.share - a.share)[0];
  return {
    job: scan,
    radius: scan.flat ? null : scan.radius,
    curvature: scan.curvature,
    hasData: scan.points > 0,
    progress: scan.points / scan.plan.points,
    facts: [
      ['Points', scan.plan.targetU ? `${scan.points}` : `${scan.points} / ${scan.plan.points}`],
      ['Model', scan.model],
      ...scan.power ? [['Back radius, mm', radiusText(scan.backRadius)], ['Power, D', pair(scan.power)]] : [],
      ...scan.design?.radiusDeparture ? [['R − design, mm', pair(scan.design.radiusDeparture)]] : [],
      ...scan.form ? [['Form rms / floor, nm', `${fixed(scan.form.rms.value, 0)} / ${fixed(scan.form.floor.rms, 0)}`]] : [],
      ...scan.conic?.U > 0 ? [['Conic constant', pair(scan.conic)]] : [],
      ...scan.plan.targetU ? [['u(R) / target', `${scan.radius?.u?.toPrecision(2) ?? NOTHING} / ${scan.plan.targetU}`]] : [],
      ['Coverage k', fixed(scan.radius?.k, 2)],
      ['χ² / ν', scan.chiSquared == null ? NOTHING : `${fixed(scan.chiSquared, 1)} / ${scan.degreesOfFreedom}`],
      ['Axis at h, mm', pair(scan.centre)],
      ['Largest part of U', largest?.name ?? NOTHING],
    ],
    plot() {
      plotSection(data);
      plotPoints(data);
      plotForm(data);
      plotConvergence(data);
    },
  };
}

spots.clear('Start a scan, and its points appear here.');
