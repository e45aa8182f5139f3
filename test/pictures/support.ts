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

/** The niceness of each running process that was given this flag. */
export function processesWith(flag) {
  const { stdout } = spawnSync('ps', ['-axww', '-o', 'nice=,command='], { encoding: 'utf8' });
  return stdout.split('\n').flatMap((line) => (line.includes(`${flag} `) ? parseInt(line) : []));
}
