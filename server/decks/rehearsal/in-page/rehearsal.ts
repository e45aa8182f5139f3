/** The probe that a rehearsal puts into a page before the page's own scripts run. */
import { PREVIEW_FRAME_NAME } from '../../../../protocol/preview.js';
import { beginMove, hasChangedSinceMove, untilAtRest, watchActivity } from './activity.js';
import { allText } from './all-text.js';
import { hostPreview, show, slideBox, slides } from './preview-host.js';
import { PROBE, type Probe } from './readings.js';
import { readScreen } from './screen.js';
import { stepText } from './step-text.js';

const KEYS = ['ArrowRight', 'Space', 'ArrowDown', 'PageDown'];
const SAYS_NEXT = /(^|[^a-z])(next|forward|weiter|suivante?|siguiente)|下一|次へ|^\s*[→›»▶❯>]\s*$/i;

function nextKeys(): string[] {
  const stated = document.querySelector<HTMLElement>('script[data-next-key]')?.dataset.nextKey;
  // In reveal.js the right arrow skips vertical slides, so Space comes first.
  const usual = document.querySelector('.reveal') ? 'Space' : undefined;
  return [...new Set([stated === ' ' ? 'Space' : stated, usual, ...KEYS])].flatMap(
    (key) => key ?? [],
  );
}

function nextButton(): { x: number; y: number } | null {
  for (const button of document.querySelectorAll(
    'button,a,[onclick],[role=button],[class*=next]',
  )) {
    const labels = ['id', 'class', 'rel', 'title', 'aria-label'].map((name) =>
      button.getAttribute(name),
    );
    if (button.textContent.length > 60) continue;
    if (![...labels, button.textContent].some((label) => SAYS_NEXT.test(label ?? ''))) continue;
    if (button instanceof HTMLAnchorElement && button.host && button.host !== location.host)
      continue;
    const { left, top, width, height } = button.getBoundingClientRect();
    const [x, y] = [left + width / 2, top + height / 2];
    if (width && button.contains(document.elementFromPoint(x, y))) return { x, y };
  }
  return null;
}

function startButton(): { x: number; y: number } | null {
  const slide = document.querySelector('.shower.list .slide, body.list .slide');
  if (!slide) return null;
  slide.scrollIntoView({ block: 'center' });
  const { left, top, width, height } = slide.getBoundingClientRect();
  return { x: left + width / 2, y: top + height / 2 };
}

interface SlidevRouter {
  options: {
    routes: { children?: { path: string; meta?: { slide?: unknown; layout?: string } }[] }[];
  };
  currentRoute: { value: { path: string } };
}

/** Slidev before 0.48 adds a route with the word "END" after the last slide. */
function isPastEnd(): boolean {
  type App = { __vue_app__?: { config: { globalProperties: { $router?: SlidevRouter } } } };
  const router = (document.getElementById('app') as App | null)?.__vue_app__?.config
    .globalProperties.$router;
  const routes = router?.options.routes.flatMap(({ children = [] }) => children);
  const meta = routes?.find(({ path }) => `/${path}` === router?.currentRoute.value.path)?.meta;
  return meta?.layout === 'end' && !meta.slide;
}

if (window === top) {
  watchActivity();
  if (window.name === PREVIEW_FRAME_NAME) hostPreview();
  const probe: Probe = {
    beginMove,
    allText,
    nextKeys,
    nextButton,
    stepText,
    slides,
    show,
    slideBox,
    startButton,
    async read(limitMs) {
      await untilAtRest(limitMs);
      const facts = {
        hasChanged: hasChangedSinceMove(),
        isScrolled: scrollY > 0,
        isPastEnd: isPastEnd(),
      };
      return { ...readScreen(), ...facts };
    },
  };
  Object.defineProperty(window, PROBE, { value: probe });
}
