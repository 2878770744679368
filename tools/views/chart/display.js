// How a page is shown: light or dark, in large type, and with or without the future. Each switch is
// a class on the root, a button with its name for an id, and a key.

/** @typedef {'dark' | 'large' | 'predict'} Switch */

/** @type {Record<string, Switch>} */
const SWITCH_KEYS = { t: 'dark', l: 'large', h: 'predict' };
const THEME = 'timersim.theme';

/** @param {Switch} name */
export const isOn = name => document.documentElement.classList.contains(name);

/**
 * @param {Switch} name
 * @param {boolean} on
 */
export function turn(name, on) {
  if (on === isOn(name)) return;
  document.documentElement.classList.toggle(name, on);
  document.getElementById(name)?.setAttribute('aria-pressed', String(on));
  dispatchEvent(new CustomEvent('display', { detail: name }));
}

/** Whether a key is free to be a shortcut, and is not being typed. @param {KeyboardEvent} event */
export function isShortcut(event) {
  const typing = 'input:not([type=range]), select, textarea, [contenteditable], dialog';
  return !(event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) &&
    !(event.target instanceof Element && event.target.closest(typing));
}

export function connectSwitches() {
  for (const name of Object.values(SWITCH_KEYS)) {
    document.getElementById(name)?.addEventListener('click', () => turn(name, !isOn(name)));
  }
  addEventListener('keydown', event => {
    const name = SWITCH_KEYS[event.key.toLowerCase()];
    if (name && isShortcut(event)) turn(name, !isOn(name));
  });
  connectTheme();
}

/** Follows the system's theme. A choice of the other one is remembered, if the browser allows it. */
function connectTheme() {
  const prefersDark = matchMedia('(prefers-color-scheme: dark)');
  prefersDark.onchange = () => turn('dark', prefersDark.matches);
  let chosen = null;
  try {
    chosen = localStorage.getItem(THEME);
    addEventListener('pagehide', () => isOn('dark') === prefersDark.matches
      ? localStorage.removeItem(THEME) : localStorage.setItem(THEME, isOn('dark') ? 'dark' : 'light'));
  } catch {
    // Storage is turned off.
  }
  turn('dark', chosen ? chosen === 'dark' : prefersDark.matches);
}
