// The tabs beside the editor, and the two that compare systems and search for races.
import { Core } from './core';
import type { Vocabulary } from './requests';
import { attempt, button, element, input, notify, part } from './widgets';
import type { Workspace } from './workspace';

const VIEWS = ['run', 'compare', 'explore'];

const HEADING = /^(line \d+:|event of |outcome \d+:|\S+ first differs|an assumed rule|assumed rules|The least delay)|^\S.*:$/;
const isTableRow = (line: string) => /\S {2,}\S|\^$/m.test(line);
const indentOf = (line: string) => line.search(/[^ ]/);

/** Its lines, but a sentence that was wrapped for a terminal is in one piece again. */
function blocksOf(output: string): string[] {
  const TERMINAL_WIDTH = 100;
  const blocks: string[] = [];
  let last = '';
  for (const line of output.split(/(?<=\n)/)) {
    const [word] = /\S+/.exec(line) ?? [];
    const goesOn = word && last.length + word.length > TERMINAL_WIDTH && indentOf(line) > indentOf(blocks.at(-1) ?? '');
    blocks.push(goesOn && !isTableRow(last) && !isTableRow(line) ? blocks.pop() + line : line);
    last = line;
  }
  return blocks;
}

/** The command's own output, with its headings picked out. Sentences wrap, and tables do not. */
function transcript(output: string): HTMLElement {
  const node = element('pre', 'transcript reading', ...blocksOf(output).map(block => {
    const isSentence = block.trim() !== '' && !isTableRow(block);
    const row = element(HEADING.test(block.trimEnd()) ? 'b' : 'span', isSentence ? 'sentence' : '', block);
    row.style.setProperty('--indent', `${indentOf(block)}ch`);
    return row;
  }));
  node.tabIndex = 0;
  return node;
}

async function compare(core: Core, workspace: Workspace): Promise<Node[]> {
  const profiles = workspace.state.systems.split(',').filter(name => name !== '');
  return [transcript((await core.ask('compare', { ...workspace.subject, profiles })).output)];
}

async function explore(core: Core, workspace: Workspace): Promise<Node[]> {
  const { name, delay, margin } = workspace.state;
  const { output, holds, breakingRun, whyNoRun } =
    await core.ask('explore', { ...workspace.subject, delay: delay.trim(), margin });
  const stepThrough = () => {
    workspace.open({ name: name.replace(/(\.tsim)?$/, '_breaks.tsim'), text: breakingRun, step: 1 });
    part('next').focus();
    notify("This copy spells out the breaking run, so it passes. The browser's Back button returns to your file.");
  };
  const [mood, ...summary] =
    holds ? ['good', '✓ It holds in every outcome that was found.']
      : breakingRun ? ['bad', element('span', '', '✗ It can break.'), button('Step through the breaking run', stepThrough, 'primary')]
        : whyNoRun ? ['bad', `✗ It can break, in a run that cannot be written as a scenario: ${whyNoRun}`]
          : ['open', 'The search was cut short.'];
  return [element('p', `summary ${mood}`, ...summary), transcript(output)];
}

function connectTabs(workspace: Workspace): void {
  VIEWS.forEach((view, i) => {
    const tab = part(`${view}-tab`);
    tab.onclick = () => workspace.change({ view });
    tab.onkeydown = event => {
      const move = { ArrowRight: 1, ArrowLeft: VIEWS.length - 1 }[event.key];
      if (!move) return;
      event.preventDefault();
      const other = part(`${VIEWS[(i + move) % VIEWS.length]}-tab`);
      other.focus();
      other.click();
    };
  });
  workspace.listen(changed => {
    if (!changed('view')) return;
    const chosen = VIEWS.includes(workspace.state.view) ? workspace.state.view : VIEWS[0];
    for (const view of VIEWS) {
      part(view).hidden = view !== chosen;
      part(`${view}-tab`).ariaSelected = String(view === chosen);
    }
  });
}

function connectOptions(workspace: Workspace, { profiles }: Vocabulary): void {
  const boxes = profiles.map(({ name, title }) => {
    const box = Object.assign(document.createElement('input'), { type: 'checkbox', value: name });
    part('systems').append(Object.assign(element('label', '', box, name), { title }));
    return box;
  });
  part('systems').onchange = event => {
    if (!boxes.some(box => box.checked)) (event.target as HTMLInputElement).checked = true;
    const chosen = boxes.filter(box => box.checked).map(box => box.value);
    workspace.change({ systems: chosen.length < boxes.length ? chosen.join(',') : '' });
  };
  input('delay').oninput = () => workspace.change({ delay: input('delay').value });
  input('margin').onchange = () => workspace.change({ margin: input('margin').checked });
  workspace.listen((_, isNew) => {
    if (!isNew) return;
    const { systems, delay, margin } = workspace.state;
    for (const box of boxes) box.checked = systems === '' || systems.split(',').includes(box.value);
    input('delay').value = delay;
    input('margin').checked = margin;
  });
}

export function connectAnalyses(workspace: Workspace, words: Vocabulary): void {
  connectTabs(workspace);
  connectOptions(workspace, words);
  const core = new Core();
  let turn = 0;
  workspace.listen(async changed => {
    if (!changed('view', 'name', 'text', 'profile', 'systems', 'delay', 'margin')) return;
    const { view } = workspace.state;
    const analyse = view === 'compare' ? compare : view === 'explore' ? explore : undefined;
    const mine = ++turn;
    if (!analyse) return core.stop();
    const results = part(`${view}-results`);
    const show = (nodes: Node[], isBusy = false) => {
      if (mine !== turn) return;
      results.replaceChildren(...nodes);
      results.ariaBusy = String(isBusy);
    };
    const stop = () => (core.stop(), show([element('p', 'summary', 'Stopped. It starts again at the next change.')]));
    results.ariaBusy = 'true';
    await core.clear();
    if (mine !== turn) return;
    const slow = setTimeout(() => show([element('p', 'summary', 'Working…', button('Stop', stop))], true), 250);
    await attempt(async () => show(await analyse(core, workspace)), why => show([transcript(why)]));
    clearTimeout(slow);
  });
}
