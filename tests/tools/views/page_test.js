// Uses the page of `trace --format html` as a student would. tools/dev/test-page runs this.
'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { after, before, describe, it } = require('node:test');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

/** @typedef {import('playwright-core').Page} Page */

const BLOCKED = `sigaction(SIGRTMIN, catch)
sigprocmask(SIG_BLOCK, [SIGRTMIN])
timer_create(CLOCK_MONOTONIC, {signo=SIGRTMIN}) = t
timer_settime(t, 0, {value=100ms, interval=100ms})
wait 350ms
sigprocmask(SIG_UNBLOCK, [SIGRTMIN])
expect SIGRTMIN {overrun=2}
wait 20ms
`;

describe('the page', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'timersim-'));
  /** @type {import('playwright-core').Browser} */
  let browser;
  before(async () => { browser = await chromium.launch({ executablePath: process.env.CHROMIUM }); });
  after(async () => {
    await browser?.close();
    fs.rmSync(folder, { recursive: true });
  });

  /**
   * Fails if the page throws, complains, or asks for anything but itself.
   * @param {string} scenario
   * @param {(page: Page) => Promise<void>} use
   * @param {{name?: string, format?: string, dark?: boolean}} options
   */
  async function open(scenario, use, { name = 'test.tsim', format = 'html', dark = false } = {}) {
    const file = path.join(folder, `page.${format}`);
    fs.writeFileSync(path.join(folder, name), scenario);
    fs.writeFileSync(file, execFileSync(process.env.TIMERSIM ?? '',
      ['trace', '--format', format, name], { cwd: folder, maxBuffer: 2 ** 28 }));
    const url = pathToFileURL(file).href;
    const page = await browser.newPage({
      viewport: { width: 1366, height: 768 }, colorScheme: dark ? 'dark' : 'light', offline: true,
    });
    page.setDefaultTimeout(120_000);
    /** @type {unknown[]} */
    const troubles = [];
    page.on('pageerror', error => troubles.push(error));
    page.on('console', message => message.type() === 'error' && troubles.push(message.text()));
    page.on('request', request => request.url() !== url && troubles.push(request.url()));
    await page.goto(url);
    await use(page);
    await page.close();
    assert.deepEqual(troubles, []);
  }

  /** @type {(page: Page, selector: string, wanted: RegExp) => Promise<void>} */
  const shows = async (page, selector, wanted) => assert.match(await page.innerText(selector), wanted);
  /** @type {(page: Page, key: string, times?: number) => Promise<void>} */
  const press = async (page, key, times = 1) => {
    for (let i = 0; i < times; ++i) await page.keyboard.press(key);
  };
  /** @param {Page} page */
  const axis = page => page.locator('#chart .time').allTextContents();

  it('steps by keys, and shows the line, the sentence and the state', () => open(BLOCKED, async page => {
    await shows(page, '#source .current', /^1\s+sigaction/);
    await shows(page, '#state', /Pending\s+Since\s+Queued\s+none/);
    await press(page, 'ArrowRight', 8);
    await shows(page, '#sentence', /200ms, but its signal from 100ms is still pending.*overrun 1/);
    await shows(page, '#clause', /timer\.overrun/);
    await shows(page, '#source .current', /wait 350ms/);
    await shows(page, '#ticks', /^50 ticks/);
    await shows(page, '#state', /timer t\s+expired, waiting to reload\s+100ms/);
    await shows(page, '#state', /SIGRTMIN\s+100ms\s+1/);
    await shows(page, '#state', /main\s+idle\s+SIGRTMIN/);
    await press(page, 'ArrowLeft', 3);
    await shows(page, '#state', /timer t\s+due at 100ms[^]*Queued\s+none/);
    await press(page, 'PageDown');
    await shows(page, '#time', /^100ms/);
    await press(page, 'End');
    await shows(page, '#state', /due at 400ms[^]*Queued\s+none[^]*main\s+idle\s+none/);
    assert.equal(await page.getAttribute('#next', 'aria-disabled'), 'true');
    assert.ok(await page.isHidden('#failure'));
  }));

  it('steps by clicks', () => open(BLOCKED, async page => {
    await page.click('#next');
    await shows(page, '#position', /step 2 of/);
    await page.click('#back');
    await shows(page, '#position', /step 1 of/);
    await page.click('#source >> text=SIG_UNBLOCK');
    await shows(page, '#sentence', /calls sigprocmask\(SIG_UNBLOCK/);
    await page.click('#steps >> text=is armed');
    await shows(page, '#sentence', /Timer t is armed/);
    const overruns = await page.locator('#chart .overrun').boundingBox();
    assert.ok(overruns);
    await page.mouse.click(overruns.x + overruns.width - 6, overruns.y + overruns.height / 2);
    await shows(page, '#sentence', /this is overrun 2/);
  }));

  it('zooms and pans', () => open(BLOCKED, async page => {
    const whole = await axis(page);
    assert.ok(whole.includes('300ms'));
    await press(page, '+', 3);
    const close = await axis(page);
    assert.ok(close.includes('20ms') && !close.includes('300ms'), close.join());
    await page.dragAndDrop('#chart', '#chart',
      { sourcePosition: { x: 700, y: 80 }, targetPosition: { x: 200, y: 80 } });
    assert.ok(!(await axis(page)).includes('20ms'));
    await shows(page, '#position', /step 1 of/);
    await page.click('#fit');
    assert.deepEqual(await axis(page), whole);
  }));

  it('follows the system into the dark, and can be switched', () => open(BLOCKED, async page => {
    const isLight = () => page.evaluate(() =>
      parseInt(getComputedStyle(document.body).backgroundColor.slice(4), 10) > 128);
    assert.equal(await isLight(), false);
    await page.click('#dark');
    assert.equal(await isLight(), true);
  }, { dark: true }));

  it('hides the future, on the chart, in the list and in the source', () => open(
    `${BLOCKED.replace('overrun=2', 'overrun=9')}\n# One delivery.\n# How many?\n`, async page => {
      await press(page, 'h');
      await press(page, 'ArrowRight', 7);
      await shows(page, '#time', /^100ms/);
      const seen = await page.innerText('body');
      assert.doesNotMatch(seen, /overrun|delivery|failure|expect|^script$/m);
      assert.match(seen, /= t\n[^]*# How many\?[^]*What happens next/);
      assert.equal(await page.locator('#chart :is(.overrun, .delivery), .row.failed').count(), 0);
      await press(page, 'ArrowRight');
      await shows(page, '#legend', /overrun/);
      assert.equal((await page.getAttribute('#chart .overrun', 'd')).match(/M/g).length, 1);
      await press(page, 'End');
      await shows(page, '#source .failed', /overrun=9/);
    }));

  it('has large type that still fits the window', () => open(BLOCKED, async page => {
    const height = async () => (await page.locator('#time').boundingBox()).height;
    const usual = await height();
    await press(page, 'l');
    assert.ok(await height() > 1.3 * usual);
    assert.deepEqual(await page.evaluate(() => {
      const { scrollWidth, scrollHeight } = document.documentElement;
      return [scrollWidth, scrollHeight];
    }), [1366, 768]);
  }));

  it('draws pictures whose words neither overlap nor run off the edge', async () => {
    const folders = ['lessons', 'clocks', 'threads', 'processes'].map(name => `scenarios/${name}`);
    const files = folders.flatMap(from => fs.readdirSync(from).map(name => `${from}/${name}`));
    const page = await browser.newPage();
    for (const width of ['320', '600', '960']) {
      const pictures = files.map(file =>
        execFileSync(process.env.TIMERSIM, ['trace', '--format', 'svg', '--width', width, file]));
      await page.setContent(`<style>text { font-family: "DejaVu Sans" }</style>${pictures.join('')}`);
      assert.deepEqual(await page.$$eval('svg', all => all.flatMap(svg => {
        const edge = svg.getBoundingClientRect();
        const texts = [...svg.querySelectorAll('text')].map(text => [text.textContent, text.getBoundingClientRect()]);
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom - 2 && b.top < a.bottom - 2;
        return texts.filter(([, box], i) => box.left < edge.left || box.right > edge.right ||
          texts.slice(0, i).some(([, other]) => meet(box, other))).map(([words]) => `${texts[0][0]}: ${words}`);
      })), []);
    }
    await page.close();
  });

  it('marks a failed expectation', () => open(BLOCKED.replace('overrun=2', 'overrun=9'), async page => {
    await shows(page, '#source .failed', /^7\s+expect/);
    await page.click('#failure');
    await shows(page, '#time', /350ms/);
    await shows(page, '#sentence', /expected: .*overrun=9.*\s+actual: .*overrun=2/);
    const [mark, cursor] = await Promise.all(
      ['.failure', '.cursor'].map(style => page.locator(`#chart ${style}`).boundingBox()));
    assert.ok(mark && cursor && mark.x < cursor.x && cursor.x < mark.x + mark.width);
  }));

  it('keeps comments and file names as text, and so does the picture', async () => {
    const comment = '# </script><img src=x><!-- &amp; "\\';
    const name = '<img src=y>&"]]>.tsim';
    await open(`${comment}\n${BLOCKED}`, async page => {
      assert.equal(await page.title(), `${name} on linux`);
      assert.equal(await page.textContent('#source .comment > :last-child'), comment);
      assert.equal(await page.locator('img').count(), 0);
    }, { name });
    await open(BLOCKED, async page => {
      assert.equal(await page.locator('parsererror').count(), 0);
      assert.equal(await page.textContent('.heading'), `${name} on linux`);
    }, { name, format: 'svg' });
  });

  it('holds only what is in view, of 100,000 steps', () => open(
    'tally SIGALRM\nsigaction(SIGALRM, catch)\nualarm(1ms, 1ms)\nwait 20s\n', async page => {
      await press(page, 'End');
      await shows(page, '#position', /step 100006 of 100006/);
      await shows(page, '#time', /^20s/);
      assert.ok(await page.locator('*').count() < 1000);
      assert.ok((await page.innerHTML('#chart')).length < 200_000);
      await press(page, '+', 12);
      assert.ok((await axis(page)).includes('19.999s'));
      await press(page, 'PageUp');
      await shows(page, '#time', /^19\.999s/);
    }));

  it('draws a century of overruns at any zoom', () => open(
    BLOCKED.replace('350ms', '3000000000s'), async page => {
      await press(page, 'End');
      await press(page, '+', 45);
      assert.ok((await axis(page)).length > 0);
    }));

  it('shows the last step of each lesson', async () => {
    const lessons = fs.readdirSync('scenarios/lessons').filter(name => name.endsWith('.tsim'));
    assert.ok(lessons.length > 0);
    for (const lesson of lessons) {
      await open(fs.readFileSync(`scenarios/lessons/${lesson}`, 'utf8'), async page => {
        await press(page, 'End');
        await shows(page, '#position', /step (\d+) of \1$/);
      });
    }
  });
});
