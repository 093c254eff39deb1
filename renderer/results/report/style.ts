import { COLOR_MAP_GRADIENT } from '../../viewport/drawing/palette'
import { html } from './html'

export const STYLE = html`<style>
  body {
    max-width: 920px;
    margin: 40px auto;
    padding: 0 24px;
    color: #1b2230;
    background: #fff;
    font:
      14px/1.5 system-ui,
      sans-serif;
    print-color-adjust: exact;
  }
  h1 {
    margin: 0;
    font-size: 26px;
  }
  h2 {
    margin: 36px 0 10px;
    padding-bottom: 4px;
    border-bottom: 1px solid #c5cad3;
    font-size: 17px;
    break-after: avoid;
  }
  h3 {
    margin: 20px 0 4px;
    font-size: 14px;
    break-after: avoid;
  }
  table {
    width: 100%;
    margin: 8px 0;
    border-collapse: collapse;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 5px 16px 5px 0;
    border-bottom: 1px solid #e2e5ea;
    text-align: left;
    vertical-align: top;
    white-space: pre-line;
    overflow-wrap: anywhere;
  }
  th,
  figcaption,
  .muted {
    color: #5d6778;
    font-weight: 400;
  }
  tbody th {
    width: 30%;
  }
  figure {
    margin: 0;
    break-inside: avoid;
    font-size: 13px;
  }
  img {
    display: block;
    width: 100%;
  }
  pre {
    padding: 12px;
    background: #f4f5f7;
    font-size: 12px;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .figures {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 18px;
    margin: 18px 0;
  }
  .figures th {
    width: 60%;
  }
  .figures table {
    align-self: start;
    margin: 0;
  }
  .view {
    margin-bottom: 4px;
    border-radius: 8px;
    background: #f1f3f6;
  }
  .notice {
    padding: 10px 14px;
    border-radius: 8px;
    background: #f4f5f7;
  }
  .success {
    color: #17754a;
  }
  .notice.success {
    background: #e3f5ec;
  }
  .warning {
    color: #8f5a00;
  }
  .notice.warning {
    background: #fdf3dc;
  }
  .error {
    color: #bf2e2e;
  }
  .notice.error {
    background: #fdebea;
  }
  .scale {
    height: 9px;
    margin-top: 4px;
    border-radius: 3px;
    background: linear-gradient(to right, ${COLOR_MAP_GRADIENT});
  }
  .ticks {
    display: flex;
    justify-content: space-between;
    font-size: 11px;
  }
  .key {
    margin-right: 10px;
    white-space: nowrap;
  }
</style>`
