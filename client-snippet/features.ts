/**
 * Declares the type of each file of on-demand/ for `load`. It is kept apart from load.ts, because
 * those files import load.ts, which would make an import cycle.
 */
export {};

declare module './load.js' {
  interface Features {
    'audience-link': typeof import('./on-demand/audience-link.js');
    'dead-host': typeof import('./on-demand/dead-host.js');
    drivers: typeof import('./on-demand/drivers.js');
    'engine-unknown': typeof import('./on-demand/engine-unknown.js');
    marks: typeof import('./on-demand/marks.js');
    media: typeof import('./on-demand/media.js');
    'new-version': typeof import('./on-demand/new-version.js');
    'page-series': typeof import('./on-demand/page-series.js');
    participation: typeof import('./on-demand/participation.js');
    preview: typeof import('./on-demand/preview.js');
    sound: typeof import('./on-demand/sound.js');
    stage: typeof import('./on-demand/stage.js');
  }
}
