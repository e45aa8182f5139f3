import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FromPreview } from '../../protocol/preview.js';
import { Ink } from '../pen/ink.js';
import { LaserDot } from '../pointing/laser.js';
import { slideSurface, zoomByWheel } from '../pointing/pointing.js';
import { useZoom, zoomTransform } from '../pointing/zoom.js';
import { DeckFrame, FRAME_BOX, type DeckFrameProps } from './deck-frame.js';

/** Longer than a frame waits between reports of a box that is still moving. */
const BOX_SETTLES_MS = 400;

interface PreviewProps extends Pick<DeckFrameProps, 'step' | 'media' | 'onLoad'> {
  url: string | undefined;
  /** The deck is loaded afresh whenever this changes. */
  loadKey: string;
  onReport?: DeckFrameProps['onReport'];
  /** What covers the slide at times. */
  children: ComponentChildren;
}

/** A copy of the deck that is scaled to fit the element `screen`, and cropped to the slide's box. */
function useFittedFrame(name: DeckFrameProps['name'], props: PreviewProps) {
  const { url, loadKey, step, media, onLoad, onReport } = props;
  const screen = useRef<HTMLDivElement>(null);
  const [space, setSpace] = useState({ width: 0, height: 0 });
  const [box, setBox] = useState(FRAME_BOX);
  const settling = useRef(0);

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setSpace(entry.contentRect));
    if (screen.current) observer.observe(screen.current);
    return () => observer.disconnect();
  }, []);

  function hear(report: FromPreview): void {
    onReport?.(report);
    if (report.deckhand !== 'view') return;
    // A slide that glides in has its box off screen at first, and following it would show nothing.
    clearTimeout(settling.current);
    settling.current = window.setTimeout(() => setBox(report.box), BOX_SETTLES_MS);
  }

  const scale = Math.min(space.width / box.width, space.height / box.height);
  const [width, height] = [box.width * scale, box.height * scale];
  const transform = `scale(${scale}) translate(${-box.left}px, ${-box.top}px)`;
  const frame = (
    <div id={`${name}-frame`} class="layer">
      {url && (
        <DeckFrame
          key={loadKey}
          {...{ name, url, step, media, transform, onLoad }}
          onReport={hear}
        />
      )}
    </div>
  );
  return { screen, frame, width, height, style: { width: `${width}px`, height: `${height}px` } };
}

/** What the hall sees now, with its zoom and ink. The speaker points and draws on it. */
export function CurrentPreview(props: PreviewProps) {
  const { screen, frame, width, height, style } = useFittedFrame('current', props);
  const ignore = (event: Event) => event.preventDefault();
  return (
    <div
      id="current"
      ref={screen}
      class="screen current"
      // Chrome hands a touch near the edge to a neighbouring button, unless this listens for presses too.
      onMouseDown={ignore}
      onContextMenu={ignore}
      onWheel={zoomByWheel}
    >
      <div
        id="current-slide"
        ref={slideSurface}
        class="slide"
        role="img"
        aria-label="Current slide"
        style={style}
      >
        <div id="zoomed" class="layer" style={{ transform: zoomTransform(useZoom()) }}>
          {frame}
          <Ink width={width} height={height} />
        </div>
        <LaserDot />
      </div>
      {props.children}
    </div>
  );
}

export function UpcomingPreview(props: PreviewProps) {
  const { screen, frame, style } = useFittedFrame('upcoming', props);
  return (
    <div id="upcoming" ref={screen} class="screen">
      <div id="upcoming-slide" class="slide" role="img" aria-label="Upcoming slide" style={style}>
        {frame}
      </div>
      {props.children}
    </div>
  );
}
