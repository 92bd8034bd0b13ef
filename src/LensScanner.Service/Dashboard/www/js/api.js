// The HTTP API, as the page uses it.

const PATIENCE_MS = 4000;

/** The service refused; the message is its sentence for people. A status of 0 means that it could not be reached. */
export class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

async function send(path, options) {
  let response;
  try {
    response = await fetch(`api/${path}`, options);
  } catch {
    throw new Refusal('The service cannot be reached.', 0);
  }
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw new Refusal(problem.detail ?? `The service answered ${response.status}.`, response.status);
  }
  return response;
}

const json = async response => (await response).json();

/** A fit of a long scan takes a while, but a dead link must not hang the page for ever. */
export const get = path => json(send(path, { signal: AbortSignal.timeout(15 * PATIENCE_MS) }));

/** For what the service answers at once, so that silence means a dropped connection. */
export const promptly = (path, method = 'GET') => json(send(path, { method, signal: AbortSignal.timeout(PATIENCE_MS) }));

export const post = (path, body = {}) =>
  json(send(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) }));

export const upload = (path, file) => json(send(path, { method: 'POST', body: file }));

/** A query string of the values that are given. */
export const query = values => new URLSearchParams(Object.entries(values).filter(([, value]) => value != null && value !== '')).toString();

export const remove = path => json(send(path, { method: 'DELETE' }));

export const picture = async path => (await send(path, { signal: AbortSignal.timeout(PATIENCE_MS) })).blob();

/** The page keeps no token: the service gives it a cookie that scripts cannot read. */
export const signIn = token => send('session', { method: 'POST', headers: { Authorization: `Bearer ${token}` } });

/** A calibration or a check is followed as a scan. */
export const viewOf = job => job.kind === 'monitor' ? 'monitor' : 'scan';

export const pathOf = job => `${viewOf(job)}s/${encodeURIComponent(job.id)}`;

/** Makes a refresh that never overlaps itself, and that runs once more if it was asked for meanwhile or has failed. */
export function refresher(work) {
  let busy = false;
  let wanted = false;
  return async (isDue = true) => {
    wanted ||= isDue;
    if (busy || !wanted) return;
    [busy, wanted] = [true, false];
    try {
      await work();
    } catch (error) {
      wanted = true;
      if (!(error instanceof Refusal || error instanceof DOMException)) throw error;
    } finally {
      busy = false;
    }
  };
}
