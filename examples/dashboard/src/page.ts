import type { Report } from "./report.js";

const find = <Found extends HTMLElement>(selector: string): Found => document.querySelector<Found>(selector)!;

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

const form = find<HTMLFormElement>("form");
const headers = document.querySelectorAll("th");
let request = new AbortController();

function render({ view, summary, total, pages, rows, sql }: Report): void {
  find("#summary").replaceChildren(
    ...summary.map(({ species, n, mass }) =>
      element("li", element("strong", species), element("div", `${n} penguins, mean mass ${mass ?? "–"} g`)),
    ),
  );
  find("tbody").replaceChildren(
    ...rows.map(({ id, species, island, bill, flipper, mass }) => {
      const cells = [id, species, island, bill?.toFixed(1), flipper, mass];
      return element("tr", ...cells.map((cell) => element("td", String(cell ?? "–"))));
    }),
  );
  for (const header of headers) {
    const isSorted = header.dataset.sort === view.sort;
    header.ariaSort = isSorted ? (view.way === "asc" ? "ascending" : "descending") : null;
    header.onclick = () => go({ sort: header.dataset.sort!, way: isSorted && view.way === "asc" ? "desc" : "asc" });
  }
  for (const [selector, page] of Object.entries({ "#previous": view.page - 1, "#next": view.page + 1 })) {
    const button = find<HTMLButtonElement>(selector);
    button.disabled = page < 1 || page > pages;
    button.onclick = () => go({ page: String(page) });
  }
  find("[role=status]").textContent = total ? `Page ${view.page} of ${pages}, ${total} penguins` : "No penguin matches";
  find("pre").textContent = sql;
}

/** Shows what the address asks for, so that links and the back button work. */
async function load(): Promise<void> {
  const search = new URLSearchParams(location.search);
  for (const field of form.querySelectorAll<HTMLInputElement>("[name]")) field.value = search.get(field.name) ?? "";
  // A slow answer must not replace a later one.
  request.abort();
  const { signal } = (request = new AbortController());
  const alert = find("[role=alert]");
  try {
    const response = await fetch(`/api/penguins${location.search}`, { signal });
    if (!response.ok) throw new Error(await response.text());
    render((await response.json()) as Report);
    alert.hidden = true;
  } catch (error) {
    if (signal.aborted) return;
    alert.textContent = (error as Error).message;
    alert.hidden = false;
  }
}

/** Any change but one of the page leads back to the first page. */
function go(changes: Record<string, string>): void {
  const settings = { ...Object.fromEntries(new URLSearchParams(location.search)), page: "", ...changes };
  history.pushState(null, "", `?${new URLSearchParams(Object.entries(settings).filter(([, value]) => value))}`);
  void load();
}

form.addEventListener("change", () => go(Object.fromEntries(new FormData(form)) as Record<string, string>));
form.addEventListener("submit", (event) => event.preventDefault());
addEventListener("popstate", load);
void load();
