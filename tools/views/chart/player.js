// Shows a run one step at a time, and answers keys and clicks. The trace page and the playground
// both use it. Each gives it the empty parts #now, #controls, #timeline, #steps and #state.
import { isOn, isShortcut } from './display.js';
import { Drawing, barPath, firstWhere, shape } from './drawing.js';

const STEPS_LISTED = 40;  // On each side of the current one.
const ROWS_AT_A_GLANCE = 6;  // In a longer table, those that have just changed come first.
const MOST_ROWS = 50;

const MARKUP = {
  now: `
    <div id="when"><strong id="time"></strong><span id="ticks"></span></div>
    <div id="words"><p id="sentence"></p><p id="clause"></p></div>`,
  controls: `
    <button id="first" title="First step (Home)">First</button>
    <button id="back" title="Step back (Left)">← Back</button>
    <button id="next" title="Step forward (Right)" class="primary">Next →</button>
    <button id="last" title="Last step (End)">Last</button>
    <input id="slider" type="range" min="0" aria-label="Step">
    <span id="position"></span>
    <button id="failure" title="Go to the next failure (F)" hidden></button>
    <span id="zoom">
      <button id="zoom-out" title="Zoom out (-)" aria-label="Zoom out">−</button>
      <button id="zoom-in" title="Zoom in (+)" aria-label="Zoom in">+</button>
      <button id="fit" title="Show the whole run (0)">Fit</button>
    </span>`,
  timeline: `
    <div id="lanes"><div id="extent"><svg id="chart" class="chart"></svg></div></div>
    <div id="legend"></div>`,
};

/** @type {Record<string, string>} */
const STEP_KEYS = {
  Home: 'first', ArrowLeft: 'back', ArrowUp: 'back', ArrowRight: 'next', ArrowDown: 'next',
  End: 'last', PageUp: 'earlier', PageDown: 'later', f: 'failure', F: 'failure',
  '+': 'zoom-in', '=': 'zoom-in', '-': 'zoom-out', '0': 'fit',
};

/** @type {import('./drawing.js').Run} */
export const NO_RUN = {
  title: '', length: 1, symbols: [], source: [], steps: [], outcomeOfLine: [], lanes: [],
  laneOfStep: [], tables: [], texts: [],
};

/** @param {string} id */
export const part = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {string} style
 * @param {(string | Node)[]} children
 */
export function element(tag, style, ...children) {
  const node = document.createElement(tag);
  node.className = style;
  node.append(...children);
  return node;
}

/** @type {(margin: string, text: string, style: string) => HTMLElement} */
export const row = (margin, text, style) =>
  element('div', `row ${style}`, element('span', '', margin), element('span', '', text));

/**
 * Scrolls a panel, but not the page, to bring a row into view with some room around it.
 * @param {HTMLElement} panel
 * @param {{top: number, bottom: number}} inner
 */
export function keepInView(panel, inner) {
  const outer = panel.getBoundingClientRect();
  const room = Math.max(0, (outer.height - inner.bottom + inner.top) / 4);
  if (inner.top < outer.top + room) panel.scrollTop += inner.top - outer.top - room;
  else if (inner.bottom > outer.bottom - room) panel.scrollTop += inner.bottom - outer.bottom + room;
}

/**
 * Where a line of a scenario starts to give away how it turns out: a whole `expect`, what follows a
 * call, other than a name that it gives, or a comment, unless that is a line with a question. The
 * line's length if it gives nothing away.
 * @param {string} line
 */
