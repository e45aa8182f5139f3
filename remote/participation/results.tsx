import { announcement } from '../notices.js';
import { askFirst } from '../screens/confirmation.js';
import { api, reportFailure, send } from '../session.js';

const DOWNLOAD_MS = 30_000;
const CLEAR = 'Delete every poll’s answers, and all questions and reactions?';

/** Reading a reply as text drops the byte order mark that Excel needs, so `start` puts it back. */
const FILES = {
  csv: { path: 'api/results.csv', type: 'text/csv', start: '\ufeff' },
  json: { path: 'api/results', type: 'application/json', start: '' },
};

/** The file is fetched first, because a plain link couldn't carry the token. */
async function download(extension: keyof typeof FILES): Promise<void> {
  const { path, type, start } = FILES[extension];
  const headers = api.token ? { Authorization: `Bearer ${api.token}` } : undefined;
  const text = await api.call(path, { method: 'GET', headers, timeoutMs: DOWNLOAD_MS });
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([start, text], { type }));
  link.download = `results-${new Date().toLocaleDateString('sv')}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

async function clear(): Promise<void> {
  if (await send({ type: 'clear-results' })) announcement.set('The results are cleared.');
}

export function Results() {
  return (
    <section>
      <h3>Results</h3>
      <div class="row even">
        <button id="download-csv" onClick={() => reportFailure(download('csv'))}>
          Download CSV
        </button>
        <button id="download-json" onClick={() => reportFailure(download('json'))}>
          Download JSON
        </button>
      </div>
      <button
        id="clear-results"
        class="wide danger"
        onClick={() => askFirst(CLEAR, 'Delete', clear)}
      >
        Clear results
      </button>
    </section>
  );
}
