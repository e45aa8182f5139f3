/** What the start page prints: the audience's code, and never the code that pairs a phone. */
import { QrCode } from '../browser/qr-code.js';

export function Poster({ url }: { url: string }) {
  return (
    <section id="poster" class="poster">
      <h1>Follow the slides on your phone</h1>
      <p>Scan this once. It holds for every talk.</p>
      <QrCode url={url} alt="QR code for the audience" />
      <p class="address">{url}</p>
    </section>
  );
}
