import type { Slide } from '../../protocol/messages.js';
import { Icon } from '../controls/icon.js';
import { hasPoll } from '../participation/slide-polls.js';
import type { Pictures } from '../pictures.js';
import { titleOf } from '../place.js';
import type { excerptOf } from '../slide-search.js';
import { Thumbnail } from './thumbnail.js';

interface SlideTileProps {
  slide: Slide;
  index: number;
  /** The step on which all of the slide's builds are shown. */
  lastStep: number;
  pictures: Pictures | undefined;
  excerpt: ReturnType<typeof excerptOf>;
  isCurrent: boolean;
  hasInk: boolean;
  show: (index: number) => void;
  lookAt: (index: number) => void;
}

/** A tap on the slide shows it to the hall, and a tap on the eye to the speaker alone. */
export function SlideTile(props: SlideTileProps) {
  const { slide, index, lastStep, pictures, excerpt, isCurrent, hasInk, show, lookAt } = props;
  const title = titleOf(slide, index);
  return (
    <>
      <button
        class="tile"
        aria-label={`${index + 1} ${title}`}
        aria-describedby={`marks-${index} excerpt-${index}`}
        aria-current={isCurrent || undefined}
        onClick={() => show(index)}
      >
        <span class="thumbnail" data-title={title} dir="auto">
          {pictures && <Thumbnail pictures={pictures} step={lastStep} />}
        </span>
        <span class="tile-title">
          <small>{index + 1} </small>
          <bdi>{title}</bdi>
        </span>
      </button>
      <span id={`excerpt-${index}`} class="excerpt" dir="auto">
        {excerpt?.before}
        {excerpt && <mark>{excerpt.match}</mark>}
        {excerpt?.after}
      </span>
      <span id={`marks-${index}`} class="tile-marks">
        {hasInk && <Mark icon="pen" label="Has ink" />}
        {hasPoll(slide) && <Mark icon="poll" label="Has a poll" />}
      </span>
      <button
        class="icon look"
        aria-label={`Look at slide ${index + 1} privately`}
        title="Look privately"
        onClick={() => lookAt(index)}
      >
        <Icon name="eye" />
      </button>
    </>
  );
}

function Mark({ icon, label }: { icon: 'pen' | 'poll'; label: string }) {
  return (
    <span role="img" aria-label={label} title={label}>
      <Icon name={icon} />
    </span>
  );
}
