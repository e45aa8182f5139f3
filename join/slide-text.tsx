/** A step's words, set for reading. */
import type { ComponentChildren } from 'preact';
import type { Block, Span, StepContent } from '../protocol/pictures.js';
import { CodeBlock } from './code-block.js';

type Item = Extract<Block, { type: 'item' }>;

const spansOf = (block: Block) => ('spans' in block ? block.spans : []);
const wordsOf = (spans: Span[]) =>
  spans
    .map(({ text }) => text)
    .join('')
    .replace(/\s+/g, ' ')
    .trim();

function Link({ href, children }: { href: string; children: ComponentChildren }) {
  const opensTab = !href.startsWith('#');
  return (
    <a href={href} target={opensTab ? '_blank' : undefined} rel="noreferrer">
      {children}
    </a>
  );
}

function renderSpans(spans: Span[]) {
  return spans.map(({ text, href, isCode }) => {
    const words = isCode ? <code>{text}</code> : text;
    return href ? <Link href={href}>{words}</Link> : words;
  });
}

/** Splits `all` before each element for which `startsRun` holds. */
function runsOf<One>(all: One[], startsRun: (one: One, run: [One, ...One[]]) => boolean) {
  const runs: [One, ...One[]][] = [];
  for (const one of all) {
    const run = runs[runs.length - 1];
    if (!run || startsRun(one, run)) runs.push([one]);
    else run.push(one);
  }
  return runs;
}

/** Each item holds the deeper ones that follow it. */
function renderLists(items: Item[]): ComponentChildren {
  const entries = runsOf(items, ({ depth }, [first]) => depth <= first.depth);
  const isOrdered = ([{ number }]: [Item, ...Item[]]) => number !== undefined;
  return runsOf(entries, (entry, [first]) => isOrdered(entry) !== isOrdered(first)).map((list) => {
    const List = isOrdered(list[0]) ? 'ol' : 'ul';
    return (
      <List dir="auto">
        {list.map(([{ number, spans }, ...nested]) => (
          <li value={number}>
            {renderSpans(spans)}
            {renderLists(nested)}
          </li>
        ))}
      </List>
    );
  });
}

function renderTable({ rows, hasHeader }: Extract<Block, { type: 'table' }>) {
  return (
    <div class="table" tabIndex={0}>
      <table dir="auto">
        {rows.map((cells, row) => (
          <tr>
            {cells.map((cell) =>
              hasHeader && row === 0 && cell ? <th>{cell}</th> : <td>{cell}</td>,
            )}
          </tr>
        ))}
      </table>
    </div>
  );
}

function renderBlock(block: Block, isTitle: boolean) {
  if (isTitle) return <h2 dir="auto">{renderSpans(spansOf(block))}</h2>;
  switch (block.type) {
    case 'heading':
      return <h3 dir="auto">{renderSpans(block.spans)}</h3>;
    case 'paragraph':
    case 'item':
      return <p dir="auto">{renderSpans(block.spans)}</p>;
    case 'code':
      return <CodeBlock text={block.text} />;
    case 'image':
      return (
        <p class="alt" dir="auto">
          Picture: {block.alt}
        </p>
      );
    case 'table':
      return renderTable(block);
  }
}

/** The block to set as the title. A deck that names a slide by its first words has none to add. */
function titleBlockOf({ title, slide, blocks }: StepContent): Block | undefined {
  const words = wordsOf([{ text: title }]);
  const written =
    blocks.find((block) => words && block.type !== 'item' && wordsOf(spansOf(block)) === words) ??
    blocks.find(({ type }) => type === 'heading');
  if (written) return written;
  const allWords = blocks.map((block) => wordsOf(spansOf(block))).join(' ');
  if (blocks.length > 0 && allWords.includes(words.replace(/…$/, ''))) return undefined;
  return { type: 'paragraph', spans: [{ text: title || `Slide ${slide}` }] };
}

export function SlideText({ content }: { content: StepContent }) {
  const { links } = content;
  const heading = titleBlockOf(content);
  const others = content.blocks.filter((block) => block !== heading);
  const blocks = heading ? [heading, ...others] : others;
  const runs = runsOf(blocks, (block, [first]) => block.type !== 'item' || first.type !== 'item');
  // A link on a picture or a shape is not among the words.
  const inText = blocks.flatMap(spansOf).map(({ href }) => href);
  const otherLinks = links.filter(
    ({ href }, at) =>
      !href.startsWith('#') &&
      !inText.includes(href) &&
      links.findIndex((other) => other.href === href) === at,
  );

  return (
    <>
      {runs.map((run) =>
        run[0].type === 'item'
          ? renderLists(run as Item[])
          : renderBlock(run[0], run[0] === heading),
      )}
      {otherLinks.length > 0 && (
        <ul class="links" aria-label="Links">
          {otherLinks.map(({ href, label }) => (
            <li>
              <Link href={href}>{label || href}</Link>
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
