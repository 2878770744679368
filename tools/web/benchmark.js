// node tools/web/benchmark.js PAGE PROGRAM
// Times how soon the playground follows a key, in each lesson and in the answer to each exercise.
// The peer is the command line, which checks the same text and writes its HTML trace.
import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';

const KEYS = 11;
const [site, program] = process.argv.slice(2);

/** @param {number[]} values */
const median = values => [...values].sort((a, b) => a - b)[values.length >> 1];

/** Runs in the page. From the next key, until the frame with its verdict and its run has been drawn. */
function timeNextKey() {
  const verdict = /** @type {HTMLElement} */ (document.getElementById('verdict'));
  const time = new Promise(resolve => addEventListener('keydown', ({ timeStamp }) => {
    const observer = new MutationObserver(() => {
      if (verdict.ariaBusy !== 'false') return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    observer.observe(verdict, { attributeFilter: ['aria-busy'] });
  }, { once: true, capture: true }));
  return { time };
}

/** @param {string} input */
function timeCommandLine(input) {
  const start = performance.now();
  for (const words of [['run', '-'], ['trace', '--format', 'html', '-']]) {
    const { error } = spawnSync(program, words, { input });
    if (error) throw error;
  }
  return performance.now() - start;
}

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });

/** @param {string} title */
async function measure(title) {
  await page.waitForSelector('#verdict[aria-busy=false]');
  await page.focus('.cm-content');
  await page.keyboard.press('Control+End');
  const times = [];
  for (let i = 0; i < KEYS; ++i) {
    const timing = await page.evaluateHandle(timeNextKey);
    await page.keyboard.press('Space');  // The file stays valid, so all of the work is done again.
    times.push(Number(await timing.evaluate(({ time }) => time)));
  }
  const text = (await page.locator('.cm-line').allTextContents()).join('\n');
  const peer = median(times.map(() => timeCommandLine(text)));
  console.log(`${title.padEnd(14)} median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms,`,
    `${(median(times) / peer).toFixed(1)} times the command line`);
}

const address = pathToFileURL(site).href;
await page.goto(address);
/** @type {import('./page/content').Content} */
const { lessons } = JSON.parse(await page.textContent('#content') ?? '');
for (const { number, exercises } of lessons) {
  await page.goto(`${address}#lesson=${number}`);
  await measure(`lesson ${number}`);
  for (let exercise = 1; exercise <= exercises.length; ++exercise) {
    await page.goto(`${address}#lesson=${number}&exercise=${exercise}`);
    await page.click('text="The answer"');
    await page.click('text=Open the answer');
    await page.waitForFunction(() => document.title.includes('_answer'));
    await measure(`exercise ${number}.${exercise}`);
  }
}
await browser.close();
