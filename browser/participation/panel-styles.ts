import { CHART_CSS } from './chart.js';

/**
 * For the panels inside an element of the class `panels`. Over a deck they are dark, and /join sets
 * the variables to the reader's colours and size.
 */
export const PANEL_CSS = `${CHART_CSS}
.panels{color:var(--dh-text,#e6ebf1);font:400 var(--dh-size,16px)/1.35 system-ui,sans-serif;overflow-wrap:anywhere;color-scheme:var(--dh-scheme,dark);
-webkit-text-size-adjust:100%;-webkit-tap-highlight-color:transparent}
.panels *{box-sizing:border-box}
.panels h2{margin:0 0 12px;font-size:1.25em;line-height:1.25}
.panels button{min-width:44px;min-height:44px;margin:0;padding:8px 14px;border:1px solid var(--dh-edge,#55657a);
border-radius:12px;background:var(--dh-raised,#1b232e);color:inherit;font:inherit;font-weight:600;cursor:pointer;
touch-action:manipulation}
.panels :focus-visible{outline:2px solid var(--dh-text,#fff);outline-offset:1px}
.panels .primary,.panels [aria-pressed=true]{border-color:var(--dh-accent,#5eead4);background:var(--dh-accent,#5eead4);color:var(--dh-page,#07090d)}
.panels button:disabled{cursor:default;opacity:.65}
.panels .quiet{width:100%;border:0;background:none;color:var(--dh-accent,#5eead4)}
.panels .sign{padding:4px;font-size:1.375em}
.panels .row,.panels .column,.panels form{display:flex;gap:8px}
.panels .row{flex-wrap:wrap;margin-top:8px}
.panels .row button{flex:1}
.panels .options.row button{min-height:56px;padding:8px 0;font-size:1.25em}
.panels .column{flex-direction:column}
.panels .column button{display:flex;align-items:center;gap:12px;min-height:48px;text-align:start}
.panels .column button:before{content:"";flex:none;width:16px;height:16px;border:2px solid;border-radius:50%}
.panels .several button:before{border-radius:4px}
.panels .column [aria-pressed=true]:before{background:currentColor;box-shadow:inset 0 0 0 3px var(--dh-accent,#5eead4)}
.panels form{align-items:end}
.panels form button{flex:none}
.panels input,.panels textarea{flex:1;min-width:0;min-height:44px;margin:0;padding:10px 12px;
border:1px solid var(--dh-edge,#6b7c93);border-radius:12px;background:var(--dh-page,#07090d);color:inherit;font:inherit;resize:none}
.panels ::placeholder{color:var(--dh-quiet,#9aa8b8)}
.panels .status{margin:0;color:var(--dh-quiet,#b6c2d1);font-size:.875em}
.panels .status:not(:empty){margin:10px 0}
.panels .status:last-child{margin-bottom:0}
.panels .trouble{color:var(--dh-warning,#fbbf4a);font-weight:600}
.panels .questions{margin:0;padding:0;list-style:none}
.panels .questions li{display:flex;align-items:center;gap:12px;margin-top:10px;padding-top:10px;
border-top:1px solid var(--dh-line,#2c3745)}
.panels .questions div{flex:1;min-width:0;overflow:hidden}
.panels .questions p{margin:0}
.panels .questions small{color:var(--dh-quiet,#b6c2d1)}
.panels .vote{flex:none;white-space:nowrap;font-variant-numeric:tabular-nums}`;
