// Light and dark, and large text for a projector.
import { byId, onClick } from "./dom";
import { preference, setPreference } from "./storage";

export function setUpAppearance(): void {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const setDark = (isDark: boolean) => {
    root.classList.toggle("dark", isDark);
    byId("theme", HTMLButtonElement).setAttribute("aria-pressed", String(isDark));
  };
  const setLarge = (isLarge: boolean) => {
    root.classList.toggle("large", isLarge);
    byId("large", HTMLButtonElement).setAttribute("aria-pressed", String(isLarge));
  };
  const chosen = preference("dark");
  setDark(typeof chosen === "boolean" ? chosen : system.matches);
  setLarge(preference("large") === true);
  system.addEventListener("change", () => {
    setDark(system.matches);
    setPreference("dark", null);
  });
  onClick("theme", () => {
    setDark(!root.classList.contains("dark"));
    setPreference("dark", root.classList.contains("dark"));
  });
  onClick("large", () => {
    setLarge(!root.classList.contains("large"));
    setPreference("large", root.classList.contains("large"));
  });
}
