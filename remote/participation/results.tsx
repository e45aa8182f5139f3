import { download } from '../download.js';
import { announcement } from '../notices.js';
import { askFirst } from '../screens/confirmation.js';
import { reportFailure, send } from '../session.js';

const CLEAR = 'Delete every poll’s answers, and all questions and reactions?';

async function clear(): Promise<void> {
  if (await send({ type: 'clear-results' })) announcement.set('The results are cleared.');
}

export function Results() {
  return (
    <section>
      <h3>Results</h3>
      <div class="row even">
        <button
          id="download-csv"
          onClick={() => reportFailure(download('api/results.csv', 'results', 'csv'))}
        >
          Download CSV
        </button>
        <button
          id="download-json"
          onClick={() => reportFailure(download('api/results', 'results', 'json'))}
        >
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
