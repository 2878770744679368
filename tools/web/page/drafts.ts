// The user's work, in the browser's storage. Each draft has a key of its own, so that nothing that
// is opened or edited, in this tab or another, can take the place of something else.
import { BLANK, type State, fieldsOf } from './link';

export interface Draft { id: string; savedAt: number; state: State }

const PREFIX = 'timersim.draft.';

export const newDraftId = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;

export function findDraft(id: string): Draft | undefined {
  try {
    const { savedAt, state } = JSON.parse(localStorage.getItem(PREFIX + id) ?? '');
    return { id, savedAt: Number(savedAt), state: { ...BLANK, ...fieldsOf(state) } };
  } catch {
    return undefined;  // There is none, or storage is turned off.
  }
}

/** The latest comes first. */
export function allDrafts(): Draft[] {
  try {
    return Object.keys(localStorage).filter(key => key.startsWith(PREFIX))
      .flatMap(key => findDraft(key.slice(PREFIX.length)) ?? []).sort((a, b) => b.savedAt - a.savedAt);
  } catch {
    return [];
  }
}

/** False if storage is full or turned off. */
export function saveDraft(id: string, state: State): boolean {
  try {
    localStorage.setItem(PREFIX + id, JSON.stringify({ savedAt: Date.now(), state }));
    return true;
  } catch {
    return false;
  }
}

export const deleteDraft = (id: string) => localStorage.removeItem(PREFIX + id);
