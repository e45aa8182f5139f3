import { once } from 'node:events';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { startLinks } from '../cli/support.js';
import { makePdf } from '../pdf/make-pdf.mjs';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

const talk = () => tempFolder({ 'index.html': '<h1>Talk</h1>' });

test('the added decks that format 1 wrote are there, wherever the data folder has moved', async () => {
  const data = tempFolder();
  cpSync(fileURLToPath(new URL('../samples/programme-1', import.meta.url)), data, {
    recursive: true,
  });
  const server = await startServer({ deck: talk(), data });
  await server.command({ type: 'deck', name: 'guest.pdf' });
  expect(await (await fetch(server.url)).text()).toContain('A dropped deck');
});

test('an upload is bounded, stays in the data folder, and never overwrites a damaged list', async () => {
  const data = tempFolder();
  writeFileSync(join(data, 'programme.json'), '{"format": 1, "added": [');
  const server = await startCli([talk(), '--chrome', 'none'], { data });
  await expect.poll(() => server.stderr).toContain('programme.json" can\'t be read');
  const code = startLinks(server.stdout)[0].split('#')[1];
  const { token } = JSON.parse(await server.post('/api/start/claim', { body: { code } }));
  async function upload(name, body, length = body.length) {
    const sending = request(
      `${server.url}/api/start/decks/upload?name=${encodeURIComponent(name)}`,
      {
        method: 'POST',
        headers: { Authorization: `Bearer ${token}`, 'Content-Length': length },
      },
    );
    sending.write(body);
    const [response] = await once(sending, 'response');
    const answer = `${response.statusCode} ${await text(response)}`;
    sending.destroy();
    return answer;
  }
  const pdf = makePdf([{ title: 'Hello' }]);

  expect(await upload('huge.pdf', pdf, 500_000_001)).toMatch(/^413 "huge\.pdf".* 500 MB/);
  expect(await upload('talk.key', pdf)).toMatch(/^415 .*export it as a PDF/);
  expect(await upload('../../up.pdf', pdf)).toContain('"name":"__.._up.pdf"');
  const files = readdirSync(data, { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  expect(files.filter((path) => path.endsWith('.pdf'))).toEqual([
    expect.stringMatching(/^decks\/\w+\/__\.\._up\.pdf$/),
  ]);
  expect(files.filter((path) => path.startsWith('programme.json.kept-'))).toHaveLength(1);
});
