// node build.js WASM_FOLDER SITE_FOLDER
// Makes the playground's one page from the compiled core, page/, the library and the lessons.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { lessonHtml } from './lesson_html.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const [wasmFolder, site] = process.argv.slice(2, 4).map(folder => path.resolve(folder));
const glue = path.join(wasmFolder, 'timersim.mjs');
const wasm = fs.readFileSync(path.join(wasmFolder, 'timersim.wasm'));

/** @param {string} file From the root. */
const read = file => fs.readFileSync(path.join(root, file), 'utf8');

/** @type {Set<string>} The folders of the npm packages that are in the page. */
const packages = new Set();

/** @param {string} entry In page/. */
async function bundle(entry) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root, entryPoints: [`tools/web/page/${entry}`], alias: { 'timersim-wasm': glue },
    bundle: true, minify: true, write: false, metafile: true, target: 'es2022', legalComments: 'none',
    // The glue works out where its .wasm file would be, though it is handed the bytes.
    define: { 'import.meta.url': '"file:///"' },
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input);
    if (folder) packages.add(folder[0]);
  }
  return outputFiles[0].text;
}

/** @type {(folder: string) => string[]} */
const scenariosIn = folder => fs.readdirSync(path.join(root, folder), { withFileTypes: true })
  .flatMap(entry => entry.isDirectory() ? scenariosIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`)
  .filter(file => file.endsWith('.tsim')).sort();

/** The core reads the lessons, as it does for the tests. @param {string} page */
async function readLessons(page) {
  /** @type {import('timersim-wasm').Module} */
  const core = await (await import(pathToFileURL(glue).href)).default({ wasmBinary: wasm });
  const request = core.stringToNewUTF8(JSON.stringify({ command: 'lessons', page }));
  /** @type {{lessons: import('./page/requests').Lesson[], error?: string}} */
  const { lessons, error } = JSON.parse(core.UTF8ToString(core._timersim_reply(request)));
  if (error) throw new Error(`docs/lessons.md: ${error}`);
  return lessons.map(lesson => ({
    ...lesson,
    text: lessonHtml(lesson.text),
    exercises: lesson.exercises.map(({ task, answer }) => ({ task: lessonHtml(task), answer: lessonHtml(answer) })),
  }));
}

const lessonsPage = read('docs/lessons.md');
/** @type {import('./page/content').Content} */
const content = {
  worker: await bundle('worker.ts'),
  wasm: gzipSync(wasm, { level: 9 }).toString('base64'),
  library: Object.fromEntries(scenariosIn('scenarios').map(file => [file, read(file)])),
  lessonsPage,
  lessons: await readLessons(lessonsPage),
};
const script = await bundle('main.ts');
/** @type {Record<string, string>} */
const parts = {
  script,
  hash: `sha256-${createHash('sha256').update(script).digest('base64')}`,
  style: await bundle('playground.css'),
  patterns: read('tools/views/chart/patterns.svg'),
  content: JSON.stringify(content).replaceAll('<', '\\u003c'),
};
const notices = [...packages].sort().map(folder => `\n==== ${folder.split('node_modules/').at(-1)}\n\n${read(`${folder}/LICENSE`)}`);

fs.writeFileSync(path.join(site, 'index.html'),
  read('tools/web/page/index.html').replace(/{{(\w+)}}/g, (_, name) => parts[name]));
fs.writeFileSync(path.join(site, 'notices.txt'), read('tools/web/notices.txt') + notices.join(''));
