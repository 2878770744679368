// Uses the playground as a student and a lecturer would. tools/dev/test-page runs this.
'use strict';

const assert = require('node:assert/strict');
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { after, before, describe, it } = require('node:test');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

const SITE = pathToFileURL(process.env.PLAYGROUND).href;
const RACE = 'sigaction(SIGALRM, catch)\nalarm(1)\npause() = EINTR\nexpect SIGALRM\n';
const NAP = 'sigaction(SIGALRM, catch)\nalarm(2)\nnanosleep(5s) = 0\nexpect SIGALRM\n';
const ENDLESS = 'tally SIGALRM\nsigaction(SIGALRM, catch)\nualarm(1, 1)\nwait 1000d\n';

const linkTo = (text, more = '') => `${SITE}#text=${encodeURIComponent(text)}${more}`;
const native = (words, input) => spawnSync(process.env.TIMERSIM, words, { input, encoding: 'utf8' }).stdout;
const filesIn = folder => fs.readdirSync(folder, { withFileTypes: true })
  .flatMap(entry => entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`);

/** Waits until the part has such text. */
async function shows(page, selector, wanted) {
  const part = page.locator(selector);
  await part.filter({ hasText: wanted }).first().waitFor().catch(async () =>
    assert.fail(`${selector} lacks ${wanted}: ${await part.allTextContents()}`));
}

const textOf = async page => (await page.locator('.cm-line').allTextContents()).join('\n');

async function type(page, text) {
  await page.focus('.cm-content');
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
}

async function choose(page, shelf, words) {
  await page.click(`#${shelf}`);
  await page.keyboard.insertText(words);
  await page.keyboard.press('Enter');
}

async function download(page, format) {
  await page.click('#download');
  const [file] = await Promise.all([page.waitForEvent('download'), page.click(`#save-${format}`)]);
  return [file.suggestedFilename(), fs.readFileSync(await file.path(), 'utf8')];
}

