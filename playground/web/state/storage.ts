// Lists of strings in the browser's storage, which a user may have turned off or filled.

type Area = "localStorage" | "sessionStorage";

/** What has been saved, for as long as the page is open, in case the browser will not keep it. */
const unsaved = new Map<string, string[]>();

export function load(area: Area, key: string): string[] {
  try {
    const stored: unknown = unsaved.get(key) ?? JSON.parse(window[area].getItem(key) ?? "[]");
    return Array.isArray(stored) ? stored.filter((item) => typeof item === "string") : [];
  } catch {
    return [];
  }
}

export function save(area: Area, key: string, items: string[]): void {
  try {
    window[area].setItem(key, JSON.stringify(items));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, items);
  }
}
