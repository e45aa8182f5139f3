// Builds dist/. With --types it adds the declarations that the package publishes.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const withTypes = process.argv.includes('--types');
if (withTypes) rmSync('dist', { recursive: true, force: true });

const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
    .map((file) => `${folder}/${file}`);

/**
 * Socket.IO's client always brings WebTransport and binary attachments. The server uses neither, and
 * every viewer would download them.
 */
const UNUSED_MODULES = [
  [/engine\.io-client.*webtransport\.js$/, 'export const WT = undefined;'],
  [/socket\.io-parser.*[\\/]binary\.js$/, 'export let deconstructPacket, reconstructPacket;'],
  [
    /socket\.io-parser.*is-binary\.js$/,
    'export const isBinary = () => false, hasBinary = isBinary;',
  ],
];
const withoutUnusedModules = {
  name: 'without-unused-modules',
  setup({ onLoad }) {
    for (const [filter, contents] of UNUSED_MODULES) onLoad({ filter }, () => ({ contents }));
  },
};

const forBrowsers = {
  plugins: [withoutUnusedModules],
  bundle: true,
  minify: true,
  // These targets are old on purpose, since people in an audience may have old phones.
  target: ['es2020', 'safari14.1', 'chrome87', 'firefox85'],
  supported: { destructuring: true },
  outdir: 'dist/browser',
  entryNames: '[name]',
  legalComments: 'eof',
  inject: ['client-snippet/page/built-ins.ts'],
};

await Promise.all([
  build({
    entryPoints: [...sourcesIn('server'), ...sourcesIn('protocol')],
    outdir: 'dist',
    outbase: '.',
    format: 'esm',
    target: 'node20',
  }),
  build({
    ...forBrowsers,
    format: 'iife',
    entryPoints: [
      'client-snippet/client.ts',
      'client-snippet/multiplex/client-or-follower.ts',
      'client-snippet/multiplex/master.ts',
      'remote/remote.tsx',
      'remote/remote.css',
      'join/join.tsx',
      'join/join.css',
      'pdf-deck/pdf-deck.ts',
      'pdf-deck/pdf-deck.css',
      'start/start.tsx',
      'start/start.css',
      'server/decks/rehearsal/in-page/rehearsal.ts',
      'server/decks/offline/in-page/offline.ts',
    ],
  }),
  build({ ...forBrowsers, format: 'esm', entryPoints: sourcesIn('client-snippet/on-demand') }),
]);
copyFileSync('remote/remote.html', 'dist/browser/remote.html');
copyFileSync('join/join.html', 'dist/browser/join.html');
copyFileSync('start/start.html', 'dist/browser/start.html');
chmodSync('dist/server/cli/main.js', 0o755);

if (withTypes) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--noEmit', 'false', '--emitDeclarationOnly', '--outDir', 'dist'];
  execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
}
