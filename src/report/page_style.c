/* The page's style sheet: one column, light or dark as the reader's system is. */
#include "report/page.h"

static const char *const LINES[] = {
    ":root{color-scheme:light dark;--paper:#fff;--ink:#1b2330;--faint:#5a6575;--line:#dde2e9;",
    "--panel:#f4f6f9;--accent:#1558b0;--leak:#c2410c;--alarm:#fff4e0}",
    "@media screen and (prefers-color-scheme:dark){:root{--paper:#12161d;--ink:#e4e8ee;--faint:#9aa5b5;",
    "--line:#2d3542;--panel:#1b212b;--accent:#74b3ff;--leak:#ff9a5c;--alarm:#38290f}}",
    "*{box-sizing:border-box;print-color-adjust:exact}",
    "body{margin:0;background:var(--paper);color:var(--ink);font:16px/1.55 system-ui,sans-serif}",
    "main{max-width:60rem;margin:auto;padding:clamp(1rem,4vw,2.5rem);overflow-wrap:anywhere}",
    "h1{margin:0;font-size:clamp(1.25rem,4vw,1.7rem);line-height:1.25}",
    "h2{margin:2.4rem 0 .4rem;padding-top:1.2rem;border-top:1px solid var(--line);font-size:1.2rem}",
    "p{margin:.6rem 0;max-width:46rem}",
    "code,pre{font:.82rem/1.5 ui-monospace,Menlo,Consolas,monospace}",
    ".note,footer{color:var(--faint);font-size:.9rem}",
    "footer{margin-top:2.4rem}",
    ".alarm{margin:1.2rem 0;padding:.7rem 1rem;border-left:4px solid var(--leak);background:var(--alarm)}",
    ".alarm ul{margin:.3rem 0 0;padding-left:1.2rem}",
    ".headline{margin:1.2rem 0 0;color:var(--faint)}",
    ".headline b{margin-right:.4rem;color:var(--ink);font-size:clamp(1.8rem,8vw,2.8rem);line-height:1.2}",
    ".headline span{display:inline-block}",
    ".bar{height:.7rem;border-radius:2px;background:var(--panel);overflow:hidden}",
    ".bar i{display:block;height:100%;background:var(--accent)}",
    ".whole{height:1.3rem;margin-top:1.1rem;background:var(--line)}",
    ".whole i{background:var(--leak)}",
    ".ends{display:flex;justify-content:space-between;gap:1rem;color:var(--faint);font-size:.85rem}",
    ".scroll{overflow-x:auto;margin:1rem 0}",
    "table{width:100%;border-collapse:collapse;font-size:.92rem;font-variant-numeric:tabular-nums}",
    "td,th{padding:.35rem .9rem .35rem 0;border-bottom:1px solid var(--line);text-align:left}",
    "th{color:var(--faint);font-weight:500;overflow-wrap:normal}",
    "th[scope=row]{width:28%;vertical-align:top}",
    ".number{text-align:right}",
    "td.number,td.word{white-space:nowrap}",
    "td.label{min-width:6rem}",
    "td.wide{width:28%;padding-right:0}",
    "figure{margin:1rem 0;break-inside:avoid}",
    "figure>svg{display:block;width:100%;overflow:visible}",
    "svg text{fill:var(--faint);font:11px ui-monospace,Menlo,Consolas,monospace;white-space:pre}",
    ".frame{fill:none;stroke:var(--line)}",
    ".cells{fill:var(--accent);shape-rendering:crispEdges}",
    ".cells rect:hover{fill:var(--leak);fill-opacity:1}",
    ".cells text{fill:var(--ink);text-anchor:middle;dominant-baseline:central;pointer-events:none}",
    ".cells text.deep{fill:var(--paper)}",
    ".left{text-anchor:end;dominant-baseline:central}",
    ".below{text-anchor:middle}",
    ".key{width:min(16rem,100%);margin:.5rem 0 0 auto}",
    ".key .bar{background:linear-gradient(90deg,transparent,var(--accent))}",
    ".band{fill:var(--accent);fill-opacity:.18}",
    ".trend{fill:none;stroke:var(--accent);stroke-width:2;vector-effect:non-scaling-stroke}",
    "circle{fill:var(--accent);stroke:var(--accent);stroke-width:2}",
    "circle.doubt{fill:var(--paper);stroke:var(--leak)}",
    "pre{margin:1rem 0;padding:1rem;max-height:48rem;border-radius:4px;background:var(--panel);",
    "overflow:auto;tab-size:4}",
    "pre i{color:var(--accent);font-style:normal}",
    "@media (max-width:40rem){.wide,.roomy{display:none}td,th{padding-right:.5rem}table{font-size:.85rem}}",
    "@media print{pre{max-height:none;white-space:pre-wrap}}",
};

void seep_page_add_style(seep_buffer *out)
{
    seep_buffer_print(out, "<style>\n");
    for (size_t i = 0; i < SEEP_COUNT_OF(LINES); i++)
        seep_buffer_print(out, "%s\n", LINES[i]);
    seep_buffer_print(out, "</style>\n");
}

void seep_page_add_bar_cell(seep_buffer *out, double fraction)
{
    seep_buffer_print(out, "<td class=\"wide\"><div class=\"bar\"><i style=\"width:%.2f%%\"></i></div></td>",
                      100 * fraction);
}
