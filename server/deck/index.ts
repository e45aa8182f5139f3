import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import express from 'express';
import { escapeHtml } from '../text.js';
import type { DeckOptions, LocalDeck } from './local-deck.js';
import { locateDeck } from './locate.js';

export async function openDeck(path: string, options: DeckOptions): Promise<LocalDeck> {
  const { root, entry } = await locateDeck(path);
  const handler = express.Router();
  handler.get(['/', `/${encodeURIComponent(entry)}`], async (request, response) => {
    const page = await readFile(join(root, entry), 'utf8');
    const tag = `<script src="${escapeHtml(options.rootPath(request))}client.js" data-deckhand></script>`;
    const opening = /^(\s*(<!doctype[^>]*>|<(html|head|meta)\b[^>]*>))*/i;
    response.type('html').send(page.replace(opening, (start) => start + tag));
  });
  handler.use(express.static(root));
  return { handler, entryPath: '', warnings: [], fingerprint: () => entry, close: async () => {} };
}
