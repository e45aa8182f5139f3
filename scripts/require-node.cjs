// Stops with a plain sentence if Node is too old. Its own syntax must suit old versions of Node.
const wanted = require('../package.json').engines.node.replace('>=', '');
const found = process.versions.node;

if (found.localeCompare(wanted, 'en', { numeric: true }) < 0) {
  const cause = `Deckhand needs Node ${wanted} or later, and this computer has ${found}.`;
  console.error(`${cause} Install the LTS version from https://nodejs.org, and try again.`);
  process.exit(1);
}
