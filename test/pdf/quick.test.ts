/** The one document that `npm test` presents. */
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { openRemote, swipe } from '../support/phone.js';
import { expectPicture, pdfFile, present } from './support.js';

test('a swipe turns a PDF’s page for a viewer, and only the phone has its note', async () => {
  const notes = JSON.stringify({ pages: [{ idx: 1, note: 'Mention the quokka' }] });
  const pages = [{ title: 'One' }, { title: 'Two' }];
  const talk = await present(pdfFile(pages, { files: { 'talk.pdfpc': notes } }));
  const viewer = await openPage(talk.browserUrl);
  const phone = await openRemote(talk);
  await expectPicture(viewer, 1);
  await swipe(phone, 'left');
  await expectPicture(viewer, 2);
  await expect.poll(() => phone.locator('#notes').innerText()).toBe('Mention the quokka');
  expect(await viewer.content()).not.toContain('quokka');
});
