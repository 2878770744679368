// Draws the part of the chart that is in view. The work depends on the size of the window, not on
// the length of the run.

/**
 * Times are in nanoseconds. A Words is an index into Run.texts, and -1 is none of anything.
 * @typedef {number} Words
 * @typedef {{style: string, name: string, height: number, shape: string}} Look
 * @typedef {[look: number, from: number, to: number]} Bar
 * @typedef {[look: number, time: number, count: number, gap: number, step: number,
 *            origin: number, label: Words]} Mark
 * @typedef {{name: string, totals: string, backdrop: Bar[], bars: Bar[], marks: Mark[]}} Lane
 * @typedef {[time: number, timeText: Words, ticks: number, line: number, kind: Words,
 *            sentence: Words, clause: Words, rule: Words]} Step
 * @typedef {[fromStep: number, text: Words][]} Cell
 * @typedef {{headings: string[], rows: {name: string, cells: Cell[]}[]}} Table
 * @typedef {{title: string, length: number, symbols: Look[], source: string[], steps: Step[],
 *            outcomeOfLine: number[], lanes: Lane[], laneOfStep: number[], tables: Table[],
 *            texts: string[]}} Run
 */

const AXIS_HEIGHT = 26;
const LANE_HEIGHT = 42;
const LANE_MIDDLE = 28;
const RIGHT_EDGE = 28;
const LEAST_GAP = 4;
const LETTER = 7;
const SHARE_OF_WINDOW = 0.42;  // Of its height.

/**
 * The index of the first item that passes a test which all later ones pass too.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} passes
 */
export function firstWhere(items, passes) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(string | Node)[]} children
 */
