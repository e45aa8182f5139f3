/** Turns a slide's animation effects into its steps, for either office format. */
import { LIMITS } from '../../../../protocol/limits.js';
import type { Limitation } from './types.js';

export interface Effect {
  /** Otherwise it runs with or after the effect before it, or as the slide opens. */
  isOnClick: boolean;
  kind: 'entrance' | 'exit' | 'play' | 'none';
  /** Names for the shapes or paragraphs that it acts on. Each format has its own. */
  targets: string[];
  /** What can't be shown of it. */
  limitation?: Limitation | undefined;
}

export interface Build {
  hidden: Set<string>;
  /** The clips that start to play. */
  played: Set<string>;
  /** Whether the slide appears just as it did on the step before. */
  isUnchanged: boolean;
}

/** How the slide stands once it has opened, and after each click. */
export function buildsOf(effects: Effect[]): Build[] {
  const hidden = new Set<string>();
  // Finds what is hidden at the start. Going through the effects backwards leaves each target in
  // the state that its first effect starts from.
  for (const { kind, targets } of effects.toReversed()) {
    for (const target of targets) {
      if (kind === 'entrance') hidden.add(target);
      if (kind === 'exit') hidden.delete(target);
    }
  }

  const builds: Build[] = [];
  let played = new Set<string>();
  function endStep(): void {
    const before = builds.at(-1)?.hidden;
    const isUnchanged = before?.size === hidden.size && [...before].every((it) => hidden.has(it));
    builds.push({ hidden: new Set(hidden), played, isUnchanged });
    played = new Set();
  }
  for (const { isOnClick, kind, targets } of effects) {
    if (isOnClick && builds.length < LIMITS.stepsPerSlide - 1) endStep();
    for (const target of targets) {
      if (kind === 'entrance') hidden.delete(target);
      if (kind === 'exit') hidden.add(target);
      if (kind === 'play') played.add(target);
    }
  }
  endStep();
  return builds;
}

/**
 * A trigger runs its effects when a shape is clicked, which a remote can't do. What they show or hide
 * becomes ordinary clicks after the slide's own, so that it is neither lost nor shown early.
 */
export function triggeredAsClicks(effects: Effect[]): Effect[] {
  const visible = effects.filter(({ kind }) => kind === 'entrance' || kind === 'exit');
  const others = effects.filter(({ kind, limitation }) => kind === 'none' && limitation);
  return [
    ...visible.map((effect, at): Effect => ({
      ...effect,
      isOnClick: effect.isOnClick || at === 0,
      limitation: 'trigger',
    })),
    ...others.map((effect) => ({ ...effect, isOnClick: false })),
  ];
}

export const limitationsOf = (effects: Effect[]) =>
  effects.flatMap(({ limitation }) => limitation ?? []);
