/** Reads an OpenDocument slide's animation effects. */
import { triggeredAsClicks, type Effect } from '../builds.js';
import { attribute, descendants, type Element } from '../xml.js';

const EFFECT_NODES = ['on-click', 'with-previous', 'after-previous'];

/** A shape's or a paragraph's target is its id. This is the target for a shape's text or background. */
export const partTarget = (id: string | undefined, part: string) => `${id} ${part}`;

export function readEffects(page: Element): Effect[] {
  const nodesIn = (root: Element, ...types: string[]) =>
    descendants(root, '*').filter((node) => types.includes(attribute(node, 'node-type') ?? ''));
  const effectsOf = (sequenceType: string) =>
    nodesIn(page, sequenceType).map((sequence) =>
      nodesIn(sequence, ...EFFECT_NODES).map(readEffect),
    );
  return [
    ...effectsOf('main-sequence').flat(),
    ...effectsOf('interactive-sequence').flatMap(triggeredAsClicks),
  ];
}

function readEffect(node: Element): Effect {
  const targets = [node, ...descendants(node, '*')].flatMap((behaviour) => {
    const [id, part] = [attribute(behaviour, 'targetElement'), attribute(behaviour, 'sub-item')];
    if (!id) return [];
    return part === 'text' || part === 'background' ? partTarget(id, part) : id;
  });
  const effect = { isOnClick: attribute(node, 'node-type') === 'on-click', targets };
  const preset = attribute(node, 'preset-class');
  if (preset === 'entrance' || preset === 'exit') return { ...effect, kind: preset };
  if (preset === 'media-call') {
    const command = attribute(descendants(node, 'command')[0], 'command');
    return { ...effect, kind: command === 'play' ? 'play' : 'none' };
  }
  return { ...effect, kind: 'none', limitation: preset === 'motion-path' ? 'motion' : 'emphasis' };
}