export function shape(tag, attributes, ...children) {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @type {(look: Look, left: number, right: number, y: number) => string} */
export const barPath = (look, left, right, y) => look.height === 0
  ? `M${left} ${y}H${right}`
  : `M${left} ${y - look.height / 2}H${Math.max(right, left + 1)}v${look.height}H${left}z`;

/** @param {number} time */
function timeText(time) {
  const unit = Math.min(3, Math.floor((String(Math.round(time)).length - 1) / 3));
  return time === 0 ? '0' : Number((time / 1000 ** unit).toPrecision(15)) + ['ns', 'us', 'ms', 's'][unit];
}

/**
 * @template {Bar | Mark} T
 * @param {T[]} items
 * @returns {[number, T[]][]}
 */
function byLook(items) {
  /** @type {Map<number, T[]>} */
  const groups = new Map();
  for (const item of items) {
    if (!groups.get(item[0])?.push(item)) groups.set(item[0], [item]);
  }
  return [...groups].sort((a, b) => a[0] - b[0]);
}

/** @param {Mark} mark */
const lastTimeOf = mark => mark[1] + (mark[2] - 1) * mark[3];

/**
 * What is known of a lane once a step has happened. The ticks to come are no secret.
 * @param {Lane} lane
 * @param {number} step
 * @param {number} time Of that step.
 * @returns {Lane}
 */
function pastOf(lane, step, time) {
  /** @type {(bars: Bar[]) => Bar[]} */
  const cut = bars => bars.slice(0, firstWhere(bars, bar => bar[1] >= time))
    .map(([look, from, to]) => [look, from, Math.min(to, time)]);
  /** @type {(mark: Mark) => Mark} */
  const shorten = mark => {
    const [look, first, , gap, ...rest] = mark;
    if (mark[4] < 0 || lastTimeOf(mark) <= time) return mark;
    return [look, first, Math.floor((time - first) / gap) + 1, gap, ...rest];
  };
  const marks = lane.marks.filter(mark => mark[4] <= step).map(shorten);
  const [backdrop, bars] = [lane.backdrop, lane.bars].map(cut);
  // Even a name tells what is coming.
  const name = marks.length + bars.length + backdrop.length > 0 ? lane.name : '';
  return { name, totals: '', backdrop, bars, marks };
}

export class Drawing {
  /**
   * @param {Run} run
   * @param {Element} svg
   * @param {HTMLElement} scroller
   */
  constructor(run, svg, scroller) {
    this.run = run;
    this.svg = svg;
    this.scroller = scroller;
    this.from = 0;
    this.span = run.length;
    this.left = 0;
    this.right = 1;
    this.top = 0;
    this.lastKnown = Infinity;
    this.lanes = run.lanes.map(lane => this.sort(lane));
    this.longestName = run.lanes.reduce((most, lane) => Math.max(most, lane.name.length), 4);
  }

  /** @param {Lane} lane */
  sort({ name, totals, backdrop, bars, marks }) {
    return {
      name,
      totals,
      bars: [...byLook(backdrop), ...byLook(bars)],
      marks: byLook(marks),
      links: marks.filter(mark => mark[5] >= 0),
      labels: marks.filter(mark => this.run.texts[mark[6]] !== ''),
    };
  }

  /** Leaves out all that comes after a step. @param {number} step Infinity leaves out nothing. */
  limitTo(step) {
    if (step === this.lastKnown) return;
    this.lastKnown = step;
    const time = this.run.steps[step]?.[0];
    this.lanes = this.run.lanes.map(lane => this.sort(time === undefined ? lane : pastOf(lane, step, time)));
  }

  // The chart has units of its own, which grow with the page's type, but less if that would hide lanes.
  get scale() {
    const ofType = parseFloat(getComputedStyle(document.documentElement).fontSize) / 15;
    const toFit = SHARE_OF_WINDOW * innerHeight / this.heightInUnits;
    return Math.min(ofType, Math.max(toFit, 0.7 * ofType, 0.9));
  }
  get heightInUnits() { return AXIS_HEIGHT + LANE_HEIGHT * this.lanes.length; }
  get fullHeight() { return this.heightInUnits * this.scale; }

  /** @param {number} time */
  xOf(time) { return this.left + (time - this.from) / this.span * (this.right - this.left); }
  /** @param {number} x */
  timeAt(x) { return this.from + (x - this.left) / (this.right - this.left) * this.span; }
  /** @param {number} lane */
  yOf(lane) { return AXIS_HEIGHT + lane * LANE_HEIGHT + LANE_MIDDLE - this.top; }
  /** @param {number} y */
  laneAt(y) { return Math.floor((y + this.top - AXIS_HEIGHT) / LANE_HEIGHT); }

  /** @param {number} from */
  moveTo(from) { this.from = Math.max(0, Math.min(from, this.run.length - this.span)); }

  /**
   * @param {number} factor
   * @param {number} centre The time that stays where it is.
   */
  zoom(factor, centre) {
    const least = Math.max(20, this.run.length * 1e-12);
    const span = Math.min(this.run.length, Math.max(least, this.span / factor));
    const from = centre - (centre - this.from) * span / this.span;
    this.span = span;
    this.moveTo(from);
  }

  /** @param {number} step */
  reveal(step) {
    const time = this.run.steps[step][0];
    if (time < this.from || time > this.from + this.span) this.moveTo(time - this.span / 2);
    const lane = this.run.laneOfStep[step];
    if (lane < 0) return;
    const { scroller, scale } = this;
    const bottom = (AXIS_HEIGHT + (lane + 1) * LANE_HEIGHT) * scale - scroller.clientHeight;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, bottom), lane * LANE_HEIGHT * scale);
  }

  /**
   * The step of the mark at a point, or else the last step by that time.
   * @param {number} x
   * @param {number} y
   */
  stepAt(x, y) {
    const time = this.timeAt(x);
    let best = { distance: 12, step: firstWhere(this.run.steps, step => step[0] > time) - 1 };
    for (const [, marks] of this.lanes[this.laneAt(y)]?.marks ?? []) {
      const next = firstWhere(marks, mark => lastTimeOf(mark) >= time);
      for (const mark of marks.slice(Math.max(0, next - 1), next + 1)) {
        const distance = Math.max(0, this.xOf(mark[1]) - x, x - this.xOf(lastTimeOf(mark)));
        if (mark[4] >= 0 && distance <= best.distance) best = { distance, step: mark[4] };
      }
    }
    return best.step;
  }

  /** @param {number} step */
  draw(step) {
    const { scale, scroller } = this;
    const width = scroller.clientWidth / scale;
    if (width === 0) return;
    const height = Math.min(this.fullHeight, scroller.clientHeight) / scale;
    this.left = Math.min(width / 3, 30 + this.longestName * 8.5);
    this.right = width - RIGHT_EDGE;
    this.top = scroller.scrollTop / scale;
    this.svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
    this.svg.setAttribute('height', String(height * scale));

    const shown = [];
    const end = Math.min(this.lanes.length, this.laneAt(height) + 1);
    for (let i = Math.max(0, this.laneAt(AXIS_HEIGHT)); i < end; ++i) shown.push(i);
    const times = this.axisTimes();
    const x = this.xOf(this.run.steps[step]?.[0] ?? 0);
    const cursor = Math.max(-100, Math.min(x, width + 100));
    const lane = this.run.laneOfStep[step] ?? -1;
    /** @type {(style: string, x: number, y: number, width: number, height: number) => Element} */
    const box = (style, x, y, width, height) => shape('rect', { class: style, x, y, width, height });
    const rules = shown.map(i => `M0 ${this.yOf(i) - LANE_MIDDLE + LANE_HEIGHT}H${width}`);
    this.svg.replaceChildren(
      shape('path', { class: 'grid', d: times.map(t => `M${this.xOf(t)} 0V${height}`).join('') }),
      shape('path', { class: 'cursor', d: `M${cursor} 0V${height}` }),
      lane < 0 ? '' : shape('circle', { class: 'halo', cx: cursor, cy: this.yOf(lane), r: 13 }),
      ...shown.map(i => this.links(i)),
      ...shown.flatMap(i => [...this.bars(i), ...this.marks(i)]),
      box(this.lastKnown < this.run.steps.length - 1 ? 'veil unknown' : 'veil', cursor + 14, 0, width + 100, height),
      ...shown.flatMap(i => this.labels(i)),
      box('paper', 0, 0, this.left - 14, height),
      shape('path', { class: 'grid', d: rules.join('') }),
      ...shown.map(i => this.name(i)),
      box('paper', 0, 0, width, AXIS_HEIGHT - 2),
      ...times.map(t => shape('text', { class: 'time', x: this.xOf(t), y: 17 }, timeText(t))));
  }

  axisTimes() {
    for (let i = 0; ; ++i) {
      const step = [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3);
      const first = Math.ceil(this.from / step);
      const room = 24 + 8 * Math.max(...[1, 2].map(n => timeText((first + n) * step).length));
      if (step / this.span * Math.max(100, this.right - this.left) < room) continue;
      const length = Math.floor((this.from + this.span) / step) - first + 1;
      return Array.from({ length }, (_, n) => (first + n) * step);
    }
  }

  /** @param {number} lane */
  name(lane) {
    const { name, totals } = this.lanes[lane];
    const most = Math.floor((this.left - 29) / 8.5);
    return shape('text', { class: 'name', x: 10, y: this.yOf(lane) + 1 },
      name.length > most ? name.slice(0, most - 1) + '…' : name,
      shape('title', {}, totals ? `${name}: ${totals}` : name));
  }

  /** @param {number} lane */
  bars(lane) {
    return this.lanes[lane].bars.map(([look, bars]) => {
      const symbol = this.run.symbols[look];
      let d = '';
      for (let x = this.left - 14; x < this.right + RIGHT_EDGE; x += 1) {
        const time = this.timeAt(x);
        const bar = bars[firstWhere(bars, bar => bar[2] > time)];
        if (!bar || this.xOf(bar[1]) > this.right + RIGHT_EDGE) break;
        const left = Math.max(this.xOf(bar[1]), x - 1);
        x = Math.max(x, Math.min(this.xOf(bar[2]), this.right + RIGHT_EDGE));
        d += barPath(symbol, left, x, this.yOf(lane));
      }
      return shape('path', { class: symbol.style, d });
    });
  }

  /**
   * Visits the marks in view from left to right. `visit` says how many pixels to pass over.
   * @param {Mark[]} marks
   * @param {(mark: Mark, x: number) => number} visit
   */
  sweep(marks, visit) {
    for (let x = this.left - 8; ;) {
      const time = this.timeAt(x);
      const mark = marks[firstWhere(marks, mark => lastTimeOf(mark) >= time)];
      if (!mark) return;
      const passed = mark[1] < time ? Math.ceil((time - mark[1]) / mark[3]) : 0;
      x = Math.max(x, this.xOf(mark[1] + passed * mark[3]));
      if (x > this.right + 8) return;
      x += visit(mark, x);
    }
  }

  /** @param {number} lane */
  marks(lane) {
    const y = this.yOf(lane);
    return this.lanes[lane].marks.map(([look, marks]) => {
      const symbol = this.run.symbols[look];
      if (symbol.style === 'tick' && this.xOf(this.from + marks[0][3]) - this.left <= LEAST_GAP) {
        return shape('text', { class: 'label', x: this.left + 8, y: y + 1 }, 'zoom in to see them');
      }
      let d = '';
      this.sweep(marks, (_, x) => {
        d += `M${x} ${y}${symbol.shape}`;
        return LEAST_GAP;
      });
      return shape('path', { class: symbol.style, d });
    });
  }

  /** @param {number} lane */
  links(lane) {
    let d = '';
    this.sweep(this.lanes[lane].links, (mark, x) => {
      d += `M${x} ${this.yOf(mark[5])}V${this.yOf(lane)}`;
      return 2 * LEAST_GAP;
    });
    return shape('path', { class: 'link', d });
  }

  /** Of labels at one instant, the last is shown. @param {number} lane */
  labels(lane) {
    const all = this.lanes[lane].labels;
    /** @type {Element[]} */
    const texts = [];
    let free = 0;
    this.sweep(all, (first, x) => {
      const mark = all[firstWhere(all, other => other[1] > first[1]) - 1];
      const label = this.run.texts[mark[6]];
      const left = Math.min(x + (label.length < 3 ? -label.length * LETTER / 2 : 5), this.right + RIGHT_EDGE - 4 - label.length * LETTER);
      if (left >= free) {
        texts.push(shape('text', { class: 'label', x: left, y: this.yOf(lane) - 15 }, label));
        free = left + (label.length + 1) * LETTER;
      }
      return Math.max(LEAST_GAP, this.xOf(lastTimeOf(mark)) - x + 1);
    });
    return texts;
  }
}
