import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { StepContent } from '../../protocol/pictures.js';
import { RECHECK_MS, PictureView, type PictureSet, type Showing } from './picture-view.js';

export interface StepShowing extends Showing<StepContent> {
  step: number;
  folder: string;
}

interface StepPictureProps {
  set: PictureSet;
  step: number;
  ratio: number;
  /** The steps to fetch in advance. */
  ahead?: number[];
  hasLinks?: boolean;
  /** It is called whenever what is on screen changes. */
  onShow?: (showing: StepShowing) => void;
}

/** A `PictureView` as a component. It fills its parent, which must have the picture's shape. */
export function StepPicture(props: StepPictureProps) {
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  const reported = useRef<StepShowing | undefined>(undefined);
  const [view] = useState(() => new PictureView<StepContent>(update, props));
  latest.current = props;

  function update(): void {
    const { set, step, ratio, ahead = [], onShow } = latest.current;
    const width = host.current?.offsetWidth;
    if (!width) return;
    const fit = (step: number) => ({ step, ratio, width });
    const now = { ...view.show(set, fit(step), ahead.map(fit)), step, folder: set.folder };
    const before = reported.current;
    const keys = ['step', 'folder', 'hasPicture', 'content'] as const;
    if (keys.every((key) => now[key] === before?.[key])) return;
    reported.current = now;
    onShow?.(now);
  }

  useLayoutEffect(() => {
    host.current?.append(view.element);
    const interval = setInterval(update, RECHECK_MS);
    return () => {
      clearInterval(interval);
      view.stop();
    };
  }, []);
  useLayoutEffect(update);

  return <div ref={host} class="picture" />;
}
