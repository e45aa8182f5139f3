/** Reads a PowerPoint slide's animation effects. */
import { triggeredAsClicks, type Effect } from '../builds.js';
import { attribute, childAt, descendants, isNamed, type Element } from '../xml.js';
import { idOf, shapesIn } from './template.js';
import { paragraphsOf, plainText } from './text.js';

const EFFECT_NODES = ['clickEffect', 'withEffect', 'afterEffect'];

/** A whole shape's target is its id. These are the targets for its parts. */
export const paragraphTarget = (id: string | undefined, index: number) =>
  `${id} paragraph ${index}`;
export const backgroundTarget = (id: string | undefined) => `${id} background`;

export function readEffects(slide: Element): Effect[] {
  const nodes = descendants(descendants(slide, 'timing')[0], 'cTn');
  const effectsOf = (sequenceType: string) =>
    nodes
      .filter((node) => attribute(node, 'nodeType') === sequenceType)
      .map((sequence) => readSequence(sequence, slide));
  return [
    ...effectsOf('mainSeq').flat(),
    ...effectsOf('interactiveSeq').flatMap(triggeredAsClicks),
  ];
}

function readSequence(sequence: Element, slide: Element): Effect[] {
  const effects: Effect[] = [];
  let hiddenByNextClick: string[] = [];
  for (const node of descendants(sequence, 'cTn')) {
    if (!EFFECT_NODES.includes(attribute(node, 'nodeType') ?? '')) continue;
    const effect = readEffect(node, slide);
    effects.push(effect);
    if (effect.isOnClick && hiddenByNextClick.length > 0) {
      effects.push({ isOnClick: false, kind: 'exit', targets: hiddenByNextClick });
      hiddenByNextClick = [];
    }
    // PowerPoint's "After animation" hides the target or changes its colour.
    const after = childAt(node, 'subTnLst');
    if (descendants(after, 'animClr').length > 0) effect.limitation ??= 'emphasis';
    if (visibilitySetBy(after) !== 'hidden') continue;
    if (attribute(descendants(after, 'cTn')[0], 'masterRel') === 'sameClick')
      effects.push({ isOnClick: false, kind: 'exit', targets: effect.targets });
    else hiddenByNextClick.push(...effect.targets);
  }
  return effects;
}

const visibilitySetBy = (behaviours: Element | undefined) =>
  descendants(behaviours, 'strVal')
    .map((value) => attribute(value, 'val'))
    .findLast((value) => value === 'visible' || value === 'hidden');

function readEffect(node: Element, slide: Element): Effect {
  const behaviours = childAt(node, 'childTnLst');
  const aimedAt = descendants(behaviours, 'spTgt');
  const targets = [...new Set(aimedAt.flatMap((target) => targetsOf(target, slide)))];
  const effect = { isOnClick: attribute(node, 'nodeType') === 'clickEffect', targets };
  const preset = attribute(node, 'presetClass') ?? visibilitySetBy(behaviours);
  // A chart's series or a diagram's boxes can't be drawn one by one, so the whole appears with its
  // first part.
  const isPartial = aimedAt.some(
    (target) => childAt(target, 'graphicEl') ?? childAt(target, 'oleChartEl'),
  );
  const limitation = isPartial ? 'partial-build' : undefined;
  if (preset === 'entr' || preset === 'visible') return { ...effect, kind: 'entrance', limitation };
  if (preset === 'exit' || preset === 'hidden') return { ...effect, kind: 'exit', limitation };
  if (preset === 'mediacall') {
    const command = attribute(descendants(behaviours, 'cmd')[0], 'cmd');
    return { ...effect, kind: command?.startsWith('play') ? 'play' : 'none' };
  }
  return { ...effect, kind: 'none', limitation: preset === 'path' ? 'motion' : 'emphasis' };
}

function targetsOf(target: Element, slide: Element): string[] {
  const id = attribute(childAt(target, 'subSp') ?? target, 'spid') ?? '';
  if (childAt(target, 'bg')) return [backgroundTarget(id)];
  const range = childAt(target, 'txEl', 'pRg') ?? childAt(target, 'txEl', 'charRg');
  if (!range) return [id];

  const [first, last] = [Number(attribute(range, 'st')), Number(attribute(range, 'end'))];
  const shape = shapesIn(slide).find((other) => idOf(other) === id);
  let end = 0;
  return paragraphsOf(shape).flatMap((paragraph, index) => {
    const start = end;
    end += plainText(paragraph).length + 1;
    const isInRange = isNamed(range, 'pRg')
      ? index >= first && index <= last
      : start < last && end > first;
    return isInRange ? paragraphTarget(id, index) : [];
  });
}
