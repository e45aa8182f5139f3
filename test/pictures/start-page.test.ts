import { test } from 'vitest';
import { startLinks } from '../cli/support.js';
import { expectText, revealDeck } from '../remote/talk.js';
import { openPage } from '../support/browser.js';
import { startCli } from '../support/cli.js';

test('the start page says why there are no pictures', async () => {
  for (const [args, reason] of [
    [[revealDeck(), '--chrome', 'none'], 'because --chrome is "none"'],
    [[revealDeck(), '--chrome', '/no/such/chrome'], '"/no/such/chrome" was not found'],
    [[revealDeck(), '--chrome', process.execPath], 'once you open the stage or pair a phone'],
    [['http://site.test/talk/'], 'because it is hosted elsewhere'],
  ]) {
    const server = await startCli(args);
    const page = await openPage(startLinks(server.stdout)[0]);
    await expectText(page, '#pictures').toContain(reason);
  }
});
