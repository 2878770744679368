// The dialog in which a lesson, a scenario of the library, a quiz or a draft is chosen.
import { content } from './content';
import { quickCore } from './core';
import { allDrafts, deleteDraft } from './drafts';
import { openQuiz } from './quiz';
import type { Vocabulary } from './requests';
import { attempt, button, element, inWords, input, notify, part } from './widgets';
import { type Workspace, baseName } from './workspace';

const MOST_FILE_BYTES = 1 << 20;  // A link must be able to hold it.

interface Entry {
  group?: string;
  title: string;
  detail?: string;
  text?: string;  // Searched, but not shown.
  open(): unknown;
  remove?(): void;
}

const firstComment = (text: string) => /^(?:#.*\n)*/.exec(text)![0].replace(/^# ?/gm, '').trim();

function shelvesOf(workspace: Workspace, words: Vocabulary): Record<string, () => Entry[]> {
  return {
    lessons: () => content.lessons.map(lesson => ({
      title: `${lesson.number}. ${lesson.title}`,
      detail: firstComment(content.library[lesson.file]),
      open: () => workspace.openLesson(lesson.number),
    })),
    library: () => Object.entries(content.library).map(([path, text]) => ({
      group: path.split('/').slice(1, -1).join('/'),
      title: baseName(path),
      detail: firstComment(text),
      text,
      open: () => workspace.open({ name: baseName(path), text }),
    })),
    quizzes: () => words.topics.map(topic => ({ title: inWords(topic), open: () => openQuiz(workspace, topic) })),
    drafts: () => [
      { title: 'A new scenario', open: () => workspace.open({}) },
      { title: 'A file from this computer…', open: () => input('file').click() },
      ...allDrafts().map(draft => {
        const { name, text, lesson, exercise } = draft.state;
        return {
          group: 'Kept in this browser',
          title: exercise > 0 ? `${name}, exercise ${lesson}.${exercise}` : name,
          detail: `${new Date(draft.savedAt).toLocaleString()} · ${text.trim().split('\n', 1)[0].slice(0, 100)}`,
          text,
          open: () => workspace.openDraft(draft),
          remove: () => confirm(`Delete ${name} for good?`) && deleteDraft(draft.id),
        };
      }),
    ],
  };
}

async function openFile(workspace: Workspace, file: File): Promise<void> {
  if (file.size > MOST_FILE_BYTES) return notify(`${file.name} is over 1 MiB, which only the command line can take.`);
  const bytes = [...new Uint8Array(await file.arrayBuffer())];
  workspace.open({ name: file.name, ...await quickCore.ask('decode', { name: file.name, bytes }) });
}

export function connectCatalogue(workspace: Workspace, words: Vocabulary): void {
  const dialog = part('catalogue') as HTMLDialogElement;
  const search = input('search');
  let shelf: () => Entry[] = () => [];

  function describe({ title, detail = '', open, remove }: Entry): HTMLElement {
    const choose = () => (dialog.close(), open());
    return element('div', 'entry',
      button([element('b', '', title), element('span', '', detail)], choose),
      remove ? button('Delete', () => (remove(), list()), 'plain') : '');
  }

  function list(): void {
    const wanted = search.value.toLowerCase().split(/\s+/);
    const entries = shelf().filter(({ group, title, detail, text }) =>
      wanted.every(word => [group, title, detail, text].join('\n').toLowerCase().includes(word)));
    part('entries').replaceChildren(...entries.flatMap((entry, i) =>
      [entry.group && entry.group !== entries[i - 1]?.group ? element('h3', '', entry.group) : '', describe(entry)]));
    if (entries.length === 0) part('entries').append(element('p', 'faint', 'Nothing has all of those words.'));
  }

  for (const [id, entries] of Object.entries(shelvesOf(workspace, words))) {
    part(id).onclick = () => {
      shelf = entries;
      search.value = '';
      part('catalogue-title').textContent = part(id).textContent;
      list();
      dialog.showModal();
      part('entries').scrollTop = 0;
    };
  }
  search.oninput = list;
  dialog.onkeydown = event => {
    const stops = [search, ...dialog.querySelectorAll<HTMLElement>('.entry > :first-child')];
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move) stops[stops.indexOf(event.target as HTMLElement) + move]?.focus();
    else if (event.key === 'Enter' && event.target === search) stops[1]?.click();
    else return;
    event.preventDefault();
  };
  input('file').onchange = () => attempt(async () => {
    const file = input('file').files?.[0];
    input('file').value = '';
    if (file) await openFile(workspace, file);
  });
}
