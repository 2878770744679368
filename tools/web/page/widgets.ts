// Small pieces that every part of the page uses. Whatever they are given as a string stays text.
import { element, part } from '../../views/chart/player.js';
import { Refusal, Stopped } from './core';

export { element, part };

export const input = (id: string) => part(id) as HTMLInputElement;

export function notify(message: string): void {
  part('notice-text').textContent = message;
  part('notice').hidden = false;
}

/** Runs something that asks the core, and shows why if the core refuses. */
export async function attempt(action: () => unknown, show: (why: string) => void = notify): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof Refusal) show(error.message);
    else if (!(error instanceof Stopped)) throw error;
  }
}

export function button(label: string | Node[], action: () => unknown, style = ''): HTMLElement {
  const node = element('button', style, ...typeof label === 'string' ? [label] : label);
  node.onclick = () => attempt(action);
  return node;
}

/** "lost_signals" or "lost-signals" as "Lost signals". */
export const inWords = (name: string) =>
  name.replace(/[-_]/g, ' ').replace(/^./, c => c.toUpperCase()).replace(/\b(cpu|posix|aix|bsd)\b/gi, c => c.toUpperCase());
