// Numbers as the reports give them.

export const NOTHING = '–';

export const fixed = (value, decimals) => value == null ? NOTHING : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '').replace('-', '−');

/** Two significant digits of U, and the value to the same place (GUM 7.2.6). */
export function parts({ value, U }) {
  if (value == null || !(U > 0)) return [fixed(value, 3), ''];
  const place = Number(U.toExponential(1).split('e')[1]) - 1;
  const rounded = number => place > 0 ? fixed(Math.round(number / 10 ** place) * 10 ** place, 0) : fixed(number, Math.min(-place, 20));
  return [rounded(value), `± ${rounded(U)}`];
}

export const pair = quantity => quantity ? parts(quantity).join(' ').trim() : NOTHING;

/** R ± U means nothing for a surface that cannot be told from flat. */
export const isFlat = radius => !(Math.abs(radius.value) > radius.U);

export const radiusText = radius => !radius ? NOTHING : isFlat(radius) ? 'flat' : pair(radius);

export const referenceText = ({ name, radius }) => `${name ?? 'unnamed'} (${radius ? `R ${pair(radius)} mm` : 'flat'})`;

const two = number => String(number).padStart(2, '0');

/** In the viewer's time zone. */
export function clock(time, withSeconds = true) {
  const date = new Date(time);
  return `${two(date.getHours())}:${two(date.getMinutes())}${withSeconds ? `:${two(date.getSeconds())}` : ''}`;
}

export function day(time) {
  const date = new Date(time);
  return `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
}

export const moment = time => `${day(time)} ${clock(time, false)}`;

/** "farCarriage" is "Far carriage". */
export const inWords = key => key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);
