import { escapeHtml } from '../../../common/text.js';

/** Stands in for a build inside a note, which engines count as a step like any other. */
export function emptyBuild(classes: string, index?: string, content = ''): string {
  const order = index === undefined ? '' : ` data-fragment-index="${escapeHtml(index)}"`;
  return `<i class="${classes}"${order}>${content}</i>`;
}
