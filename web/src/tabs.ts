// The row of tabs. The arrow keys move along it.

/** `onSelect` gets the id of the panel that is now shown. */
export function setUpTabs(onSelect: (panel: string) => void): void {
  const tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];

  function select(chosen: HTMLButtonElement): void {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      document.getElementById(tab.getAttribute("aria-controls") ?? "")?.toggleAttribute("hidden", tab !== chosen);
    }
    chosen.focus();
    onSelect(chosen.getAttribute("aria-controls") ?? "");
  }

  for (const [index, tab] of tabs.entries()) {
    tab.addEventListener("click", () => {
      select(tab);
    });
    tab.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      const next = step === undefined ? undefined : tabs.at((index + step) % tabs.length);
      if (next !== undefined) {
        select(next);
      }
    });
  }
}
