import { start } from './start.js';
import { tagsOnPage } from './settings.js';

// `currentScript` is null under `type="module"`.
const tag = document.currentScript ?? tagsOnPage().find(({ type }) => type === 'module');
if (tag instanceof HTMLScriptElement) start(tag);
else console.error('Deckhand: load client.js with a script tag, whose src names the server.');
