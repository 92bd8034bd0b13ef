// Who is at the bench. The browser remembers the name, and it goes with every scan and note.

import { $ } from './dom.js';

const KEY = 'lensscanner-operator';

export const signed = values => ({ ...values, operator: $('operator').value || undefined });

$('operator').value = localStorage.getItem(KEY) ?? '';
$('operator').addEventListener('input', () => localStorage.setItem(KEY, $('operator').value));
