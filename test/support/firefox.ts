/** An ordinary Firefox, driven over WebDriver BiDi. Playwright needs a build of its own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { toolPath } from '../../scripts/tools.mjs';
import { tempFolder } from './folders.js';

const PREFERENCES = {
  'network.dns.localDomains': 'talk.test,site.test',
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.w3c_touch_events.enabled': 1,
};
const KEY_CODES = { PageUp: '\uE00E', PageDown: '\uE00F', End: '\uE010' };

async function launch() {
  const lines = Object.entries(PREFERENCES).map((pair) => JSON.stringify(pair).slice(1, -1));
  const profile = tempFolder({ 'user.js': lines.map((line) => `user_pref(${line});\n`).join('') });
  const flags = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port=0'];
  const firefox = spawn(toolPath('firefox'), flags, {
    stdio: ['ignore', 'ignore', 'pipe'],
    env: { ...process.env, HOME: profile },
  });
  const exited = once(firefox, 'exit');
  onTestFinished(async () => {
    firefox.kill();
    await exited;
  });
  return new Promise((resolve, reject) => {
    const said = [];
    createInterface(firefox.stderr).on('line', (line) => {
      said.push(line);
      const address = /BiDi listening on (\S+)/.exec(line)?.[1];
      if (address) resolve(`${address}/session`);
    });
    exited.then(() => reject(new Error(`Firefox did not start:\n${said.join('\n')}`)), reject);
  });
}

async function connect(address) {
  const socket = new WebSocket(address);
  await once(socket, 'open');
  onTestFinished(() => socket.terminate());
  const waiting = [];
  socket.on('message', (text) => {
    const { id, result, error, message } = JSON.parse(text);
    if (error) waiting[id]?.reject(new Error(`${error}: ${message}`));
    else waiting[id]?.resolve(result);
  });
  return (method, params) =>
    new Promise((resolve, reject) => {
      socket.send(JSON.stringify({ id: waiting.push({ resolve, reject }) - 1, method, params }));
    });
}

function pageOf(send, context) {
  const act = (source) => send('input.performActions', { context, actions: [source] });
  const trace = (pointerType, first, ...rest) => {
    const moveTo = ({ x, y }) => ({ type: 'pointerMove', x: Math.round(x), y: Math.round(y) });
    const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
    const actions = [moveTo(first), down, ...rest.map(moveTo), up];
    return act({ type: 'pointer', id: pointerType, parameters: { pointerType }, actions });
  };
  return {
    /** Like Playwright's, for arguments and results that are JSON. */
    async evaluate(script, argument = null) {
      const { result, exceptionDetails } = await send('script.evaluate', {
        expression: `(async () => JSON.stringify(await (${script})(${JSON.stringify(argument)})))()`,
        target: { context },
        awaitPromise: true,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value ?? 'null');
    },
    screenshot: async () =>
      Buffer.from((await send('browsingContext.captureScreenshot', { context })).data, 'base64'),
    press(key) {
      const actions = ['keyDown', 'keyUp'].map((type) => ({ type, value: KEY_CODES[key] ?? key }));
      return act({ type: 'key', id: 'keyboard', actions });
    },
    click: (point) => trace('mouse', point),
    /** A finger goes down on the first point and lifts from the last. */
    touch: (...points) => trace('touch', ...points),
  };
}

/** Starts Firefox for this test. Resolves to a function that opens a page in a new window. */
export async function startFirefox() {
  const send = await connect(await launch());
  await send('session.new', { capabilities: {} });
  return async (url, viewport = { width: 1280, height: 720 }) => {
    const { context } = await send('browsingContext.create', { type: 'window' });
    await send('browsingContext.setViewport', { context, viewport });
    await send('browsingContext.navigate', { context, url, wait: 'complete' });
    return pageOf(send, context);
  };
}
