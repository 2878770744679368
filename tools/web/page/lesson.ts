// A lesson's text and exercises, beside the editor.
import { content } from './content';
import { quickCore } from './core';
import type { ExerciseKey, Lesson } from './requests';
import { button, element, part } from './widgets';
import type { Workspace } from './workspace';

/** Only for the HTML that the build made from the lessons. */
function prose(html: string): HTMLElement {
  const node = element('div', 'prose');
  node.innerHTML = html;
  return node;
}

async function openSolution(workspace: Workspace, lesson: Lesson, key: ExerciseKey): Promise<void> {
  const { text } = await quickCore.ask('solution', { ...key, text: content.library[lesson.file] });
  const { name, exercise } = workspace.state;
  workspace.open({ name: name.replace(/(_answer)?(\.tsim)?$/, '_answer.tsim'), text, lesson: lesson.number, exercise });
}

function exerciseCard(workspace: Workspace, lesson: Lesson, index: number): HTMLElement {
  const { task, answer } = lesson.exercises[index];
  const key = workspace.exercise;
  const card = element('div', 'exercise', element('h3', '', `Exercise ${lesson.number}.${index + 1}`), prose(task));
  if (key?.exercise !== index) {
    card.append(button('Try it', () => workspace.openLesson(lesson.number, index + 1), 'primary'));
    return card;
  }
  card.classList.add('active');
  card.append(
    element('p', 'faint', 'Edit the scenario. It is checked as you type.'),
    element('details', '', element('summary', '', 'The answer'), prose(answer),
      button('Open the answer', () => openSolution(workspace, lesson, key))));
  return card;
}

function showLesson(workspace: Workspace, lesson: Lesson): void {
  const { exercise } = workspace.state;
  const neighbour = (label: string, offset: number) => {
    const other = content.lessons[content.lessons.indexOf(lesson) + offset];
    return other ? button(label, () => workspace.openLesson(other.number)) : '';
  };
  part('lesson-title').textContent = `${lesson.number}. ${lesson.title}`;
  part('lesson-text').replaceChildren(
    prose(lesson.text),
    ...lesson.exercises.map((_, i) => exerciseCard(workspace, lesson, i)),
    element('div', 'buttons',
      exercise > 0 ? button("The lesson's scenario", () => workspace.openLesson(lesson.number)) : '',
      button('Start again', () => workspace.openLesson(lesson.number, exercise, true))),
    element('div', 'buttons', neighbour('← Previous', -1), neighbour('Next lesson →', 1)));
}

export function connectLesson(workspace: Workspace): void {
  let shown: Lesson | undefined;
  let wasLecture = false;
  workspace.listen((_, isNew) => {
    // In large type the scenario needs the room, and the text would give the future away.
    const isLecture = workspace.state.large || workspace.state.predict;
    if (isLecture !== wasLecture) part('lesson').toggleAttribute('open', !isLecture);
    wasLecture = isLecture;
    if (!isNew) return;
    const { lesson } = workspace;
    const hadFocus = part('lesson').contains(document.activeElement);
    part('lesson').hidden = !lesson;
    if (lesson) showLesson(workspace, lesson);
    if (lesson !== shown) part('lesson').scrollTop = 0;
    shown = lesson;
    part('lesson').querySelector('.active')?.scrollIntoView({ block: 'nearest' });
    if (hadFocus) part('lesson-title').focus({ preventScroll: true });
  });
}
