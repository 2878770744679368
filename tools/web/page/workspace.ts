// The page's state, kept in step with the address bar and the drafts. Each scenario that is opened
// is an entry in the browser's history, and becomes a draft when it is first edited.
import { content } from './content';
import { type Draft, allDrafts, findDraft, newDraftId, saveDraft } from './drafts';
import { BLANK, type State, fromFragment, toFragment } from './link';
import type { ExerciseKey, Lesson, Subject } from './requests';
import { notify } from './widgets';

/** `isNew` if another scenario has been opened. */
type Listener = (changed: (...keys: (keyof State)[]) => boolean, isNew: boolean) => void;

const ADDRESS_DELAY_MS = 400;  // Browsers refuse to change the address many times a second.

export const baseName = (path: string) => path.slice(path.lastIndexOf('/') + 1);

export class Workspace {
  state = BLANK;
  private id = '';
  private savedText?: string;  // What this tab last saw in the draft.
  private addressTimer?: number;
  private listeners: Listener[] = [];

  /** `profiles` are the names that a link may ask for. */
  constructor(private profiles: string[]) {}

  listen(listener: Listener): void { this.listeners.push(listener); }

  start(): void {
    addEventListener('popstate', () => this.followAddress());
    document.addEventListener('visibilitychange', () => this.writeAddress());
    this.followAddress();
  }

  get subject(): Subject {
    const { name, text, profile } = this.state;
    return { name, text, profile };
  }
  get lesson(): Lesson | undefined { return content.lessons.find(it => it.number === this.state.lesson); }
  get exercise(): ExerciseKey | undefined {
    const { lesson, state: { exercise } } = this;
    if (!lesson?.exercises[exercise - 1]) return undefined;
    return { page: content.lessonsPage, lesson: content.lessons.indexOf(lesson), exercise: exercise - 1 };
  }

  change(fields: Partial<State>): void {
    const before = this.state;
    this.state = { ...before, ...fields };
    const changed = (...keys: (keyof State)[]) => keys.some(key => before[key] !== this.state[key]);
    if (!changed(...Object.keys(fields) as (keyof State)[])) return;
    if (changed('text', 'name') || findDraft(this.id)?.state.text === this.state.text) this.save();
    clearTimeout(this.addressTimer);
    this.addressTimer = window.setTimeout(() => this.writeAddress(), ADDRESS_DELAY_MS);
    for (const listener of this.listeners) listener(changed, false);
  }

  open(fields: Partial<State>, id = newDraftId()): void {
    const { large, predict } = this.state;
    this.writeAddress();
    history.pushState(null, '');
    this.show({ ...fields, large, predict }, id);
  }

  openDraft({ state, id }: Draft): void { this.open(state, id); }

  /** Goes on from where the user left that lesson or exercise, unless it is to be `afresh`. */
  openLesson(lesson: number, exercise = 0, afresh = false): void {
    const draft = allDrafts().find(({ state }) => state.lesson === lesson && state.exercise === exercise);
    if (draft && !afresh) this.openDraft(draft);
    else this.open({ lesson, exercise });
  }

  /** Brings the address up to date, and gives it. */
  writeAddress(): string {
    clearTimeout(this.addressTimer);
    const address = location.href.split('#')[0] + toFragment(this.state);
    try {
      history.replaceState({ draft: this.id }, '', address);
    } catch {
      // It is too long, or has changed too often. The draft still has the work.
    }
    return address;
  }

  private followAddress(): void {
    let linked: Partial<State> = {};
    try {
      linked = fromFragment(location.hash);
    } catch {
      notify('This link is damaged, so it was not opened. It may have been cut short.');
    }
    // An entry that this page wrote names its draft, which may be newer than the address.
    const id: string | undefined = history.state?.draft;
    const own = id === undefined ? undefined : findDraft(id);
    if (own) return this.show(own.state, own.id);
    if ('text' in linked || 'lesson' in linked) return this.show(linked, id ?? newDraftId());
    const [latest] = allDrafts();
    this.show({ ...latest?.state ?? { lesson: content.lessons[0].number }, ...linked }, latest?.id ?? newDraftId());
  }

  private show(fields: Partial<State>, id: string): void {
    const state = this.state = { ...BLANK, ...fields };
    if (this.lesson && fields.text === undefined) {
      state.name = baseName(this.lesson.file);
      state.text = content.library[this.lesson.file];
    }
    state.text = state.text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');  // As the editor has it.
    if (state.profile !== '' && !this.profiles.includes(state.profile)) {
      notify(`There is no system named '${state.profile.slice(0, 40)}' here, so the file's own is used.`);
      state.profile = '';
    }
    this.id = id;
    this.savedText = findDraft(id)?.state.text;
    this.writeAddress();
    for (const listener of this.listeners) listener(() => true, true);
  }

  private save(): void {
    // If another tab has edited the same draft, both versions are kept.
    if (findDraft(this.id)?.state.text !== this.savedText) {
      this.id = newDraftId();
      this.savedText = undefined;
      this.writeAddress();
    }
    if (saveDraft(this.id, this.state)) {
      this.savedText = this.state.text;
      return;
    }
    // A reload must now believe the address, and not a draft that has fallen behind.
    this.id = newDraftId();
    this.savedText = undefined;
    notify('This browser cannot store your work. Keep a link to it, or download it.');
  }
}
