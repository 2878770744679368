// Runs the scenario again at each change, and shows its steps and its verdict.
import { isOn } from '../../views/chart/display.js';
import { NO_RUN, Player } from '../../views/chart/player.js';
import { Core } from './core';
import type { Editor } from './editor';
import { sheetIn } from './quiz';
import type { Report } from './requests';
import { showHeadline, showReport } from './verdict';
import { attempt, element, notify, part } from './widgets';
import type { Workspace } from './workspace';

// Of the kernel's steps. Drawing more would hold up typing, so a longer run is drawn only in part.
export const MOST_STEPS_DRAWN = 20_000;
const SLOW_MS = 250;  // A verdict that takes longer is announced.

export class LiveRun {
  readonly player = new Player(() => this.onStep());
  private core = new Core();
  private turn = 0;  // Counts the changes, so that a reply about an older text can be dropped.
  private report?: Report;
  private isDrawn = false;  // The player's run is that of the text as it is now.
  private isPlacing = false;  // The player is being moved by this class, and not by the user.
  private shownStep = 0;
  private verdictIsHidden = false;

  constructor(private workspace: Workspace, private editor: Editor) {
    workspace.listen((changed, isNew) => {
      if (changed('text', 'profile', 'name')) this.refresh(isNew);
      else if (changed('predict') && this.isDrawn) this.place();
    });
    part('fill').onclick = () => attempt(() => this.fillInResults());
  }

  private async refresh(isNew: boolean): Promise<void> {
    const turn = ++this.turn;
    const isCurrent = () => turn === this.turn;
    this.isDrawn = false;
    this.report = undefined;
    part('verdict').ariaBusy = 'true';
    if (isNew) this.place(NO_RUN);
    else if (!isOn('predict')) this.workspace.change({ step: 0 });
    await this.core.clear();
    if (!isCurrent()) return;

    // A sheet has its verdict before its run is drawn.
    const awaitsVerdict = () => isCurrent() && !this.report;
    const slow = setTimeout(() => awaitsVerdict() && showHeadline('open', 'Still running… You can go on typing.'), SLOW_MS);
    await attempt(async () => {
      // A sheet's run would give its answers away. Any other is drawn first, since that always ends soon.
      const isSheet = sheetIn(this.workspace.state.text) !== undefined;
      if (!isSheet) await this.draw(isCurrent);
      if (isCurrent()) await this.check(isCurrent);
      if (!isSheet || !isCurrent()) return;
      if (this.report?.results[0].status === 'passed') await this.draw(isCurrent);
      else this.drawNothing('Put your prediction in place of each question mark. The run appears when all are right.', true);
    }, why => isCurrent() && showHeadline('bad', 'The file cannot be checked', element('li', '', why)));
    clearTimeout(slow);
    if (isCurrent()) part('verdict').ariaBusy = 'false';
  }

  private async draw(isCurrent: () => boolean): Promise<void> {
    await attempt(async () => {
      const { output, isWhole } = await this.core.ask('trace', { ...this.workspace.subject, maxSteps: MOST_STEPS_DRAWN });
      if (!isCurrent()) return;
      this.isDrawn = true;
      part('run').className = '';
      part('run-note').textContent = isWhole ? '' : 'This run is long or endless, so only its start is drawn.';
      this.place(JSON.parse(output));
    }, () => isCurrent() && this.drawNothing(this.player.run === NO_RUN
      ? 'The run appears here once the file has a statement, and no mistake.'
      : 'This is the last run from before the mistake.'));
  }

  private drawNothing(why: string, forgetsRun = false): void {
    if (forgetsRun) this.place(NO_RUN);
    part('run').className = this.player.run === NO_RUN ? 'empty' : 'stale';
    part('run-note').textContent = why;
    this.editor.showStep();
  }

  private async check(isCurrent: () => boolean): Promise<void> {
    const { subject, exercise } = this.workspace;
    const { report } = await (exercise ? this.core.ask('attempt', { ...subject, ...exercise }) : this.core.ask('run', subject));
    if (!isCurrent()) return;
    this.report = report;
    this.showVerdict();
  }

  private showVerdict(): void {
    if (!this.report) return;
    if (this.workspace.state.text.trim() === '') {
      this.editor.mark([]);
      return showHeadline('open', 'Type a call, such as alarm(2)');
    }
    this.verdictIsHidden = this.player.hidesFuture;
    showReport(this.report, this.editor, { isExercise: !!this.workspace.exercise, hidesFuture: this.verdictIsHidden });
  }

  /** Goes to the step that was chosen, or else to the first failure, or to the end. */
  private place(run = this.player.run): void {
    const { step, predict } = this.workspace.state;
    const failure = run.steps.findIndex(it => run.texts[it[4]] === 'failed');
    const index = step > 0 ? step - 1 : predict ? 0 : failure >= 0 ? failure : Infinity;
    this.isPlacing = true;
    if (run === this.player.run) this.player.goTo(index);
    else this.player.show(run, index);
    this.isPlacing = false;
  }

  private onStep(): void {
    const { player } = this;
    const hasMoved = !this.isPlacing && player.current !== this.shownStep;
    this.shownStep = player.current;
    if (!this.isDrawn) return;
    this.editor.showStep(player);
    if (hasMoved || this.workspace.state.step > 0) this.editor.reveal(player.line);
    if (hasMoved) this.workspace.change({ step: player.current + 1 });
    if (player.hidesFuture !== this.verdictIsHidden) this.showVerdict();
  }

  private async fillInResults(): Promise<void> {
    const { turn } = this;
    const { report, updated } = await this.core.ask('run', { ...this.workspace.subject, update: true });
    if (turn !== this.turn) return;
    if (updated !== undefined) return this.editor.replace(updated);
    const remarks = report.results.flatMap(it => it.diagnostics).flatMap(it => [it.message, ...it.notes]);
    const refusal = remarks.find(text => text.startsWith('not updated: '));
    notify(refusal ? `The file was ${refusal}.`
      : report.results.every(it => it.status === 'passed') ? 'The results are right as they stand.'
        : `Nothing was filled in: ${remarks[0]}.`);
  }
}
