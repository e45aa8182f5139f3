import { test } from 'vitest';
import { deckFolder, viewsOf } from '../support/decks.js';
import { openRemote, swipe } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { expectPreview, expectText } from './talk.js';

// The drivers have tests of their own. These engines each do something that a sandboxed, inert frame
// might break: storage and history, taking the focus, and measuring the window.
test.each(['marp', 'remark', 'impress'])('%s shows previews and notes', async (name) => {
  const server = await startServer({ deck: await deckFolder(name) });
  const phone = await openRemote(server);
  const views = viewsOf(name);
  for (const [i, view] of views.slice(0, -1).entries()) {
    await expectPreview(phone, 'current').toBe(view);
    await expectPreview(phone, 'upcoming').toBe(views[i + 1]);
    if (view === 'SLIDE-3') await expectText(phone, '#notes').toBe('NOTE-3');
    await swipe(phone, 'left');
  }
});