describe('the playground', () => {
  let browser;
  before(async () => { browser = await chromium.launch({ executablePath: process.env.CHROMIUM }); });
  after(() => browser?.close());

  /** With storage of its own. Fails if the page throws, complains, or asks for anything but itself. */
  async function open(address, use, options = {}) {
    const context = await browser.newContext(
      { viewport: { width: 1440, height: 900 }, offline: address.startsWith('file:'), ...options });
    context.setDefaultTimeout(60_000);
    const troubles = [];
    context.on('weberror', error => troubles.push(error.error()));
    context.on('console', message => message.type() === 'error' && troubles.push(message.text()));
    context.on('request', request => {
      if (request.url() !== address.split('#')[0] && !request.url().startsWith('blob:')) troubles.push(request.url());
    });
    try {
      const page = await context.newPage();
      await page.goto(address);
      await page.waitForSelector('#verdict[aria-busy]');
      await use(page);
    } finally {
      await context.close();
    }
    assert.deepEqual(troubles, []);
  }

  it("gives the native program's verdicts and traces on the whole library", () => open(SITE, async page => {
    const files = filesIn('scenarios').filter(file => file.endsWith('.tsim'));
    const { results } = JSON.parse(native(['run', '--format', 'json', 'scenarios']));
    const replies = await page.evaluate(async () => {
      const { library } = JSON.parse(document.getElementById('content').textContent);
      const all = {};
      for (const [name, text] of Object.entries(library)) {
        const { report } = await timersim.ask('run', { name, text });
        all[name] = [JSON.stringify(report.results), (await timersim.ask('trace', { name, text })).output];
      }
      return all;
    });
    assert.deepEqual(Object.keys(replies).sort(), files.sort());
    for (const file of files) {
      const [report, trace] = replies[file];
      assert.deepEqual(JSON.parse(report), results.filter(result => result.file === file));
      assert.ok(native(['trace', '--format', 'html', file]).includes(`json">${trace}</script>`), file);
    }
  }));

  it('follows the typing, with errors in place, and fills in results', () => open(linkTo(NAP), async page => {
    await shows(page, '#headline', /Fails on linux$/);
    await shows(page, '.cm-content .remark', /actual: EINTR {rem=3s}/);
    await page.click('#fill');
    await shows(page, '#headline', /Passes on linux$/);
    assert.match(await textOf(page), /nanosleep\(5s\) = EINTR/);

    await type(page, '# 😀\nfork() = 𝒸\n𝒸: alrm(1)');
    await shows(page, '.cm-content .remark', /did you mean 'alarm'/);
    assert.equal((await page.locator('.place.error').allTextContents()).join(''), 'alrm');
    await type(page, 'alarm(7)\nwait 1s');
    await shows(page, '#state', /ITIMER_REALdue at 7s/);
    await shows(page, '#steps', /calls alarm\(7\)/);
    await shows(page, '#chart', /ITIMER_REAL/);
    await shows(page, '.tsim-call', /^alarm$/);
  }));

  it('completes words, and has help for every call', () => open(linkTo(''), async page => {
    await page.focus('.cm-content');
    for (const [typed, offered] of [['setit', /^setitimer\($/], ['ITIMER_V', /ITIMER_VIRT/]]) {
      await page.keyboard.type(typed);
      await shows(page, '.cm-completionLabel', offered);
      await page.waitForTimeout(150);  // The editor ignores keys that come just as the list opens.
      await page.keyboard.press('Tab');
    }
    assert.match(await textOf(page), /^setitimer\(ITIMER_VIRT/);
    await shows(page, '.help-panel', /setitimer\(WHICH, SETTING\) {value, interval} Sets/);
    await type(page, 'main: expect SIGALRM');
    await shows(page, '.help-panel', /expect killed SIGNAL wait for a signal/);
    const { choices } = await page.evaluate(() => timersim.ask('complete', { line: '', names: [] }));
    assert.ok(choices.includes('wait ') && !choices.includes('quit'));

    const { calls } = await page.evaluate(() => timersim.ask('vocabulary', {}));
    const purposes = fs.readFileSync('tools/web/page/call_help.ts', 'utf8').matchAll(/^ {2}(\w+): /gm);
    assert.deepEqual([...purposes].map(found => found[1]).sort(), calls.sort());
  }));

  it('closes a list of completions on Esc, and leaves the editor if none is shown', () => open(linkTo(''), async page => {
    const isEditing = () => page.evaluate(() => document.activeElement.matches('.cm-content'));
    await type(page, 'setit');
    await shows(page, '.cm-completionLabel', /setitimer/);
    await page.keyboard.press('Escape');
    await page.waitForSelector('.cm-completionLabel', { state: 'detached' });
    assert.ok(await isEditing());
    await type(page, '# nothing to complete');
    await page.keyboard.press('Escape');
    assert.ok(!await isEditing());
  }));

  it('stays alive through an endless scenario and an endless search', () => open(linkTo(ENDLESS), async page => {
    await shows(page, '#run-note', /only its start is drawn/);
    await page.click('#explore-tab');
    await type(page, RACE);
    await shows(page, '#headline', /Passes/);
    await shows(page, '#explore-results', /It can break/);
  }));

  it('chooses and compares systems', () => open(linkTo('gettimerid(ITIMER_REAL, DELIVERY_SIGNALS) = t\n'), async page => {
    await shows(page, '#headline', /Fails on linux$/);
    await page.selectOption('#profile', 'aix');
    await shows(page, '#headline', /Passes on aix$/);
    await page.click('#compare-tab');
    await shows(page, '#compare-results', /ENOSYS/);
    assert.equal(await page.textContent('#compare-results'), native(['compare', '-'], await textOf(page)));
    await page.uncheck('#systems [value=aix]');
    await shows(page, '#compare-results', /These systems agree/);
  }));

  it('explores with a delay, and steps through the breaking run', () => open(
    linkTo(RACE, '&view=explore&delay=0'), async page => {
      await shows(page, '#explore-results', /holds in every outcome/);
      await page.fill('#delay', '2');
      await shows(page, '#explore-results', /the delay: .*unit/);
      await page.fill('#delay', '2s');
      await page.click('text=Step through the breaking run');
      await shows(page, '#steps', /main is held up/);
      assert.ok(await page.isVisible('#notice'));
      await page.keyboard.press('ArrowRight');
      await shows(page, '#position', /step 2 of/);
      assert.ok(await page.isHidden('#notice'));
      await page.goBack();
      await shows(page, '#explore-results', /It can break/);
      assert.equal(await textOf(page), RACE);
    }));

  it('downloads the scenario, its picture, and C that compiles', () => open(linkTo(RACE, '&name=race.tsim'), async page => {
    assert.deepEqual(await download(page, 'tsim'), ['race.tsim', RACE]);
    const picture = native(['trace', '--format', 'svg', '-'], RACE).replaceAll('&lt;stdin&gt;', 'race.tsim');
    assert.deepEqual(await download(page, 'svg'), ['race.svg', picture]);
    const [name, program] = await download(page, 'c');
    assert.equal(name, 'race.c');
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'timersim-'));
    execFileSync('cc', ['-Wall', '-Werror', '-xc', '-', '-lpthread'], { input: program, cwd: folder });
    fs.rmSync(folder, { recursive: true });
  }));

  it('opens on the first lesson, and checks exercises', () => open(SITE, async page => {
    await shows(page, '#lesson', /1\. A first alarm.*only one alarm/s);
    await shows(page, '#headline', /Passes/);
    await page.click('text=Try it');
    await shows(page, '#headline', /not done yet/);
    await page.click('text="The answer"');
    await page.click('text=Open the answer');
    await shows(page, '#headline', /The exercise is done/);

    const verdicts = await page.evaluate(async () => {
      const { lessons, lessonsPage, library } = JSON.parse(document.getElementById('content').textContent);
      return Promise.all(lessons.flatMap(({ file, exercises }, lesson) => exercises.map(async (_, exercise) => {
        const key = { page: lessonsPage, lesson, exercise, name: file };
        const status = async text => (await timersim.ask('attempt', { ...key, text })).report.results[0].status;
        const { text } = await timersim.ask('solution', { ...key, text: library[file] });
        return `${await status(library[file])}, then ${await status(text)}`;
      })));
    });
    const numbered = fs.readFileSync('docs/lessons.md', 'utf8').split(/^## /m).filter(section => /^\d/.test(section));
    const tries = numbered.join('').match(/^\*\*Try:\*\*/gm);
    assert.deepEqual(verdicts, tries.map(() => 'failed, then passed'));
  }));

  it('marks a quiz in place, and keeps its run back until it is right', () => open(SITE, async page => {
    await choose(page, 'quizzes', 'overruns');
    await shows(page, '#headline', /^0 of \d+ right/);
    assert.ok(await page.locator('.place.blank').count() > 0);
    const quiz = ['quiz', '--topic', 'overruns', '--seed', '1'];
    await type(page, native(quiz));
    await page.waitForSelector('#verdict[aria-busy=false]');
    await page.click('.place.blank');
    await page.keyboard.type('987');
    assert.match(await textOf(page), /=987}/);
    await shows(page, '#findings', /question 1/);
    assert.ok(await page.isHidden('#steps'));
    await page.click('#answers');
    await shows(page, '#headline', /✓ (\d+) of \1 right/);
    await shows(page, '.remark.right', /✓/);
    await shows(page, '#steps', /./);
    assert.equal((await download(page, 'tsim'))[1], native([...quiz, '--answers']));
  }));

  it('puts the whole state in a link, on a server too', async () => {
    const server = http.createServer((_, response) =>
      response.setHeader('Content-Type', 'text/html').end(fs.readFileSync(process.env.PLAYGROUND)));
    await new Promise(listening => server.listen(0, '127.0.0.1', listening));
    const text = `# 100% & more + "é" #1\n${RACE}`;
    let link;
    await open(`http://127.0.0.1:${server.address().port}/`, async page => {
      await choose(page, 'lessons', 'drift');
      await type(page, text);
      await page.selectOption('#profile', 'freebsd');
      await shows(page, '#headline', /freebsd/);
      await page.focus('.cm-content');
      for (const key of ['Escape', 'l', 'Home', 'ArrowRight', 'h']) await page.keyboard.press(key);
      await page.click('#link');
      await shows(page, '#notice', /copied/);
      link = await page.evaluate(() => navigator.clipboard.readText());
    }, { permissions: ['clipboard-read', 'clipboard-write'] }).finally(() => server.close());

    await open(SITE + new URL(link).hash, async page => {
      await shows(page, '#position', /step 2 of/);
      await shows(page, '#lesson', /Drift/);
      await shows(page, '#headline', /hidden/);
      assert.doesNotMatch(await textOf(page), /EINTR|expect/);
      assert.equal(await page.getAttribute('#large', 'aria-pressed'), 'true');
      await page.keyboard.press('End');
      await shows(page, '#headline', /Passes on freebsd/);
      assert.equal(await textOf(page), text);
    });
  });

  it('keeps work through a reload, a link and a second tab', () => open(linkTo(NAP), async page => {
    await type(page, 'alarm(11)');
    await page.click('#dark');
    await page.reload();
    await shows(page, '.cm-content', /^alarm\(11\)$/);
    assert.equal(await page.getAttribute('#dark', 'aria-pressed'), 'true');

    const other = await page.context().newPage();
    await other.goto(SITE);
    await shows(other, '.cm-content', /^alarm\(11\)$/);
    await type(other, 'alarm(22)');
    await page.waitForFunction(() => JSON.stringify(localStorage).includes('alarm(22)'));
    await type(page, 'alarm(33)');

    await page.goto(linkTo('alarm(44)'));
    await shows(page, '.cm-content', /44/);
    await type(page, 'alarm(55)');
    await page.click('#drafts');
    assert.deepEqual((await page.innerText('#entries')).match(/alarm\(\d+/g), ['alarm(55', 'alarm(33', 'alarm(22']);
    await page.keyboard.press('Escape');
    await page.goBack();
    await shows(page, '.cm-content', /33/);

    await page.goto(`${SITE}#text=alarm%2`);
    await shows(page, '#notice', /damaged/);
    await page.setInputFiles('#file', { name: 'wide.tsim', mimeType: '', buffer: Buffer.from('\uFEFFalarm(66)\r\n', 'utf16le') });
    await shows(page, '#steps', /alarm\(66\)/);
  }));

  it('keeps what comes from a link as text', () => {
    const tag = '<img src=x onerror=alert(1)></script>';
    const fields = ['name', 'profile', 'systems', 'delay', 'view', 'lesson', 'step', '__proto__'];
    return open(linkTo(`# ${tag}\n${RACE}`, fields.map(key => `&${key}=${encodeURIComponent(tag)}`).join('')), async page => {
      await shows(page, '#headline', /Passes/);
      assert.equal(await page.inputValue('#name'), tag);
      await type(page, tag);
      await shows(page, '#headline', /mistake/);
      for (const view of ['compare', 'explore']) {
        await page.click(`#${view}-tab`);
        await shows(page, `#${view}-results`, /</);
      }
      await page.click('#drafts');
      await shows(page, '#entries', /<img src=x/);
      assert.equal(await page.locator('img[src=x]').count(), 0);
    });
  });

  it('fits a phone, and a projector in large type', () => open(SITE, async page => {
    await choose(page, 'library', 'overrun_while_blocked');
    await shows(page, '#chart', /SIGRT|SIGUSR|SIGALRM/);
    await choose(page, 'lessons', 'race between');
    const size = () => page.evaluate(() => [document.documentElement.scrollWidth, document.documentElement.scrollHeight]);
    for (const view of ['compare', 'explore', 'run']) {
      await page.click(`#${view}-tab`);
      await page.waitForSelector('[aria-busy=true]', { state: 'detached' });
      assert.equal((await size())[0], 360);
    }
    await page.setViewportSize({ width: 1280, height: 720 });
    await page.click('#large');
    assert.deepEqual(await size(), [1280, 720]);
  }, { viewport: { width: 360, height: 740 } }));
});
