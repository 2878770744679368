// Puts the playground together. Its parts know the Workspace, and follow its changes.
import { connectSwitches, isOn, turn } from '../../views/chart/display.js';
import { connectAnalyses } from './analyses';
import { connectCatalogue } from './catalogue';
import { quickCore } from './core';
import { Editor } from './editor';
import { scenarioLanguage } from './language';
import { connectLesson } from './lesson';
import { LiveRun } from './live_run';
import { connectQuiz } from './quiz';
import type { Vocabulary } from './requests';
import { connectSharing } from './sharing';
import { attempt, input, part } from './widgets';
import { Workspace } from './workspace';

function connectEditor(workspace: Workspace, words: Vocabulary): void {
  const editor = new Editor(part('editor'), scenarioLanguage(words), {
    edited: text => workspace.change({ text }),
    choseLine: line => live.player.goToLine(line),
    left: () => part(part('next').offsetParent ? 'next' : 'run-tab').focus(),
  });
  workspace.listen((_, isNew) => isNew && editor.load(workspace.state.text));
  const live = new LiveRun(workspace, editor);
}

function connectHeader(workspace: Workspace, { profiles }: Vocabulary): void {
  const system = part('profile') as HTMLSelectElement;
  system.append(...profiles.map(({ name, title }) => new Option(title, name)));
  system.onchange = () => workspace.change({ profile: system.value });
  input('name').onchange = () => workspace.change({ name: input('name').value });
  addEventListener('display', () => workspace.change({ large: isOn('large'), predict: isOn('predict') }));
  workspace.listen(changed => {
    const { name, profile, large, predict } = workspace.state;
    if (changed('name')) document.title = `${input('name').value = name} · timersim`;
    system.value = profile;
    turn('large', large);
    turn('predict', predict);
  });
  part('help').onclick = () => (part('guide') as HTMLDialogElement).showModal();
  // A notice covers part of the page, so it goes as soon as the user goes on.
  const dismiss = () => { part('notice').hidden = true; };
  part('dismiss').onclick = dismiss;
  addEventListener('popstate', dismiss);
  for (const type of ['pointerdown', 'keydown']) document.querySelector('main')!.addEventListener(type, dismiss, true);
  for (const dialog of document.querySelectorAll('dialog')) {
    dialog.onclick = event => event.target === dialog && dialog.close();
  }
}

connectSwitches();
attempt(async () => {
  const words = await quickCore.ask('vocabulary', {});
  const workspace = new Workspace(words.profiles.map(profile => profile.name));
  connectEditor(workspace, words);
  connectHeader(workspace, words);
  connectLesson(workspace);
  connectQuiz(workspace);
  connectCatalogue(workspace, words);
  connectAnalyses(workspace, words);
  connectSharing(workspace);
  workspace.start();
  document.body.classList.remove('loading');
});

// For the browser's console, and for the tests: timersim.ask('run', {name, text}).
Object.assign(window, { timersim: quickCore });
