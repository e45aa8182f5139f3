import { useEffect, useRef, useState } from 'preact/hooks';
import { pictureName, THUMBNAIL_SIZE } from '../../protocol/pictures.js';
import type { Pictures } from '../pictures.js';

/**
 * A request for a picture that is still to be taken waits for it. A browser has six connections to
 * a server, and some must stay free for swipes.
 */
const AT_ONCE = 3;
const RETRY_MS = 4_000;

/** In order of arrival. Each is the function that starts its picture's download. */
const queue = new Set<() => void>();

function startNext(): void {
  for (const start of [...queue].slice(0, AT_ONCE)) start();
}

/** It takes its turn to load once it has come on screen, and gives that up when it leaves the page. */
export function Thumbnail({ pictures, step }: { pictures: Pictures; step: number }) {
  const element = useRef<HTMLImageElement>(null);
  const [attempt, setAttempt] = useState(0);
  const [loadedUrl, setLoadedUrl] = useState<string>();
  const url = pictures.folder + pictureName({ step, size: THUMBNAIL_SIZE });

  useEffect(() => {
    const image = element.current;
    if (!image) return;
    let retry: ReturnType<typeof setTimeout> | undefined;
    const start = () => void (image.src ||= url);
    const leaveQueue = () => queue.delete(start) && startNext();
    image.onload = () => {
      setLoadedUrl(url);
      leaveQueue();
    };
    image.onerror = () => {
      retry = setTimeout(() => setAttempt(attempt + 1), RETRY_MS * 2 ** attempt);
      leaveQueue();
    };
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      queue.add(start);
      startNext();
    });
    observer.observe(image);
    return () => {
      observer.disconnect();
      clearTimeout(retry);
      image.onload = image.onerror = null;
      image.removeAttribute('src');
      leaveQueue();
    };
  }, [url, attempt]);

  return <img ref={element} alt="" class={loadedUrl === url ? undefined : 'late'} />;
}
