/** Slidev before 0.48, where each slide is a route of its own. */
import { SLIDEV } from '../../protocol/engines.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { one } from '../page/dom.js';
import { until } from '../page/wait.js';
import {
  describeSlide,
  hideOthers,
  MOUNT_MS,
  overview,
  pageOf,
  vueApp,
  type SlideInfo,
} from './slidev-page.js';

interface Route {
  path: string;
  meta?: {
    slide?: SlideInfo;
    /** The number of clicks that the author has stated, which overrides the engine's count. */
    clicks?: number | string;
    preload?: boolean;
    __preloaded?: boolean;
    __clicksElements?: unknown[];
    __clicksContext?: { total: number };
  };
}

interface Router {
  options: { routes: { name?: string; children?: Route[] }[] };
  currentRoute: { value: { path: string; query: Record<string, unknown> } };
  replace(to: object): Promise<unknown>;
}

const REDRAW_MS = 300;

const router = () => vueApp()?.config.globalProperties.$router as Router;
const here = () => router().currentRoute.value;
const routes = () =>
  router()
    ?.options.routes.find(({ name }) => name === 'play')
    ?.children?.filter(({ meta }) => meta?.slide) ?? [];
const currentIndex = () => routes().findIndex(({ path }) => `/${path}` === here().path);
const passive = () =>
  /^\/(presenter|notes|print|entry)/.test(here().path) || 'print' in here().query;

/** Slidev forgets a slide's clicks when it is unmounted. */
const knownClicks: number[] = [];

function countClicks({ meta }: Route, index: number): number {
  if (pageOf(index + 1)) {
    knownClicks[index] = meta?.__clicksContext?.total ?? meta?.__clicksElements?.length ?? 0;
  }
  return Number(meta?.clicks ?? knownClicks[index]) || 0;
}

export const slidev2023: BuiltInDriver = {
  name: SLIDEV.name,
  expected: () => routes().length,
  detect: () => routes().length > 0 && (currentIndex() >= 0 || passive()),
  /** A slide's clicks can be counted only once it has been mounted. */
  async prepare() {
    if (passive()) return;
    const allMounted = () => routes().every((_, index) => pageOf(index + 1));
    for (const { meta } of routes()) if (meta) meta.__preloaded = true;
    // That flag is read when the route changes, and with a newer Vue only when the slide does.
    const { path, query } = here();
    await router().replace({ path, query, force: true });
    if (!(await until(allMounted, REDRAW_MS))) {
      await router().replace({ path: currentIndex() ? '/1' : '/2' });
      await router().replace({ path, query });
      await until(allMounted, MOUNT_MS);
    }
    routes().forEach((route, index) => {
      countClicks(route, index);
      if (route.meta?.preload === false) route.meta.__preloaded = false;
    });
  },
  slides: () =>
    routes().map((route, index) =>
      describeSlide(index + 1, route.meta?.slide, countClicks(route, index)),
    ),
  async show({ index, build }) {
    const query = { ...here().query, clicks: build || undefined };
    await router().replace({ path: `/${index + 1}`, query });
    hideOthers(index + 1);
  },
  position: () => ({ index: currentIndex(), build: Number(here().query.clicks) || 0 }),
  box: () => one('#slide-content'),
  content: () => pageOf(currentIndex() + 1),
  passive,
  ...overview,
};
