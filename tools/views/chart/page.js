// Shows one step of the run at a time, and answers keys and clicks.

const STEPS_LISTED = 40;  // On each side of the current one.
const ROWS_AT_A_GLANCE = 6;  // In a longer table, those that have just changed come first.
const MOST_ROWS = 50;
const LINES_IN_A_BLOCK = 200;  // The browser lays out only the blocks that are in view.

/** @param {string} id */
const part = id => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {string} style
 * @param {(string | Node)[]} children
 */
function element(tag, style, ...children) {
  const node = document.createElement(tag);
  node.className = style;
  node.append(...children);
  return node;
}

/** @type {Run} */
const run = JSON.parse(part('run').textContent ?? '');
const { steps, texts } = run;
const drawing = new Drawing(run, part('chart'), part('lanes'));
const slider = /** @type {HTMLInputElement} */ (part('slider'));
const failures = steps.flatMap((step, i) => texts[step[4]] === 'failed' ? [i] : []);
let current = 0;

/** @type {(margin: string, text: string, style: string) => HTMLElement} */
const row = (margin, text, style) =>
  element('div', `row ${style}`, element('span', '', margin), element('span', '', text));

if (run.source.at(-1) === '') run.source.pop();
const lines = run.source.map((text, i) => {
  const node = row(String(i + 1), text, text.trimStart().startsWith('#') ? 'comment' : '');
  node.onclick = () => goToLine(i + 1);
  return node;
});

// ---- Showing ----

/**
 * Scrolls a panel, but not the page, to bring a row into view with some room around it.
 * @param {HTMLElement} panel
 * @param {Element} node
 */
function keepInView(panel, node) {
  const [outer, inner] = [panel, node].map(box => box.getBoundingClientRect());
  const room = Math.max(0, (outer.height - inner.height) / 4);
  if (inner.top < outer.top + room) panel.scrollTop += inner.top - outer.top - room;
  else if (inner.bottom > outer.bottom - room) panel.scrollTop += inner.bottom - outer.bottom + room;
}

function showSentence() {
  const [, time, jiffies, , kind, sentence, clause, rule] = steps[current];
  part('now').className = texts[kind];
  part('time').textContent = texts[time];
  part('jiffies').textContent = jiffies < 0 ? '' : `jiffies ${jiffies}`;
  part('sentence').textContent = texts[sentence];
  part('clause').replaceChildren(element('b', '', texts[clause]), texts[rule]);
}

function showLine() {
  part('source').querySelector('.current')?.classList.remove('current');
  const line = lines[steps[current][3] - 1];
  if (!line) return;
  line.classList.add('current');
  keepInView(part('source'), line);
}

function showSteps() {
  const first = Math.max(0, current - STEPS_LISTED);
  const rows = steps.slice(first, current + STEPS_LISTED).map((step, i) => {
    const index = first + i;
    const place = index === current ? 'current' : index > current ? 'later' : '';
    const node = row(texts[step[1]], texts[step[5]], `${texts[step[4]]} ${place}`);
    node.onclick = () => goTo(index);
    return node;
  });
  part('steps').replaceChildren(...rows);
  keepInView(part('steps'), rows[current - first]);
}

