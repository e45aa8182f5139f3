import { render } from 'preact';
import { keepScreenAwake } from '../client-snippet/wake-lock.js';
import { DEFAULT_ROOM } from '../protocol/messages.js';
import { listenForInput } from './input.js';
import { Page } from './page.js';
import { applyPreferences } from './preferences.js';
import { api } from './session.js';

if (api.room !== DEFAULT_ROOM) document.title = `${api.room} · ${document.title}`;
applyPreferences();
listenForInput();
render(<Page />, document.body.appendChild(document.createElement('div')));
keepScreenAwake();
