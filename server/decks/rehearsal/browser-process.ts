/** Runs a browser so that neither its processes nor its files outlive Deckhand. */
import type { ChildProcess } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import type { Browser, LaunchOptions } from 'playwright-core';
import { adoptProgram, startProgram, type Program } from '../../common/child-processes.js';
import { makeTempFolder } from '../../common/temp-folders.js';
import { within } from './deadline.js';

const LAUNCH_MS = 30_000;
const CLOSE_MS = 5_000;
/** Chromium makes a socket under TMPDIR, and fails to start if that socket's path is too long. */
const LONGEST_TMPDIR = 56;

const cleanUps = new WeakMap<Browser, () => Promise<void>>();

/** A background browser runs at low priority, as do the processes that it starts. */
export async function launchBrowser(
  options: LaunchOptions,
  isBackground = false,
): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  const folder = makeTempFolder();
  const fits = Buffer.byteLength(folder.path) <= LONGEST_TMPDIR;
  const profile = join(folder.path, 'profile');
  let program: Program | undefined;
  const cleanUp = () => {
    program?.kill();
    return folder.remove();
  };
  // Playwright doesn't give out the browser's process, but Node announces every new child.
  const adoptIfBrowser = (message: unknown) => {
    const child = (message as { process: ChildProcess }).process;
    child.once('spawn', () => {
      if (!child.spawnargs.some((arg) => arg.endsWith(profile))) return;
      program = adoptProgram(child);
      if (isBackground) lowerPriority(child);
    });
  };
  subscribe('child_process', adoptIfBrowser);
  try {
    // Only a persistent context lets us say where the profile goes.
    const context = await chromium.launchPersistentContext(profile, {
      ...options,
      timeout: LAUNCH_MS,
      artifactsDir: folder.path,
      env: { ...process.env, ...(fits && { TMPDIR: folder.path }) },
      // Signals belong to the command, or to the app that embeds Deckhand.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
    const browser = context.browser() as Browser;
    cleanUps.set(browser, cleanUp);
    return browser.once('disconnected', () => void cleanUp());
  } catch (error) {
    await cleanUp();
    throw error;
  } finally {
    unsubscribe('child_process', adoptIfBrowser);
  }
}

function lowerPriority(browser: ChildProcess): void {
  const { pid } = browser;
  if (!pid) return;
  const priority = constants.priority.PRIORITY_BELOW_NORMAL;
  if (process.getuid?.() === 0) {
    // Run by root, Chromium raises the priority of its own threads.
    const loop = `while renice ${priority} -g ${pid}; do sleep 0.5; done`;
    const renicing = startProgram('/bin/sh', ['-c', loop], { stdio: 'ignore' });
    renicing.child.on('error', () => undefined);
    browser.once('exit', () => renicing.kill());
  }
  try {
    setPriority(pid, priority);
  } catch {
    // It has ended, or has inherited a priority that is lower still.
  }
}

/** Closes the browser, and kills it if it doesn't close in time. */
export async function closeBrowser(browser: Browser): Promise<void> {
  await within(CLOSE_MS, browser.close()).catch(() => undefined);
  await cleanUps.get(browser)?.();
}
