import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { PICTURES_PATH } from '../../protocol/pictures.js';
import { CHROMIUM_FLAGS } from '../../scripts/tools.mjs';
import { needTool } from '../support/needs.js';

export const chromeOptions = (...flags) => ({
  chrome: needTool('chromium'),
  chromeFlags: [...CHROMIUM_FLAGS, ...flags].join(' '),
});

/** What a phone can fetch of a server's pictures. */
export function picturesOf({ url }) {
  const index = async () => (await fetch(`${url}/${PICTURES_PATH}`)).json();
  const file = async (name) => fetch(`${url}/${(await index()).folder}${name}`);
  const content = async (step) => (await file(`${step}.json`)).json();
  return {
    index,
    file,
    content,
    text: async (step) => (await content(step)).blocks.map(textOf),
    until: (wanted) => expect.poll(index, { timeout: 100_000 }).toMatchObject(wanted),
  };
}

const textOf = (block) => block.spans?.map(({ text }) => text).join('') ?? block.text;

/** The niceness of each process of the browser that was given this flag. */
export function processesWith(flag) {
  const columns = ['pgid=', 'nice=', 'command='].flatMap((column) => ['-o', column]);
  const lines = spawnSync('ps', ['-axww', ...columns], { encoding: 'utf8' }).stdout.split('\n');
  const group = parseInt(lines.find((line) => line.includes(`${flag} `)));
  return lines.flatMap((line) => (parseInt(line) === group ? +line.trim().split(/ +/)[1] : []));
}
