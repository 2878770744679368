// The page of `trace --format html`: a player, and the scenario's or program's source beside it.
import { connectSwitches } from './display.js';
import { Player, element, keepInView, part, row } from './player.js';

const LINES_IN_A_BLOCK = 200;  // The browser lays out only the blocks that are in view.

/** @type {import('./drawing.js').Run} */
const run = JSON.parse(part('run').textContent ?? '');
if (run.source.at(-1) === '') run.source.pop();

// A real program's source is its files, each after a heading. It has no answers to hide.
const FILE_HEADING = /^==> .* <==$/;
const isProgram = FILE_HEADING.test(run.source[0] ?? '');
const comment = isProgram ? /^\s*\/\// : /^\s*(#|\/\/)/;

const player = new Player(showSource);
let number = 0;
const lines = run.source.map((text, i) => {
  number = isProgram && FILE_HEADING.test(text) ? 0 : number + 1;
  const node = row(String(number || ''), text, number === 0 || comment.test(text) ? 'comment' : '');
  node.onclick = () => player.goToLine(i + 1);
  return node;
});
const shownLengths = run.source.map(text => text.length);

function showSource() {
  const { failedLines } = player;
  lines.forEach((node, i) => {
    node.classList.toggle('current', i + 1 === player.line);
    node.classList.toggle('failed', failedLines.has(i + 1));
    const length = player.visibleLength(i + 1);
    if (isProgram || length === shownLengths[i]) return;
    shownLengths[i] = length;
    node.lastElementChild?.replaceChildren(
      run.source[i].slice(0, length), length < run.source[i].length ? element('span', 'covered', '?') : '');
  });
  const line = lines[player.line - 1];
  if (line) keepInView(part('source'), line.getBoundingClientRect());
}

part('title').textContent = run.title;
for (let i = 0; i < lines.length; i += LINES_IN_A_BLOCK) {
  part('source').append(element('div', '', ...lines.slice(i, i + LINES_IN_A_BLOCK)));
}
part('source').hidden = lines.length === 0;

// page.html#12 opens at step 12.
const linkedStep = () => (parseInt(location.hash.slice(1), 10) || 1) - 1;
addEventListener('hashchange', () => player.goTo(linkedStep()));
player.show(run, linkedStep());
connectSwitches();
