// Shows a report: under the editor, and in place in the text.
import type { Editor } from './editor';
import type { Diagnostic, Report, Result } from './requests';
import { button, element, part } from './widgets';

type Mood = 'good' | 'bad' | 'open';

/** A diagnostic, with the systems on which it came up. */
interface Finding { at: Diagnostic; profiles: string[] }

const isBlank = ({ source, column }: Diagnostic) => [...source][column - 1] === '?';
const namesOf = (results: Result[]) => results.map(it => it.profile).join(', ');

export function showHeadline(mood: Mood, text: string, ...details: Node[]): void {
  part('verdict').className = mood;
  const words = ({ good: '✓ ', bad: '✗ ', open: '' }[mood] + text).split(/(\S+-\S+)/);
  part('headline').replaceChildren(...words.map((word, i) => i % 2 ? element('span', 'unbroken', word) : word));
  part('findings').replaceChildren(...details);
}

function findingsOf({ results }: Report): Finding[] {
  const found = new Map<string, Finding>();
  for (const { profile, diagnostics } of results) {
    for (const at of diagnostics) {
      const key = JSON.stringify([at.line, at.column, at.message, at.actual]);
      if (!found.get(key)?.profiles.push(profile)) found.set(key, { at, profiles: [profile] });
    }
  }
  return [...found.values()];
}

function headlineOf({ results }: Report, findings: Finding[], isExercise: boolean): [Mood, string] {
  const failed = results.filter(it => it.status !== 'passed');
  const passed = results.filter(it => it.status === 'passed');
  const { score } = results[0];
  if (score) {
    const isWrong = findings.some(({ at }) => at.severity !== 'note' && !isBlank(at));
    return [failed.length === 0 ? 'good' : isWrong ? 'bad' : 'open', `${score.right} of ${score.total} right`];
  }
  const mistakes = findings.filter(({ at }) => at.severity === 'error').length;
  if (mistakes > 0) return ['bad', mistakes === 1 ? 'The file has a mistake' : `The file has ${mistakes} mistakes`];
  if (isExercise) return failed.length === 0 ? ['good', 'The exercise is done'] : ['open', 'The exercise is not done yet'];
  if (failed.length === 0) return ['good', `Passes on ${namesOf(passed)}`];
  return ['bad', `Fails on ${namesOf(failed)}` + (passed.length > 0 ? `; passes on ${namesOf(passed)}` : '')];
}

function describe({ at, profiles }: Finding, report: Report, editor: Editor): HTMLElement {
  const values = at.expected ? [`expected: ${at.expected}`, `actual:   ${at.actual}`] : [];
  const where = profiles.length < report.results.length ? ` (on ${profiles.join(', ')})` : '';
  return element('li', at.severity,
    at.source ? button(`line ${at.line}`, () => editor.focus(at), 'plain') : '', ' ', at.message + where,
    ...[...values, ...at.notes].map(text => element('pre', '', text)));
}

/** While the future is hidden, only mistakes in the file are shown. */
export function showReport(report: Report, editor: Editor, { isExercise = false, hidesFuture = false }): void {
  const isSheet = report.results[0].score !== undefined;
  const findings = findingsOf(report);
  if (hidesFuture && !isSheet && !findings.some(({ at }) => at.severity === 'error')) {
    editor.mark([]);
    return showHeadline('open', 'The verdict is hidden');
  }
  const isRight = (at: Diagnostic) => isSheet && at.severity === 'note';
  const isOpen = (at: Diagnostic) => isSheet && isBlank(at);
  editor.mark(findings.filter(({ at }) => at.source !== '' || isRight(at)).map(({ at }) =>
    isRight(at) ? { at, style: 'right', label: '✓', isBelow: false }
      : isOpen(at) ? { at, style: 'blank', label: '', isBelow: false }
        : { at, style: at.severity, label: at.message + (at.actual ? ` (actual: ${at.actual})` : ''), isBelow: true }));
  showHeadline(...headlineOf(report, findings, isExercise),
    ...findings.filter(({ at }) => !isRight(at) && !isOpen(at)).map(it => describe(it, report, editor)));
}
