/** The one rehearsal that `npm test` runs. */
import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { ENV, keyedDeck } from './support.js';

test('check rehearses a home-made deck, and counts its steps and its notes', async () => {
  const note = '<aside class="notes" hidden>Say that the harvest was poor this year</aside>';
  const slides = [`<h1>Apples</h1>${note}`, '<h1>Pears</h1>', '<h1>Plums</h1>'];
  const deck = tempFolder({ 'index.html': keyedDeck(slides) });
  const { code, stdout } = await runCli(['check', deck], { env: ENV });
  expect(stdout).toContain('Ready to present.\n3 steps follow; 1 note hidden; needs no internet.');
  expect(code).toBe(0);
});
