// The editor, and what is drawn over its text: diagnostics, the current line and covered results.
import { acceptCompletion, closeCompletion, currentCompletions, moveCompletionSelection } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { EditorState, type Extension, Prec, type Range, StateEffect, StateField } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, WidgetType, keymap, lineNumbers } from '@codemirror/view';
import type { Player } from '../../views/chart/player.js';
import type { Diagnostic } from './requests';
import { element } from './widgets';

class Label extends WidgetType {
  constructor(readonly tag: string, readonly style: string, readonly text: string) { super(); }
  eq(other: Label) { return other.style === this.style && other.text === this.text; }
  toDOM() { return element(this.tag, this.style, this.text); }
  ignoreEvent() { return false; }
}

/** Decorations that are replaced all at once, and until then follow the text as it is edited. */
class Layer {
  private replace = StateEffect.define<DecorationSet>();
  field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (set, { effects, changes }) => effects.find(it => it.is(this.replace))?.value ?? set.map(changes),
    provide: field => EditorView.decorations.from(field),
  });
  of(ranges: Range<Decoration>[]) { return this.replace.of(Decoration.set(ranges, true)); }
}

/** A click on a quiz's question mark selects it, so that the answer takes its place. */
function selectBlank({ target }: MouseEvent, view: EditorView): void {
  const blank = (target as Element).closest('.place.blank');
  if (!blank) return;
  const anchor = view.posAtDOM(blank);
  view.dispatch({ selection: { anchor, head: anchor + 1 } });
}

export interface EditorEvents {
  edited(text: string): void;
  choseLine(line: number): void;
  left(): void;
}

export class Editor {
  private view: EditorView;
  private extensions: Extension;
  private diagnostics = new Layer();
  private step = new Layer();

  constructor(parent: HTMLElement, language: Extension, events: EditorEvents) {
    const acceptFirst = (view: EditorView) =>
      acceptCompletion(view) || (moveCompletionSelection(true)(view) && acceptCompletion(view));
    // CodeMirror would spend the key on a list of completions that is being worked out and is not yet shown.
    const closeOrLeave = (view: EditorView) => {
      if (currentCompletions(view.state).length === 0) events.left();
      closeCompletion(view);
      return true;
    };
    this.extensions = [
      Prec.highest(keymap.of([{ key: 'Escape', run: closeOrLeave }])),
      language,
      history(),
      bracketMatching(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Scenario' }),
      lineNumbers({
        domEventHandlers: { click: (view, line) => (events.choseLine(view.state.doc.lineAt(line.from).number), true) },
      }),
      EditorView.domEventHandlers({ click: selectBlank }),
      keymap.of([{ key: 'Tab', run: acceptFirst }, ...defaultKeymap, ...historyKeymap]),
      this.diagnostics.field,
      this.step.field,
      EditorView.updateListener.of(update => update.docChanged && events.edited(update.state.doc.toString())),
    ];
    this.view = new EditorView({ parent });
  }

  /** Starts on another scenario, so that undo cannot bring the last one back into it. */
  load(doc: string): void {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  /** One edit, which can be undone. */
  replace(insert: string): void {
    const { doc, selection } = this.view.state;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert },
      selection: { anchor: Math.min(selection.main.head, insert.length) },
      annotations: isolateHistory.of('full'),
    });
  }

  focus(at?: Diagnostic): void {
    if (at) this.view.dispatch({ selection: { anchor: this.rangeOf(at).from }, scrollIntoView: true });
    this.view.focus();
  }

  /** `style` is a class, and `label` goes at the end of the line or below it. */
  mark(marks: { at: Diagnostic; style: string; label: string; isBelow: boolean }[]): void {
    const ranges = marks.flatMap(({ at, style, label, isBelow }) => {
      const { from, to, end } = this.rangeOf(at);
      const widget = new Label(isBelow ? 'div' : 'span', `remark ${style}`, label);
      return [
        ...from < to ? [Decoration.mark({ class: `place ${style}` }).range(from, to)] : [],
        ...label ? [Decoration.widget({ widget, side: 1, block: isBelow }).range(end)] : [],
      ];
    });
    this.view.dispatch({ effects: this.diagnostics.of(ranges) });
  }

  /** The player's run must be of the text as it is now. With none, nothing is shown. */
  showStep(player?: Player): void {
    const { doc } = this.view.state;
    const ranges = [];
    if (player?.line) ranges.push(Decoration.line({ class: 'current' }).range(doc.line(player.line).from));
    // Nothing is covered on the line that is being typed.
    const typed = this.view.hasFocus ? doc.lineAt(this.view.state.selection.main.head).number : 0;
    const cover = Decoration.replace({ widget: new Label('span', 'covered', '?') });
    for (let n = 1; player?.hidesFuture && n <= Math.min(doc.lines, player.run.source.length); ++n) {
      const { from, to } = doc.line(n);
      const start = from + player.visibleLength(n);
      if (start < to && n !== typed) ranges.push(cover.range(start, to));
    }
    this.view.dispatch({ effects: this.step.of(ranges) });
  }

  /** Scrolls the editor, but never the page. */
  reveal(line: number): void {
    const { scrollDOM: scroller, state: { doc } } = this.view;
    if (line < 1 || line > doc.lines || this.view.hasFocus) return;
    const { top, bottom } = this.view.lineBlockAt(doc.line(line).from);
    const room = scroller.clientHeight / 5;
    scroller.scrollTop = Math.min(Math.max(scroller.scrollTop, bottom + room - scroller.clientHeight), top - room);
  }

  /** The core counts characters, and the editor UTF-16 units. */
  private rangeOf({ line, column, width }: Diagnostic) {
    const { doc } = this.view.state;
    const { from, to: end, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    const after = (count: number) => from + [...text].slice(0, count).join('').length;
    return { from: after(column - 1), to: after(column - 1 + width), end };
  }
}
