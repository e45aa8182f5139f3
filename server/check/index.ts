import { locateDeck } from '../deck/locate.js';

export async function checkDeck(
  deck: string,
  options: { keepNotes: boolean; publicUrl?: string },
): Promise<{ report: string; ok: boolean }> {
  const { entry } = await locateDeck(deck);
  return {
    report: `Found ${entry}${options.keepNotes ? ', with its notes kept' : ''}.\n`,
    ok: true,
  };
}
