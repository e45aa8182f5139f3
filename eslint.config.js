import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCycles from './scripts/no-import-cycles.mjs';

/** Which folder may import which, as docs/architecture.md draws it. */
const layers = {
  protocol: [],
  server: ['protocol'],
  browser: ['protocol'],
  'client-snippet': ['protocol', 'browser'],
  remote: ['protocol', 'browser'],
  'pdf-deck': ['protocol', 'browser', 'client-snippet'],
  start: ['protocol', 'browser'],
  join: ['protocol', 'browser', 'client-snippet'],
};

/** The same for the parts of the server. Rooms know no deck, and decks know no socket. */
const serverParts = {
  common: [],
  rooms: ['common'],
  decks: ['common'],
  cli: ['common', 'rooms', 'decks'],
};
const serverNames = [...Object.keys(serverParts), 'deckhand.js'];

function mayImportOnly(folder, allowed, names) {
  const others = names.filter((name) => !allowed.includes(name) && !folder.endsWith(name));
  return {
    regex: `^(\\.\\./)+(${others.join('|')})(/|$)`,
    message: `${folder}/ may import from: ${allowed.join(', ') || 'nothing'}.`,
  };
}

const restrictImports = (folder, patterns) => ({
  files: [`${folder}/**/*.{ts,tsx}`],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

const layerPattern = (layer) => mayImportOnly(layer, layers[layer], Object.keys(layers));

const socketLibraries = {
  regex: '^(socket\\.io|engine\\.io|@socket\\.io|ws$)',
  message: 'Only server/rooms/ knows sockets.',
};

const checkCommand = {
  regex: '^\\.\\./check/',
  message: 'What `check` shares with other commands belongs in server/cli/trial-run/.',
};

const layerRules = [
  ...Object.keys(layers).map((layer) => restrictImports(layer, [layerPattern(layer)])),
  ...Object.entries(serverParts).map(([part, allowed]) =>
    restrictImports(`server/${part}`, [
      layerPattern('server'),
      part === 'cli' ? checkCommand : mayImportOnly(`server/${part}`, allowed, serverNames),
      ...(part === 'rooms' ? [] : [socketLibraries]),
    ]),
  ),
];

export default [
  { ignores: ['dist', '.cache', 'test-results', 'test/cases'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: Object.keys(layers).map((layer) => `${layer}/**/*.{ts,tsx}`),
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  ...layerRules,
];
