import { renderUnicodeCompact } from 'uqr';
import { expect, test } from 'vitest';
import { bannerText } from '../../server/cli/banner.js';

const CODE = 'AbCdEfGhIjKlMnOp';
const factsAt = (root, more) => ({
  title: 'talk.html',
  room: 'main',
  audienceUrl: root,
  stageUrl: `${root}stage?code=${CODE}`,
  remoteUrl: `${root}remote#pair=${CODE}`,
  startUrl: `http://127.0.0.1:1987/start#${CODE}`,
  tag: `<script src="${root}client.js"></script>`,
  isServed: true,
  curl: 'curl -H @/home/ada/.local/state/deckhand/talk-html-0123456789/pass-1987 http://127.0.0.1:1987/advance',
  otherAddresses: [{ address: '172.17.0.1', via: 'docker0' }],
  notices: [],
  readsKeys: true,
  ...more,
});
const LAN = 'http://192.168.100.200:1987/';
const NOTICES = Array(20).fill(
  'Speaker notes are compiled into a script, so viewers can read them.',
);
/** As a terminal shows it, with the cursor's row. Each of these Japanese letters is two columns. */
const rowsOf = (text) =>
  `${text}\n`
    .replace(/[ぁ-ん]/g, '..')
    .split('\n')
    .flatMap((line) => line.match(/.{1,80}/gu) ?? '');

test.each([
  ['a served deck', factsAt(LAN), true],
  ['a hosted deck', factsAt(LAN, { isServed: false, audienceUrl: 'https://a.test/' }), true],
  ['many notes and a long title', factsAt(LAN, { notices: NOTICES, title: 'あ'.repeat(99) }), true],
  ['a background job', factsAt(LAN, { notices: NOTICES, readsKeys: false }), true],
  ['IPv6', factsAt('http://[2001:db8:1234:5678:9abc:def0:1234:5678]:1987/'), false],
  [
    'a tunnel',
    factsAt('https://oklahoma-solo-younger-truck.trycloudflare.com/', { notices: NOTICES }),
    false,
  ],
])('the banner for %s fits 80×24, with every link whole', (_, facts, hasCode) => {
  const text = bannerText(facts, { columns: 80, rows: 24 });
  expect(rowsOf(text).length).toBeLessThanOrEqual(24);
  const { stageUrl, remoteUrl, startUrl, isServed, tag, notices } = facts;
  const joinUrl = remoteUrl.replace(/remote#.*/, 'join');
  for (const link of [joinUrl, stageUrl, remoteUrl, startUrl, ...(isServed ? [] : [tag])]) {
    expect(`${text}\n`).toContain(` ${link}\n`);
  }
  if (notices.length > 0) expect(text).toMatch(/Note: Speaker.*… (press m|see the start page)/s);
  const shows = (border) =>
    renderUnicodeCompact(remoteUrl, { border })
      .split('\n')
      .every((line, index) => text.split('\n')[index]?.startsWith(line));
  expect(shows(2) || shows(1)).toBe(hasCode);
  if (!hasCode) expect(text).toContain('QR code is on the start page, or press r');
});

test('a large terminal gets all that a pipe does', () => {
  expect(bannerText(factsAt(LAN), { columns: 120, rows: 50 })).toBe(bannerText(factsAt(LAN)));
});
