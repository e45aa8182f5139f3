import { useEffect, useState } from 'preact/hooks';
import { StepPicture } from '../../browser/pictures/step-picture.js';
import { usePictures } from '../pictures.js';

/** A preview waits this long for its picture, and then runs the deck itself. */
const PICTURE_TIMEOUT_MS = 6_000;

/**
 * A preview of `step` from the server's pictures, to lay over a `.screen`. With `needsDeck`, the
 * picture isn't there and won't be soon, so the caller shows a copy of the deck.
 */
export function usePicturePreview(step: number, ahead: number[] = []) {
  const { pictures, areComing } = usePictures();
  const [isShown, setShown] = useState(false);
  const [isOverdue, setOverdue] = useState(false);
  const hasPicture = Boolean(pictures) && isShown;

  useEffect(() => {
    setOverdue(false);
    if (hasPicture) return;
    const timer = setTimeout(() => setOverdue(true), PICTURE_TIMEOUT_MS);
    return () => clearTimeout(timer);
  }, [hasPicture]);

  const picture = pictures && (
    <div class={hasPicture ? 'layer fitted' : 'layer fitted late'}>
      <StepPicture
        set={pictures}
        ratio={pictures.ratio}
        hasLinks={false}
        onShow={(showing) => setShown(showing.hasPicture)}
        {...{ step, ahead }}
      />
    </div>
  );
  return { picture, needsDeck: !hasPicture && (isOverdue || !(pictures || areComing)) };
}
