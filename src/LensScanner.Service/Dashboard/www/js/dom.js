// Building the page. Text only ever enters it as text, never as markup.

export const $ = id => document.getElementById(id);

/** An element. Attributes that are functions become listeners, and null children are left out. */
export function el(name, attributes = {}, ...children) {
  const element = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(key, value);
    else if (value != null) element.setAttribute(key, value);
  }
  element.append(...children.flat().filter(child => child != null));
  return element;
}

/** Leaves the element alone if it already says this, so that a screen reader does not say it again. */
export function write(element, text) {
  if (element.textContent !== String(text ?? '')) element.textContent = text ?? '';
}

export function showState(element, state, words = state) {
  element.hidden = !state;
  element.dataset.state = state ?? '';
  write(element, words);
}

const drawn = new WeakMap();

/** Rebuilds an element's children if the data has changed, and keeps the keyboard's focus where it was. */
export function draw(element, data, build) {
  const key = JSON.stringify(data);
  if (drawn.get(element) === key) return;
  drawn.set(element, key);
  const controls = () => [...element.querySelectorAll('button, a')];
  const focused = controls().indexOf(document.activeElement);
  const name = document.activeElement?.dataset?.key;
  element.replaceChildren(...[build(data)].flat().filter(child => child != null));
  if (focused >= 0) controls().find(control => name && control.dataset.key === name)?.focus();
}

export const tag = (state, title) => el('span', { class: 'tag', 'data-state': state, title }, state);

export const link = (words, path, opens = false) => el('a', { class: 'button', href: `api/${path}`, target: opens ? '_blank' : null, 'data-key': path }, words);

export const drawFacts = (element, facts) =>
  draw(element, facts, () => facts.map(([name, value]) => el('div', {}, el('dt', {}, name), el('dd', {}, value))));

/** Each remark is [state, what]. */
export const drawRemarks = (element, remarks, build = text => text) =>
  draw(element, remarks, () => remarks.map(([state, what]) => el('li', { 'data-state': state }, build(what))));

/** Each column is [heading, the cell of a row, class]. */
export function drawTable(element, rows, columns, whenEmpty) {
  // A table may scroll, and the keyboard must be able to do that.
  element.tabIndex = rows.length === 0 ? -1 : 0;
  draw(element, rows, () => rows.length === 0 ? el('p', { class: 'hint' }, whenEmpty) : el('table', {},
    el('thead', {}, el('tr', {}, columns.map(([heading, , kind]) => el('th', { class: kind, scope: 'col' }, heading || el('span', { class: 'unseen' }, 'Actions'))))),
    el('tbody', {}, rows.map(row => el('tr', {}, columns.map(([, cell, kind]) => el('td', { class: kind }, cell(row))))))));
}

/** The fields that are filled in, by their names, which are the API's keys. */
export const valuesOf = form => Object.fromEntries([...form.elements]
  .filter(field => field.name && field.value !== '' && !field.disabled)
  .map(field => [field.name, { number: field.valueAsNumber, checkbox: field.checked }[field.type] ?? field.value]));

/** One submission at a time, with any refusal shown in the form itself. */
export function onSubmit(form, action) {
  form.addEventListener('submit', async event => {
    event.preventDefault();
    if (form.hasAttribute('aria-busy')) return;
    const complaint = form.querySelector('.error');
    form.setAttribute('aria-busy', 'true');
    write(complaint, '');
    try {
      await action(valuesOf(form), event.submitter);
    } catch (error) {
      write(complaint, error.message.replace(/^The request, line \d+: /, ''));
    } finally {
      form.removeAttribute('aria-busy');
    }
  });
}

export function complain(text) {
  write($('message-text'), text);
  $('message').hidden = !text;
}

/** A listener whose refusal is shown at the top of the page. */
export const reporting = action => () => {
  complain('');
  return action().catch(error => complain(error.message));
};

/** For what cannot be undone: it takes a second press. A dialogue would be in the way of STOP. */
export function onSecondPress(button, action) {
  const words = button.textContent;
  button.addEventListener('blur', () => write(button, words));
  button.addEventListener('click', () => {
    const isSure = button.textContent !== words;
    write(button, isSure ? words : 'Sure? Press again');
    button.focus();
    if (isSure) reporting(action)();
  });
}
