/** The reader's text size and colours, which the browser keeps for the next talk. */
import { useEffect, useRef, useState } from 'preact/hooks';
import { Store, useStore } from '../browser/store.js';
import { Icon } from './icon.js';

const STORAGE_KEY = 'deckhand reading';
/** In `rem`, so that they follow the size that the browser is set to. */
const SIZES = [0.875, 1, 1.125, 1.3, 1.5, 1.8, 2.25];
const USUAL_SIZE = 2;
const THEMES = { auto: 'Auto', light: 'Light', dark: 'Dark' };

interface Preferences {
  /** An index into `SIZES`. */
  size: number;
  theme: keyof typeof THEMES;
}

function stored(): Preferences {
  try {
    const { size, theme } = JSON.parse(localStorage[STORAGE_KEY]);
    if (SIZES[size] && theme in THEMES) return { size: Number(size), theme };
  } catch {
    // Nothing has been chosen yet, or storage is blocked.
  }
  return { size: USUAL_SIZE, theme: 'auto' };
}

const preferences = new Store(stored());

function choose(fields: Partial<Preferences>): void {
  preferences.set({ ...preferences.value, ...fields });
  try {
    localStorage[STORAGE_KEY] = JSON.stringify(preferences.value);
  } catch {
    // The choice then lasts as long as the page.
  }
}

export function applyPreferences(): void {
  const prefersDark = matchMedia('(prefers-color-scheme: dark)');
  const { dataset, style } = document.documentElement;
  function apply(): void {
    const { size, theme } = preferences.value;
    dataset.theme = theme !== 'auto' ? theme : prefersDark.matches ? 'dark' : 'light';
    style.setProperty('--dh-size', `${SIZES[size]}rem`);
  }
  preferences.subscribe(apply);
  prefersDark.onchange = apply;
  apply();
}

export function PreferencesMenu() {
  const { size, theme } = useStore(preferences);
  const [isOpen, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const close = ({ target }: Event) => menu.current?.contains(target as Node) || setOpen(false);
    addEventListener('pointerdown', close);
    return () => removeEventListener('pointerdown', close);
  }, []);

  const sizeButton = (label: string, icon: 'minus' | 'plus', to: number) => (
    <button
      aria-label={label}
      aria-disabled={!SIZES[to]}
      onClick={() => SIZES[to] && choose({ size: to })}
    >
      <Icon name={icon} />
    </button>
  );

  return (
    <div ref={menu} onKeyDown={({ key }) => key === 'Escape' && setOpen(false)}>
      <button
        id="open-preferences"
        aria-label="Text size and colours"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        Aa
      </button>
      <div id="preferences" class="preferences" hidden={!isOpen}>
        <div role="group" aria-label="Text size">
          {sizeButton('Smaller text', 'minus', size - 1)}
          <output>Text {Math.round((100 * (SIZES[size] ?? 1)) / (SIZES[USUAL_SIZE] ?? 1))}%</output>
          {sizeButton('Larger text', 'plus', size + 1)}
        </div>
        <div role="group" aria-label="Colours">
          {(Object.keys(THEMES) as Preferences['theme'][]).map((name) => (
            <button aria-pressed={name === theme} onClick={() => choose({ theme: name })}>
              {THEMES[name]}
            </button>
          ))}
        </div>
      </div>
    </div>
  );
}
