import { useEffect } from 'preact/hooks';
import { useStore } from '../browser/store.js';
import { link, room } from './session.js';

/** Tells the server which step is on screen, or with null that none is. Phones do so at different moments. */
export function useStepReport(step: number | null): void {
  const isConnected = useStore(room).connection === 'connected';
  useEffect(() => {
    if (!isConnected) return;
    const report = () => link.socket.connected && link.socket.emit('showing', step);
    const timer = setTimeout(report, Math.random() * link.reportWithinMs);
    return () => clearTimeout(timer);
  }, [isConnected, step]);
}
