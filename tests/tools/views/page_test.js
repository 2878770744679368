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
    // The counter starts five minutes short of wrapping, and the run 100 s after that.
    await shows(page, '#jiffies', new RegExp(`${2 ** 32 - 200 * 250 + 50}`));
    await shows(page, '#state', /timer t\s+expired, waiting to reload\s+100ms/);
    await shows(page, '#state', /SIGRTMIN\s+100ms\s+1/);
    await shows(page, '#state', /main\s+idle\s+SIGRTMIN/);
    await press(page, 'ArrowLeft', 3);
    await shows(page, '#state', /timer t\s+due at 100ms[^]*Queued\s+none/);
    await press(page, 'PageDown');
    await shows(page, '#time', /^100ms/);
    await press(page, 'End');
    await shows(page, '#state', /due at 400ms[^]*Queued\s+none[^]*main\s+idle\s+none/);
    assert.ok(await page.isDisabled('#next'));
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
    await page.click('#theme');
    assert.equal(await isLight(), true);
  }, { dark: true }));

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
      await shows(page, '#position', /step 100005 of 100005/);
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
