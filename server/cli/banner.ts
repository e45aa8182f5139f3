import { renderUnicodeCompact } from 'uqr';
import { TIMING } from '../../protocol/limits.js';
import { DEFAULT_ROOM, type DeviceRole } from '../../protocol/messages.js';
import type { OtherAddress } from '../../protocol/start.js';
import { printable } from '../common/text.js';
import {
  bold,
  dim,
  heightOf,
  shellWord,
  styled,
  widthOf,
  wrap,
  yellow,
  type TerminalSize,
} from './terminal-text.js';

/** The parts of the banner that a small terminal may have no room for. */
export interface Details {
  tag: string;
  isServed: boolean;
  curl: string;
  otherAddresses: OtherAddress[];
  notices: string[];
}

export interface BannerFacts extends Details {
  title: string;
  room: string;
  /** Undefined with no deck. */
  audienceUrl: string | undefined;
  stageUrl: string;
  remoteUrl: string;
  startUrl: string | undefined;
  readsKeys: boolean;
}

const NARROWEST_TEXT = 30;
const WORKS_ONCE = `It works once, for ${TIMING.pairingLifeMs / 60_000} minutes.`;
const WHAT_TO_DO: Record<DeviceRole, [label: string, hint: string]> = {
  remote: ['Remote', 'Scan this with your phone.'],
  stage: ['Stage', 'Open this on the projector.'],
};

const labelled = (label: string, text: string) => bold(label.padEnd(10)) + text;
const row = (label: string, text: string) => `  ${labelled(label, text)}`;
const hint = (text: string) => row('', dim(text));

/**
 * The code is drawn white on black in any theme, because its block characters are the light
 * squares.
 */
const qrCode = (url: string, border: number) =>
  renderUnicodeCompact(url, { border })
    .split('\n')
    .map((line) => styled('97;40', line));

/** The code is last, so that it stays in view in a short terminal. */
export function pairingText(role: DeviceRole, url: string): string {
  const [label, todo] = WHAT_TO_DO[role];
  const code = role === 'remote' ? ['', ...qrCode(url, 2).map((line) => `  ${line}`)] : [];
  return [row(label, url), hint(`${todo} ${WORKS_ONCE}`), ...code].join('\n');
}

export function startText(url: string): string {
  return [row('Start', url), hint(`Open this on this computer. ${WORKS_ONCE}`)].join('\n');
}

export function detailsText(details: Details): string {
  return [...tagAndCurl(details), ...otherAddresses(details), ...notes(details)].join('\n');
}

/**
 * Returns the fullest layout that fits the terminal. A pipe has no size, and gets the full layout.
 */
export function bannerText(facts: BannerFacts, size?: TerminalSize): string {
  const full = fullLayout(facts);
  if (!size) return full;
  // The cursor takes the last row.
  const space = { ...size, rows: size.rows - 1 };
  if (heightOf(full.split('\n'), size.columns) <= space.rows) return full;
  const lines = besideCode(facts, space, 2) ?? besideCode(facts, space, 1);
  return (lines ?? withoutCode(facts, space)).join('\n');
}

function fullLayout(facts: BannerFacts): string {
  const sections = [
    [`  ${bold('Deckhand')}  ${printable(facts.title)}`],
    [
      row('Audience', facts.audienceUrl ?? 'wherever your deck is, once it has the tag'),
      row('On phones', joinUrlOf(facts)),
      ...otherAddresses(facts),
      pairingText('stage', facts.stageUrl),
      ...(facts.startUrl ? [startText(facts.startUrl)] : []),
      ...tagAndCurl(facts),
    ],
    [pairingText('remote', facts.remoteUrl)],
    notes(facts),
    [
      facts.readsKeys
        ? `  Press ${bold('r')} for a new remote code, ${bold('s')} for a new stage link, ${bold('o')} for the start page, ${bold('q')} to quit.`
        : `  ${howToInvite(facts)}`,
    ],
  ];
  return `\n${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** The audience's light page is beside the remote's, and takes the same `?room=`. */
const joinUrlOf = ({ remoteUrl }: BannerFacts) =>
  new URL(`join${new URL(remoteUrl).search}`, remoteUrl).href;

function tagAndCurl({ tag, isServed, curl }: Details): string[] {
  const use = isServed
    ? 'Only for a copy hosted elsewhere: this deck has it already.'
    : 'Paste this into your deck.';
  return [row('Tag', tag), hint(use), row('Next step', curl)];
}

function otherAddresses(details: Details): string[] {
  const others = details.otherAddresses.map(({ address, via }) => `${address} (${printable(via)})`);
  if (others.length === 0) return [];
  return [hint(`Phones can't connect? This machine is also ${others.join(', ')}.`)];
}

const notes = ({ notices }: Details) =>
  notices.map((notice) => `  ${yellow('Note:')} ${printable(notice)}`);

const howToInvite = ({ room }: BannerFacts) =>
  `For a new pairing code, run: deckhand invite${room === DEFAULT_ROOM ? '' : ` ${shellWord(room)}`}`;

/** Each link is whole on a line of its own, so that it can be clicked and copied. */
function links(facts: BannerFacts) {
  const { remoteUrl, audienceUrl, stageUrl, startUrl, tag, isServed } = facts;
  const all = [
    ['Remote', remoteUrl],
    ['Audience', audienceUrl && joinUrlOf(facts)],
    ['Stage', stageUrl],
    ['Start', startUrl],
    ['Tag', isServed ? undefined : tag],
  ];
  return all.flatMap(([label = '', text]) => (text ? labelled(label, text) : []));
}

function besideCode(facts: BannerFacts, space: TerminalSize, border: number): string[] | undefined {
  const code = qrCode(facts.remoteUrl, border);
  const columns = space.columns - widthOf(code[0] ?? '') - 2;
  const below = links(facts);
  const spare = space.rows - code.length - heightOf(below, space.columns);
  if (spare < 0 || columns < NARROWEST_TEXT) return undefined;
  const text = summary(facts, `← ${WHAT_TO_DO.remote[1]}`, { columns, rows: code.length });
  const beside = code.map((line, index) => (text[index] ? `${line}  ${text[index]}` : line));
  return [...beside, ...(spare > 0 ? [''] : []), ...below];
}

function withoutCode(facts: BannerFacts, { columns, rows }: TerminalSize): string[] {
  const below = ['', ...links(facts)];
  const where = `The phone's QR code is on the start page${facts.readsKeys ? ', or press r' : ''}.`;
  return [...summary(facts, where, { columns, rows: rows - heightOf(below, columns) }), ...below];
}

/** The title, the first thing to do, the keys, and as many notes as there is room for. */
function summary(facts: BannerFacts, todo: string, { columns, rows }: TerminalSize): string[] {
  const title = wrap(`Deckhand: ${printable(facts.title)}`, columns).slice(0, 2);
  const head = [...title.map(bold), ...wrap(todo, columns), ''];
  const keys = facts.readsKeys
    ? [
        `${bold('r')} new remote code  ${bold('s')} new stage link`,
        `${bold('o')} start page  ${bold('m')} more  ${bold('q')} quit`,
      ]
    : wrap(howToInvite(facts), columns);

  const notes = facts.notices.map((notice) => wrap(`Note: ${printable(notice)}`, columns)).flat();
  const room = Math.max(1, rows - head.length - keys.length - 1);
  const more = facts.readsKeys ? '… press m for the rest.' : '… see the start page.';
  const shown = notes.length > room ? [...notes.slice(0, room - 1), more] : notes;
  return [...head, ...shown.map(yellow), ...(shown.length > 0 ? [''] : []), ...keys];
}
