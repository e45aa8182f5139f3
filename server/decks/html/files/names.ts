/** What a file's name says about it. */
const endsIn = (extensions: string) => {
  const pattern = new RegExp(`\\.(${extensions.replaceAll(' ', '|')})$`, 'i');
  return (name: string): boolean => pattern.test(name);
};

export const isPage = endsIn('html? xhtml shtml');
export const isMarkdown = endsIn('md markdown mdown mkd');
export const isScript = endsIn('[cm]?js');
export const isStylesheet = endsIn('css');
/** Whether the file may be a list of other files. */
export const isList = endsIn('json txt ya?ml');

/** Speaker notes for other presenting programs. */
export const isNotesFile = endsIn('pdfpc');

/**
 * Whether it is a file that decks are built from. No browser needs those, and they hold the notes.
 */
export const isSource = endsIn('qmd rmd rmarkdown rpres mdx slide map');

/** Could be the deck's source or a copy of it, but could also be a handout. */
export const isPossibleSource = endsIn(
  'ipynb adoc asciidoc org rst tex typ textile pug jade haml slim pptx? odp key zip tar tgz 7z',
);

const isBackup = endsIn('bak\\d* backup orig old rej save sw[a-p] te?mp');
const isAsset = endsIn('[cm]?js css png jpe?g gif webp avif svg pdf mp4 webm html? md');

/**
 * Recognises backups and editors' copies, such as `talk.html~`, `#talk.html#` and `talk.html.gz`.
 */
export function isLeftoverCopy(name: string): boolean {
  const suffixed = /\.(html?|[qr]?md|markdown)([^a-z/][^/]*)$/i.test(name) && !isAsset(name);
  return suffixed || /[~#]$/.test(name) || isBackup(name);
}

/** Quarto writes `talk-speaker.html` beside `talk.html`, with the secret that drives the talk. */
export function audienceTwinOf(name: string): string | undefined {
  const twin = name.replace(/-speaker(\.html)$/i, '$1');
  return twin === name ? undefined : twin;
}

/** Whether one of the server's own routes has this address, so that no file can be served at it. */
export const isShadowed = (name: string): boolean =>
  /^(client\.js|remote|stage|start|advance|recede|reset|refresh|cornify|blackout|healthz|metrics)\/?$|^(goto|api|_deckhand|socket\.io)\//.test(
    name,
  );