function outcomeStart(line) {
  const code = line.replace(/(#|\/\/).*/, '');
  if (code.trim() === '') return line.includes('?') ? line.length : line.search(/[^\s#/]|$/);
  if (/^\s*(@\S+\s+)?([^\s:]+\s*:\s*)?expect\b/i.test(code)) return code.search(/\S/);
  let depth = 0;
  const close = code.split('').findIndex(c => (depth += Number(c === '(') - Number(c === ')')) === 0 && c === ')');
  if (close < 0) return code.length;
  const kept = /^(\s*=\s*(?!never\b)[\p{Ll}_][\p{L}\d_]*)?[\s;]*/u.exec(code.slice(close + 1));
  return close + 1 + (kept?.[0].length ?? 0);
}

export class Player {
  run = NO_RUN;
  current = 0;
  /** @type {number[]} The steps at which an expectation fails. */
  failures = [];

  /** @param {() => void} onStep Called when the page should show its own parts of the step. */
  constructor(onStep) {
    this.onStep = onStep;
    for (const [id, markup] of Object.entries(MARKUP)) part(id).innerHTML = markup;
    this.slider = /** @type {HTMLInputElement} */ (part('slider'));
    this.drawing = new Drawing(this.run, part('chart'), part('lanes'));
    this.listenToControls();
    this.listenToChart();
    addEventListener('display', () => this.goTo(this.current));
  }

  /**
   * @param {import('./drawing.js').Run} run
   * @param {number} step
   */
  show(run, step) {
    this.run = run;
    this.drawing = new Drawing(run, part('chart'), part('lanes'));
    this.failures = run.steps.flatMap((it, i) => run.texts[it[4]] === 'failed' ? [i] : []);
    const count = this.failures.length;
    part('failure').textContent = `✗ ${count} ${count === 1 ? 'failure' : 'failures'}`;
    part('state').hidden = run.tables.length === 0;
    this.slider.max = String(run.steps.length - 1);
    this.goTo(step);
  }

  // ---- For the page's own view of the source ----

  /** The line that the step carries out, from 1; 0 is none. */
  get line() { return this.run.steps[this.current]?.[3] ?? 0; }
  get hidesFuture() { return isOn('predict') && this.current < this.run.steps.length - 1; }
  get failedLines() {
    const known = this.failures.filter(step => !this.hidesFuture || step <= this.current);
    return new Set(known.map(step => this.run.steps[step][3]));
  }

  /** How many characters of a line may be seen. @param {number} line From 1. */
  visibleLength(line) {
    const text = this.run.source[line - 1];
    const step = this.run.outcomeOfLine[line - 1];
    return this.hidesFuture && (step < 0 || step > this.current) ? outcomeStart(text) : text.length;
  }

  // ---- Moving ----

  /** @param {number} step */
  goTo(step) {
    const { steps, tables } = this.run;
    const current = this.current = Math.max(0, Math.min(step, steps.length - 1));
    this.slider.value = String(current);
    part('position').textContent = steps.length ? `step ${current + 1} of ${steps.length}` : '';
    for (const id of ['first', 'back']) part(id).ariaDisabled = String(current === 0);
    for (const id of ['next', 'last']) part(id).ariaDisabled = String(current >= steps.length - 1);
    part('failure').hidden = this.failures.length === 0 || this.hidesFuture;
    this.drawing.limitTo(this.hidesFuture ? current : Infinity);
    this.showSentence();
    this.showLegend();
    part('state').replaceChildren(...tables.map(table => this.stateTable(table)));
    part('extent').style.height = `${this.drawing.fullHeight}px`;
    this.showSteps();
    const change = part('state').querySelector('.changed');
    if (change) keepInView(part('state'), change.getBoundingClientRect());
    if (steps.length > 0) this.drawing.reveal(current);
    this.draw();
    this.onStep();
  }

  /** Goes to the next step of that line, starting again from the top if need be. @param {number} line */
  goToLine(line) {
    const { steps, texts } = this.run;
    for (let n = 1; n <= steps.length; ++n) {
      const index = (this.current + n) % steps.length;
      if (steps[index][3] === line && texts[steps[index][4]] !== 'kernel') return this.goTo(index);
    }
  }

  /** @param {number} factor */
  zoom(factor, centre = this.run.steps[this.current]?.[0] ?? 0) {
    const { drawing } = this;
    const inView = centre >= drawing.from && centre <= drawing.from + drawing.span;
    drawing.zoom(factor, inView ? centre : drawing.from + drawing.span / 2);
    this.draw();
  }

  // ---- Showing ----

  draw() { this.drawing.draw(this.current); }

  showSentence() {
    const { steps, texts } = this.run;
    const [, time, ticks, , kind, sentence, clause, rule] = steps[this.current] ?? Array(8).fill(-1);
    part('now').className = texts[kind] ?? '';
    part('time').textContent = texts[time] ?? '';
    part('ticks').textContent = ticks < 0 ? '' : `${ticks} ${ticks === 1 ? 'tick' : 'ticks'} so far`;
    part('sentence').textContent = texts[sentence] ?? 'Nothing happens in this run.';
    part('clause').replaceChildren(element('b', '', texts[clause] ?? ''), element('span', '', texts[rule] ?? ''));
    this.fitSentence();
  }

  /** Its box never grows, so a long one gets smaller type, and at last loses the words of its clause. */
  fitSentence() {
    const words = part('words');
    for (const style of ['', 'tight', 'tight brief']) {
      words.className = style;
      if (words.scrollHeight <= words.clientHeight) return;
    }
  }

  showSteps() {
    const { current, run: { steps, texts } } = this;
    const first = Math.max(0, current - STEPS_LISTED);
    const rows = steps.slice(first, current + (this.hidesFuture ? 1 : STEPS_LISTED)).map((step, i) => {
      const index = first + i;
      const place = index === current ? 'current' : index > current ? 'later' : '';
      const node = row(texts[step[1]], texts[step[5]], `${texts[step[4]]} ${place}`);
      node.onclick = () => this.goTo(index);
      return node;
    });
    if (this.hidesFuture) rows.push(row('?', 'What happens next, and when?', 'question'));
    part('steps').replaceChildren(...rows);
    if (rows.length > 0) keepInView(part('steps'), rows[current - first].getBoundingClientRect());
  }

  /** @param {import('./drawing.js').Table} table */
  stateTable({ headings, rows }) {
    const { current, run: { steps, texts } } = this;
    const known = current === steps.length - 1 ? Infinity : current;  // A last call has returned, too.
    /** @typedef {import('./drawing.js').Cell} Cell */
    /** @param {Cell} cell */
    const entryOf = cell => cell[firstWhere(cell, entry => entry[0] > known) - 1];
    /** @param {Cell} cell */
    const textOf = cell => texts[entryOf(cell)?.[1]] ?? '';
    /** @param {Cell} cell */
    const isNew = cell => current > 0 && entryOf(cell)?.[0] === current;
    const present = rows.filter(({ cells }) => textOf(cells[0]) !== '');
    if (present.length > ROWS_AT_A_GLANCE) {
      present.sort((a, b) => Number(b.cells.some(isNew)) - Number(a.cells.some(isNew)));
    }
    const body = element('tbody', '', ...present.slice(0, MOST_ROWS).map(({ name, cells }) =>
      element('tr', '', element('th', '', name), ...cells.map(cell =>
        element('td', isNew(cell) ? 'changed' : '', textOf(cell))))));
    if (present.length === 0 || present.length > MOST_ROWS) {
      const note = element('td', '', present.length ? `and ${present.length - MOST_ROWS} more` : 'none');
      note.setAttribute('colspan', String(headings.length));
      body.append(element('tr', '', note));
    }
    const head = element('tr', '', ...headings.map(heading => element('th', '', heading)));
    return element('table', '', element('thead', '', head), body);
  }

  showLegend() {
    const looks = new Set(this.drawing.lanes.flatMap(lane => [...lane.bars, ...lane.marks].map(g => g[0])));
    part('legend').replaceChildren(...this.run.symbols.filter((_, look) => looks.has(look)).map(symbol => {
      const d = symbol.shape ? `M12 13${symbol.shape}` : barPath(symbol, 0, 24, 13);
      const sample = shape('svg', { class: 'chart', viewBox: '0 0 24 26' },
        shape('path', { class: symbol.style, d }));
      return element('span', '', sample, symbol.name);
    }));
  }

  // ---- Listening ----

  listenToControls() {
    const now = () => this.run.steps[this.current]?.[0];
    /** @type {Record<string, () => void>} By the id of the button, where there is one. */
    const actions = {
      first: () => this.goTo(0),
      back: () => this.goTo(this.current - 1),
      next: () => this.goTo(this.current + 1),
      last: () => this.goTo(Infinity),
      earlier: () => this.goTo(firstWhere(this.run.steps, step => step[0] >= now()) - 1),
      later: () => this.goTo(firstWhere(this.run.steps, step => step[0] > now())),
      failure: () => this.goTo(this.failures.find(step => step > this.current) ?? this.failures[0] ?? this.current),
      'zoom-in': () => this.zoom(2),
      'zoom-out': () => this.zoom(1 / 2),
      fit: () => this.zoom(0),
    };
    for (const [id, action] of Object.entries(actions)) {
      document.getElementById(id)?.addEventListener('click', action);
    }
    addEventListener('keydown', event => {
      const action = actions[STEP_KEYS[event.key]];
      const isReading = event.target instanceof Element && event.target.closest('.reading');
      if (!action || !isShortcut(event) || isReading || part('controls').offsetParent === null) return;
      event.preventDefault();
      action();
    });
    this.slider.oninput = () => this.goTo(Number(this.slider.value));
  }

  listenToChart() {
    const chart = part('chart');
    /** @param {MouseEvent} event */
    const pointOf = event => {
      const box = chart.getBoundingClientRect();
      return [event.clientX - box.left, event.clientY - box.top].map(length => length / this.drawing.scale);
    };
    /** @type {{x: number, time: number, moved: boolean} | undefined} */
    let grip;
    chart.onpointerdown = event => {
      const [x] = pointOf(event);
      grip = { x, time: this.drawing.timeAt(x), moved: false };
      chart.setPointerCapture(event.pointerId);
    };
    chart.onpointermove = event => {
      const [x] = pointOf(event);
      if (!grip || !(grip.moved ||= Math.abs(x - grip.x) > 4)) return;
      this.drawing.moveTo(this.drawing.from + grip.time - this.drawing.timeAt(x));
      this.draw();
    };
    chart.onpointerup = event => {
      const [x, y] = pointOf(event);
      if (grip && !grip.moved) this.goTo(this.drawing.stepAt(x, y));
      grip = undefined;
    };
    chart.onpointercancel = () => { grip = undefined; };
    chart.addEventListener('wheel', event => {
      const scrolls = part('lanes').scrollHeight > part('lanes').clientHeight + 1;
      if (scrolls && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / 240), this.drawing.timeAt(pointOf(event)[0]));
    }, { passive: false });
    part('lanes').onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(part('lanes'));
    new ResizeObserver(() => this.fitSentence()).observe(part('now'));
    // The type, and the lanes with it, grow with the window.
    addEventListener('resize', () => { part('extent').style.height = `${this.drawing.fullHeight}px`; });
  }
}
