/** What to try when no phone gets through, with the least effort first. */
import type { ComponentChildren } from 'preact';
import type { System, Unreached } from '../protocol/start.js';
import { chooseAddress } from './session.js';

const SAME_WIFI = 'Put the phone on the same Wi-Fi as this computer, and turn off any VPN.';

const FIREWALLS: Record<System, (port: number) => string> = {
  mac: () =>
    'In System Settings, open Network → Firewall → Options. Allow “node”, and turn off “Block all incoming connections”.',
  windows: () =>
    'In Windows Security, open Firewall & network protection → Allow an app through firewall. Tick Private and Public for Node.js.',
  linux: (port) =>
    `Run \`sudo ufw allow ${port}/tcp\`, or on Fedora \`sudo firewall-cmd --add-port=${port}/tcp\`.`,
  wsl: () =>
    'WSL has a network and a firewall of its own. The short way round both is to install Node on Windows, and run Deckhand from PowerShell.',
  container: (port) =>
    `Publish the port with \`-p ${port}:${port}\`, allow it in the host’s firewall, and give \`--public-url\` the host’s address.`,
};

export function Help({ unreached }: { unreached: Unreached | null }) {
  return (
    <section id="help" class="card help" aria-labelledby="help-title" hidden={!unreached}>
      <h2 id="help-title">No other device has got through yet</h2>
      <p>If your phone can’t open its code, try these in order.</p>
      <ol id="help-steps">{unreached && <Steps {...unreached} />}</ol>
    </section>
  );
}

function Steps(unreached: Unreached) {
  const { source, system, port } = unreached;
  const firewall = <Step title="The firewall." text={FIREWALLS[system](port)} />;
  if (source === 'tunnel') {
    return (
      <>
        <Step
          title="Wait a minute."
          text="A new tunnel’s name takes a while to be known everywhere."
        />
        <Step
          title="Mobile data."
          text="Turn off the phone’s Wi-Fi, as some networks block tunnels’ names."
        />
        <Step
          title="A hotspot."
          text="Turn on the phone’s hotspot, join it from this computer, and start Deckhand again with no tunnel."
        />
      </>
    );
  }
  if (source === 'public-url') {
    return (
      <>
        <Step
          title="The address."
          text={`Check that the \`--public-url\` leads to port ${port} of this computer.`}
        />
        {firewall}
        <Step
          title="A tunnel."
          text="Start Deckhand again with `--tunnel` in place of `--public-url`."
        />
      </>
    );
  }
  return (
    <>
      <Step
        title="Safari’s warning."
        text="If Safari says “not secure” or “HTTPS-Only”, the Wi-Fi is not at fault. Tap Continue, or turn off Not Secure Connection Warning in Settings → Apps → Safari."
      />
      <AddressStep {...unreached} />
      {firewall}
      <Step
        title="A hotspot."
        text="Many venues keep devices apart. Turn on the phone’s hotspot and join it from this computer."
      />
      <Step
        title="A tunnel."
        text="Start Deckhand again with `--tunnel`, and it is reached over the internet from any network."
      />
    </>
  );
}

function AddressStep({ otherAddresses, source }: Unreached) {
  if (source === 'host') {
    const text = `${SAME_WIFI} For this computer’s other addresses, start Deckhand without \`--host\`.`;
    return <Step title="The address." text={text} />;
  }
  if (otherAddresses.length === 0) return <Step title="The network." text={SAME_WIFI} />;
  const text = `${SAME_WIFI} Then pick one of this computer’s other addresses, and scan again.`;
  return (
    <Step title="Another address." text={text}>
      <div>
        {otherAddresses.map(({ address, via }) => (
          <button key={address} onClick={() => chooseAddress(address)}>
            {address} ({via})
          </button>
        ))}
      </div>
    </Step>
  );
}

/** In `text`, what stands between backticks is a command. */
function Step(props: { title: string; text: string; children?: ComponentChildren }) {
  const parts = props.text.split('`').map((part, at) => (at % 2 ? <code>{part}</code> : part));
  return (
    <li>
      <b>{props.title}</b> {parts}
      {props.children}
    </li>
  );
}
