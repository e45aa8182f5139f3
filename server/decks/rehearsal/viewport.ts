/** The size of a rehearsal's window, in CSS pixels. */
export const VIEWPORT = { width: 1280, height: 720 };
