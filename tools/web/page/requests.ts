// What the page can ask of the C++ core, and what comes back. tools/web/core/requests.cc replies.

/** A scenario. With no profile, it runs on those that it names. */
export interface Subject { name: string; text: string; profile?: string; maxSteps?: number }

/** `page` is docs/lessons.md. The others count from 0. */
export interface ExerciseKey { page: string; lesson: number; exercise: number }

// As `timersim run --format json` gives them.
export interface Diagnostic {
  severity: 'error' | 'failure' | 'warning' | 'note';
  line: number;
  column: number;
  width: number;
  source: string;
  message: string;
  expected?: string;
  actual?: string;
  notes: string[];
}
export interface Result {
  profile: string;
  status: string;
  diagnostics: Diagnostic[];
  score?: { right: number; total: number };
}
export interface Report { results: Result[] }

export interface Vocabulary {
  calls: string[];
  help: Record<string, string>;  // For each call, statement and setting, as the prompt's `help` gives it.
  settings: string[];
  statements: string[];
  keywords: string[];
  constants: string[];
  profiles: { name: string; title: string }[];
  topics: string[];
}

/** The core gives the texts as Markdown, and the build turns them into HTML. */
export interface Lesson {
  number: number;
  title: string;
  file: string;
  text: string;
  exercises: { task: string; answer: string }[];
}

export interface Commands {
  run(request: Subject & { update?: boolean }): { report: Report; updated?: string };
  /** The output is a picture, or the JSON of a Run for the player. */
  trace(request: Subject & { format?: 'svg' }): { output: string; isWhole: boolean };
  compare(request: Subject & { profiles: string[] }): { output: string };
  explore(request: Subject & { delay: string; margin: boolean }):
    { output: string; holds: boolean; breakingRun?: string; whyNoRun?: string };
  export(request: Subject): { files: { name: string; text: string }[] };
  quiz(request: { topic: string; seed: number; answers?: boolean }): { text: string };
  lessons(request: { page: string }): { lessons: Lesson[] };
  attempt(request: Subject & ExerciseKey): { report: Report };
  solution(request: ExerciseKey & { text: string }): { text: string };
  vocabulary(request: object): Vocabulary;
  complete(request: { line: string; names: string[] }): { typed: string; choices: string[] };
  decode(request: { name: string; bytes: number[] }): { text: string };
}
