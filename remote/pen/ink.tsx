import { useLayoutEffect, useRef } from 'preact/hooks';
import { strokesIn, type Size } from '../../browser/ink/draw.js';
import { BOARD_COLOR } from '../../protocol/ink.js';
import { ink, useRoom } from '../session.js';
import { swept } from './eraser.js';
import { expectedStrokes, outbox, without } from './outbox.js';
import { strokeUnderPen } from './writing.js';

/** The board, if one is up, and the ink, over a slide of the given size in pixels. */
export function Ink({ width, height }: Size) {
  const layer = useRef<HTMLDivElement>(null);
  const isOnBoard = Boolean(useRoom().state?.board);

  // The stores are followed directly, so that a stroke is drawn within the event that extends it.
  useLayoutEffect(() => {
    const element = layer.current;
    if (!element) return;
    const size = { width, height };
    const [drawStored, drawLive] = [strokesIn(element, 'layer'), strokesIn(element, 'layer live')];
    const showStored = () => drawStored(without(expectedStrokes(), swept.value), size);
    const showLive = () => drawLive(ink.value.live.concat(strokeUnderPen.value ?? []), size);
    const subscriptions = [
      ...[ink, outbox, swept].map((store) => store.subscribe(showStored)),
      ...[ink, strokeUnderPen].map((store) => store.subscribe(showLive)),
    ];
    showStored();
    showLive();
    return () => {
      for (const unsubscribe of subscriptions) unsubscribe();
      element.replaceChildren();
    };
  }, [width, height]);

  const background = isOnBoard ? BOARD_COLOR : undefined;
  return <div id="ink" class="layer" ref={layer} style={{ background }} />;
}
