import { useEffect, useRef, useState } from 'preact/hooks';

const CONFIRMATION_MS = 2_000;

/** A page on plain HTTP has no clipboard API, but can still copy what is selected. */
async function copyTextOf(element: HTMLElement): Promise<boolean> {
  const selection = getSelection();
  selection?.selectAllChildren(element);
  const isCopied =
    document.execCommand('copy') ||
    (await navigator.clipboard?.writeText(element.textContent ?? '').then(
      () => true,
      () => false,
    ));
  // If copying failed, the code stays selected, so that the reader can use the browser's own Copy.
  if (isCopied) selection?.removeAllRanges();
  return isCopied;
}

export function CodeBlock({ text }: { text: string }) {
  const code = useRef<HTMLPreElement>(null);
  const [outcome, setOutcome] = useState<'Copied' | 'Selected'>();

  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  async function copy(): Promise<void> {
    if (code.current) setOutcome((await copyTextOf(code.current)) ? 'Copied' : 'Selected');
  }

  return (
    <div class="code">
      <button aria-live="polite" onClick={copy}>
        {outcome ?? 'Copy'}
      </button>
      <pre ref={code} tabIndex={0} dir="ltr">
        <code>{text}</code>
      </pre>
    </div>
  );
}
