import { useEffect, useState } from 'preact/hooks';
import {
  HANDOUT_PATH,
  HANDOUT_STATUS_PATH,
  type HandoutStatus,
  type RunSummary,
} from '../../protocol/runs.js';
import { download, fetchAsRemote } from '../download.js';
import { reportFailure } from '../session.js';

const ASK_EVERY_MS = 1_000;

/** Follows the making of a run's handout, and starts it. With no `run` it does neither. */
export function useHandoutStatus(run: string | undefined): HandoutStatus | undefined {
  const [status, setStatus] = useState<HandoutStatus>();
  useEffect(() => {
    let isWanted = run !== undefined;
    setStatus(undefined);
    async function follow(): Promise<void> {
      if (!isWanted) return;
      const latest: HandoutStatus = await fetchAsRemote(`${HANDOUT_STATUS_PATH}?run=${run}`)
        .then((response) => response.json())
        .catch(({ message }: Error) => ({ status: 'failed', message }));
      if (isWanted) setStatus(latest);
      if (latest.status !== 'ready')
        setTimeout(follow, ASK_EVERY_MS * (latest.status === 'failed' ? 30 : 1));
    }
    void follow();
    return () => (isWanted = false);
  }, [run]);
  return status;
}

export function statusText(status: HandoutStatus | undefined): string {
  if (status?.status === 'failed') return status.message;
  if (status?.status === 'ready')
    return `The handout is ready (${Math.max(0.1, status.bytes / 1e6).toFixed(1)} MB)`;
  return `Making the handout${status?.total ? `: ${status.done} of ${status.total} slides` : '…'}`;
}

export function DownloadHandout({ run }: { run: RunSummary }) {
  const [isWaiting, setWaiting] = useState(false);
  const status = useHandoutStatus(isWaiting ? run.id : undefined);

  function start(): void {
    setWaiting(true);
    const saving = download(
      `${HANDOUT_PATH}?run=${run.id}`,
      'handout',
      'pdf',
      run.activeAt ?? undefined,
    );
    // The making may take minutes, and the remote must stay usable meanwhile.
    saving.catch(() => reportFailure(saving)).finally(() => setWaiting(false));
  }

  return (
    <button id="download-handout" class="wide" disabled={isWaiting} onClick={start}>
      {isWaiting ? statusText(status) : 'Download handout'}
    </button>
  );
}
