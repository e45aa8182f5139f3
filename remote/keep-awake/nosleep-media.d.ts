declare module 'nosleep.js/src/media.js' {
  /** A `data:` URL of a short, blank clip with a silent sound track. */
  export const mp4: string;
}
