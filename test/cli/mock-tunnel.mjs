// Stands in for a tunnel's program, on loopback. Given `tunnel`, it prints as cloudflared does;
// otherwise it forwards to $PORT. Each run adds a line to the file $MOCK_RUNS.
import { appendFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';

const args = process.argv.slice(2);
appendFileSync(process.env.MOCK_RUNS, `${JSON.stringify({ pid: process.pid, args })}\n`);
// cloudflared goes on for 30 s after this.
process.on('SIGTERM', () => undefined);

const server = createServer((client) => {
  const upstream = connect(Number(process.env.PORT), '127.0.0.1');
  client.pipe(upstream).pipe(client);
  for (const socket of [client, upstream]) socket.on('error', () => client.destroy());
});
server.listen(0, '127.0.0.1', () => {
  if (args[0] !== 'tunnel') {
    console.log('See https://docs.tunnel.test and https://tunnel.test/pricing.');
    const url = `http://tunnel.test:${server.address().port}`;
    return console.log(`Forwarding http://localhost:${process.env.PORT} <- \x1b[1m${url}\x1b[0m.`);
  }
  console.error('INF Terms (https://www.cloudflare.com/website-terms/)');
  if (process.env.MOCK_OFFLINE) {
    console.error('failed: Post "https://api.trycloudflare.com/tunnel": no such host');
    process.exit(1);
  }
  console.error(`INF |  https://four-long-random-words-${process.pid}.trycloudflare.com    |`);
  if (process.env.MOCK_BLOCKED) {
    console.error('ERR Unable to establish connection with Cloudflare edge');
    if (process.env.MOCK_BLOCKED === 'gives up') process.exit(1);
  } else console.error('INF Registered tunnel connection connIndex=0 protocol=http2');
});
