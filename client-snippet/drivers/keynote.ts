/**
 * Keynote's HTML export. Its show is a list of scenes, each a build or a transition, which its player
 * loads and draws in its own time. A step is the wait before a scene that needs a key.
 */
import { KEYNOTE } from '../../protocol/engines.js';
import type { BuiltInDriver } from '../deck/built-in-driver.js';
import { one } from '../page/dom.js';
import { until } from '../page/wait.js';

interface Scene {
  automaticPlay?: boolean | number;
  accessibility?: { text?: string }[];
}

interface Player {
  state: string;
  currentSceneIndex: number;
  script: {
    showMode: number;
    events: Scene[];
    slideIndexFromSceneIndexLookup: Record<number, number>;
  };
  advanceToNextBuild(cause: string): void;
  jumpToScene(scene: number, plays: boolean): void;
}

const MODE = { normal: 0, selfPlaying: 1 };
/** The player's own limit for loading a scene. */
const SCENE_MS = 60_000;

const player = () => (window as unknown as { gShowController: Player }).gShowController;

/** For each slide, the scenes that start only on a key. Slides that have none are left out. */
function stopsBySlide(): number[][] {
  const { events, slideIndexFromSceneIndexLookup: slideOf } = player().script;
  const slides: number[][] = [];
  events.forEach(({ automaticPlay }, scene) => {
    if (!automaticPlay) (slides[slideOf[scene] ?? 0] ??= []).push(scene);
  });
  return slides.filter(Boolean);
}

/** The scene that plays next. Undefined while the player is loading one. */
function nextScene(): number | undefined {
  const { state, currentSceneIndex } = player();
  if (state === 'IdleAtInitialState') return currentSceneIndex;
  return state === 'IdleAtFinalState' || state === 'Playing' ? currentSceneIndex + 1 : undefined;
}

/**
 * Whether the player is waiting for a key. At any other time it ignores a jump, or plays on from
 * it.
 */
function isAtRest(): boolean {
  const { state, currentSceneIndex, script } = player();
  if (state === 'IdleAtFinalState') return !script.events[currentSceneIndex + 1]?.automaticPlay;
  return state === 'IdleAtInitialState';
}

let lastNextScene = 0;

export const keynote: BuiltInDriver = {
  name: KEYNOTE.name,
  expected: () => one(KEYNOTE.element ?? ''),
  detect: () => player().currentSceneIndex >= 0 && stopsBySlide().length > 0,
  slides: () =>
    stopsBySlide().map((stops) => {
      const parts = player().script.events[stops[stops.length - 1] ?? 0]?.accessibility ?? [];
      const texts = parts.map(({ text = '' }) => text.replace(/\s+/g, ' ').trim()).filter(Boolean);
      return { title: texts[0] ?? '', steps: stops.length, text: texts.join(' ') };
    }),
  async show({ index, build }) {
    await until(isAtRest, SCENE_MS);
    const slides = stopsBySlide();
    const [stops, scene] = [slides.flat(), slides[index]?.[build] ?? 0];
    const isNext = scene > 0 && stops[stops.indexOf(scene) - 1] === (nextScene() ?? -1);
    // A jump skips the animations, so the next step is reached by advancing.
    if (isNext && player().script.showMode === MODE.normal) player().advanceToNextBuild('deckhand');
    else player().jumpToScene(scene, false);
    await until(() => nextScene() !== undefined, SCENE_MS);
  },
  position() {
    lastNextScene = nextScene() ?? lastNextScene;
    const slides = stopsBySlide();
    const stop = slides.flat().find((scene) => scene >= lastNextScene) ?? slides.flat().pop() ?? 0;
    const index = slides.findIndex((stops) => stops.includes(stop));
    return { index, build: slides[index]?.indexOf(stop) ?? 0 };
  },
  box: () => one('#stageArea'),
  stopTimer() {
    const { script } = player();
    if (script.showMode === MODE.selfPlaying) script.showMode = MODE.normal;
  },
};
