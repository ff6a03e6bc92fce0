// The ACTION and GOTO tables, side by side as in the textbook.
import { html } from "./dom";
import type { ParseTable } from "./protocol";

export function drawTable({ terminals, nonterminals, rows, rules }: ParseTable): HTMLElement[] {
  const groups = html(
    "tr",
    {},
    html("th", { rowspan: 2 }, "State"),
    html("th", { colspan: terminals.length }, "ACTION"),
    html("th", { colspan: nonterminals.length }, "GOTO"),
  );
  const symbols = html("tr", {}, ...[...terminals, ...nonterminals].map((name) => html("th", { scope: "col" }, name)));
  const body = html("tbody", {});
  const used = new Set<number>();
  for (const [state, entries] of rows.entries()) {
    const row = html("tr", {}, html("th", { scope: "row" }, String(state)));
    for (const entry of entries) {
      const cell = html("td", {}, entry);
      if (entry.startsWith("r")) {
        const rule = Number(entry.slice(1));
        cell.title = rules[rule] ?? "";
        used.add(rule);
      }
      row.append(cell);
    }
    body.append(row);
  }
  const legend = rules.flatMap((rule, number) => (used.has(number) ? [`r${number}`.padEnd(6) + rule] : []));
  return [
    html("p", { class: "quiet" }, "s5 shifts and goes to state 5. r2 reduces by rule 2, which is listed below the table."),
    html("table", {}, html("thead", {}, groups, symbols), body),
    html("pre", {}, legend.join("\n")),
  ];
}
