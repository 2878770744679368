// What the build puts into the page besides its code.
import { part } from '../../views/chart/player.js';
import type { Lesson } from './requests';

export interface Content {
  worker: string;  // The script of worker.ts.
  wasm: string;  // Gzipped, in base 64: a page that is opened as a file cannot fetch another.
  library: Record<string, string>;  // By path, such as "scenarios/alarm/rounding.tsim".
  lessonsPage: string;
  lessons: Lesson[];
}

export const content: Content = JSON.parse(part('content').textContent ?? '');