/** @param {Table} table */
function stateTable({ headings, rows }) {
  /** @param {Cell} cell */
  const entryOf = cell => cell[firstWhere(cell, entry => entry[0] > current) - 1];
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

function showLegend() {
  const looks = new Set(drawing.lanes.flatMap(lane => [...lane.bars, ...lane.marks].map(g => g[0])));
  part('legend').append(...run.symbols.filter((_, look) => looks.has(look)).map(symbol => {
    const d = symbol.shape ? `M12 13${symbol.shape}` : barPath(symbol, 0, 24, 13);
    const sample = shape('svg', { class: 'chart', viewBox: '0 0 24 26' },
      shape('path', { class: symbol.style, d }));
    return element('span', '', sample, symbol.name);
  }));
}

function draw() {
  part('extent').style.height = `${drawing.fullHeight}px`;
  drawing.draw(current);
}

/** @param {boolean} dark */
function setTheme(dark) {
  document.documentElement.classList.toggle('dark', dark);
  part('theme').textContent = dark ? 'Light' : 'Dark';
}

// ---- Moving ----

/** @param {number} step */
function goTo(step) {
  if (steps.length === 0) return;
  current = Math.max(0, Math.min(step, steps.length - 1));
  slider.value = String(current);
  part('position').textContent = `step ${current + 1} of ${steps.length}`;
  for (const id of ['first', 'back']) part(id).toggleAttribute('disabled', current === 0);
  for (const id of ['next', 'last']) part(id).toggleAttribute('disabled', current === steps.length - 1);
  showSentence();
  showLine();
  showSteps();
  part('state').replaceChildren(...run.tables.map(stateTable));
  drawing.reveal(current);
  draw();
}

/** Goes to the next step of that line, starting again from the top if need be. @param {number} line */
function goToLine(line) {
  for (let n = 1; n <= steps.length; ++n) {
    const index = (current + n) % steps.length;
    if (steps[index][3] === line && texts[steps[index][4]] !== 'kernel') return goTo(index);
  }
}

/** @param {number} factor */
function zoom(factor, centre = steps[current]?.[0] ?? 0) {
  const inView = centre >= drawing.from && centre <= drawing.from + drawing.span;
  drawing.zoom(factor, inView ? centre : drawing.from + drawing.span / 2);
  draw();
}

/** @type {Record<string, () => void>} By the id of the button, where there is one. */
const actions = {
  first: () => goTo(0),
  back: () => goTo(current - 1),
  next: () => goTo(current + 1),
  last: () => goTo(steps.length - 1),
  earlier: () => goTo(firstWhere(steps, step => step[0] >= steps[current][0]) - 1),
  later: () => goTo(firstWhere(steps, step => step[0] > steps[current][0])),
  failure: () => goTo(failures.find(step => step > current) ?? failures[0] ?? current),
  'zoom-in': () => zoom(2),
  'zoom-out': () => zoom(1 / 2),
  fit: () => zoom(0),
  theme: () => setTheme(!document.documentElement.classList.contains('dark')),
};

/** @type {Record<string, string>} */
const keys = {
  Home: 'first', ArrowLeft: 'back', ArrowUp: 'back', ArrowRight: 'next', ArrowDown: 'next',
  End: 'last', PageUp: 'earlier', PageDown: 'later', f: 'failure', F: 'failure', t: 'theme',
  T: 'theme', '+': 'zoom-in', '=': 'zoom-in', '-': 'zoom-out', '0': 'fit',
};

function listenToChart() {
  const chart = part('chart');
  /** @param {MouseEvent} event */
  const pointOf = event => {
    const box = chart.getBoundingClientRect();
    return [(event.clientX - box.left) / drawing.scale, (event.clientY - box.top) / drawing.scale];
  };
  /** @type {{x: number, time: number, moved: boolean} | undefined} */
  let grip;
  chart.onpointerdown = event => {
    const [x] = pointOf(event);
    grip = { x, time: drawing.timeAt(x), moved: false };
    chart.setPointerCapture(event.pointerId);
  };
  chart.onpointermove = event => {
    const [x] = pointOf(event);
    if (!grip || !(grip.moved ||= Math.abs(x - grip.x) > 4)) return;
    drawing.moveTo(drawing.from + grip.time - drawing.timeAt(x));
    draw();
  };
  chart.onpointerup = event => {
    const [x, y] = pointOf(event);
    if (grip && !grip.moved) goTo(drawing.stepAt(x, y));
    grip = undefined;
  };
  chart.onpointercancel = () => { grip = undefined; };
  chart.addEventListener('wheel', event => {
    const scrolls = part('lanes').scrollHeight > part('lanes').clientHeight + 1;
    if (scrolls && !event.ctrlKey) return;
    event.preventDefault();
    zoom(2 ** (-event.deltaY / 240), drawing.timeAt(pointOf(event)[0]));
  }, { passive: false });
  part('lanes').onscroll = draw;
  new ResizeObserver(draw).observe(part('lanes'));
}

// ---- Starting ----

part('title').textContent = run.title;
for (let i = 0; i < lines.length; i += LINES_IN_A_BLOCK) {
  part('source').append(element('div', '', ...lines.slice(i, i + LINES_IN_A_BLOCK)));
}
part('source').hidden = lines.length === 0;
part('state').hidden = run.tables.length === 0;
part('failure').hidden = failures.length === 0;
part('failure').textContent = `✗ ${failures.length} ${failures.length === 1 ? 'failure' : 'failures'}`;
for (const step of failures) lines[steps[step][3] - 1]?.classList.add('failed');
part('sentence').textContent = 'Nothing happens in this run.';
slider.max = String(steps.length - 1);
showLegend();

for (const [id, action] of Object.entries(actions)) {
  document.getElementById(id)?.addEventListener('click', action);
}
addEventListener('keydown', event => {
  const action = actions[keys[event.key]];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
slider.oninput = () => goTo(Number(slider.value));
listenToChart();

const prefersDark = matchMedia('(prefers-color-scheme: dark)');
prefersDark.onchange = () => setTheme(prefersDark.matches);
setTheme(prefersDark.matches);

// page.html#12 opens at step 12.
const followLink = () => goTo((parseInt(location.hash.slice(1), 10) || 1) - 1);
addEventListener('hashchange', followLink);
draw();
followLink();
