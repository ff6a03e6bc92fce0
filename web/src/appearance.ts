// Light and dark, and large text for a projector.
import { byId, onClick } from "./dom";

export function setUpAppearance(): void {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const setDark = (isDark: boolean) => {
    root.classList.toggle("dark", isDark);
    byId("theme", HTMLButtonElement).setAttribute("aria-pressed", String(isDark));
  };
  setDark(system.matches);
  system.addEventListener("change", () => {
    setDark(system.matches);
  });
  onClick("theme", () => {
    setDark(!root.classList.contains("dark"));
  });
  onClick("large", () => {
    byId("large", HTMLButtonElement).setAttribute("aria-pressed", String(root.classList.toggle("large")));
  });
}
