import { useMemo } from 'preact/hooks';
import { renderSVG } from 'uqr';

export function QrCode({ url, alt, id }: { url: string; alt: string; id?: string }) {
  const svg = useMemo(() => renderSVG(url, { border: 3 }), [url]);
  return <img id={id} class="qr" alt={alt} src={`data:image/svg+xml,${encodeURIComponent(svg)}`} />;
}
