/** Builds a page's tree in a third of the parser's usual memory, and sets a limit to its size. */
import { defaultTreeAdapter, type Token } from 'parse5';
import { tooMuch } from '../../../common/errors.js';

const MOST = { elements: 100_000, attributes: 300_000, 'elements inside one another': 25_000 };
/** The tree keeps only enough of each text to tell it from white space. The source has the rest. */
const TEXT_LENGTH = 40;

/**
 * Copies a string to save memory. The parser builds strings one character at a time, and V8 keeps
 * every such addition as an object until the string is copied.
 */
const flat = (text: string) => (text.length > 12 ? Buffer.from(text).toString() : text);

const offsetsOf = ({ startOffset, endOffset }: Token.Location) =>
  ({ startOffset, endOffset }) as Token.Location;

function leanLocation(location: Token.ElementLocation): Token.ElementLocation {
  const { startOffset, endOffset, startTag, attrs } = location;
  if (!startTag) return offsetsOf(location);
  return {
    startOffset,
    endOffset,
    startTag: offsetsOf(startTag),
    endTag: undefined,
    attrs:
      attrs && Object.fromEntries(Object.entries(attrs).map(([name, at]) => [name, offsetsOf(at)])),
  } as Token.ElementLocation;
}

export function leanTree() {
  const counts = { elements: 0, attributes: 0, 'elements inside one another': 0 };
  const adapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(tagName, namespace, attrs) {
      counts.elements++;
      counts.attributes += attrs.length;
      for (const attr of attrs) attr.value = flat(attr.value);
      return defaultTreeAdapter.createElement(tagName, namespace, attrs.slice());
    },
    createCommentNode(data) {
      counts.elements++;
      return defaultTreeAdapter.createCommentNode(flat(data));
    },
    insertText(parent, text) {
      const last = parent.childNodes.at(-1);
      const known = last && 'value' in last ? last.value : '';
      if (known.length >= TEXT_LENGTH && (known.trim() || !text.trim())) return;
      defaultTreeAdapter.insertText(parent, flat(text.slice(0, TEXT_LENGTH)));
    },
    setNodeSourceCodeLocation(node, location) {
      node.sourceCodeLocation = location && leanLocation(location);
    },
    updateNodeSourceCodeLocation({ sourceCodeLocation: location }, { endOffset, endTag }) {
      if (!location) return;
      location.endOffset = endOffset ?? location.endOffset;
      if (endTag) (location as Token.ElementLocation).endTag = offsetsOf(endTag);
    },
    onItemPush: () => void counts['elements inside one another']++,
    onItemPop(element) {
      counts['elements inside one another']--;
      // Copying frees the spare room that V8 leaves at the end of an array that has grown.
      element.childNodes = element.childNodes.slice();
    },
  };
  return {
    adapter,
    depth: () => Math.max(1, counts['elements inside one another']),
    refuseIfTooLarge() {
      for (const [what, most] of Object.entries(MOST)) {
        if (counts[what as keyof typeof MOST] <= most) continue;
        throw tooMuch(
          `The page has more than ${most.toLocaleString('en')} ${what}, which is the limit: keep large drawings and tables in files of their own.`,
        );
      }
    },
  };
}
