// Sets quizzes. The core marks a sheet as it checks any other file.
import { quickCore } from './core';
import { attempt, part } from './widgets';
import type { Workspace } from './workspace';

export function sheetIn(text: string): { topic: string; seed: number } | undefined {
  const found = /^[ \t]*quiz[ \t]+(\S+)[ \t]+(\d{1,15})\b/im.exec(text);
  return found ? { topic: found[1], seed: Number(found[2]) } : undefined;
}

export async function openQuiz(
  workspace: Workspace, topic: string, seed = Math.floor(Math.random() * 10_000), answers = false): Promise<void> {
  const { text } = await quickCore.ask('quiz', { topic, seed, answers });
  workspace.open({ name: `${topic}-${seed}${answers ? '-answers' : ''}.tsim`, text });
}

export function connectQuiz(workspace: Workspace): void {
  const sheet = () => sheetIn(workspace.state.text)!;
  part('another').onclick = () => attempt(() => openQuiz(workspace, sheet().topic));
  part('answers').onclick = () => attempt(() => openQuiz(workspace, sheet().topic, sheet().seed, true));
  workspace.listen(changed => {
    if (!changed('text')) return;
    part('another').hidden = part('answers').hidden = !sheet();
    part('fill').hidden = !!sheet();
    part('writing').classList.toggle('sheet', !!sheet());
  });
}
