// Keeps the lists marked `data-live` current. An item that has not changed is left alone, open or half filled in.
const served = new WeakMap();
let { version } = document.body.dataset;

function merge(list, items) {
  const present = new Map([...list.children].map((item) => [served.get(item), item]));
  const wanted = items.map((item) => {
    served.set(item, item.outerHTML);
    const same = present.get(item.outerHTML);
    present.delete(item.outerHTML);
    return same ?? item;
  });
  for (const item of [...list.children]) if (!wanted.includes(item)) item.remove();
  for (const [index, item] of wanted.entries())
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
}

async function refresh(since) {
  const response = await fetch(`/?since=${since}`).catch(() => undefined);
  if (response?.status !== 200) return;
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  version = page.body.dataset.version;
  for (const list of document.querySelectorAll("[data-live]"))
    merge(list, [...page.getElementById(list.id).children]);
}

for (const item of document.querySelectorAll("[data-live] > *")) served.set(item, item.outerHTML);
setInterval(() => document.hidden || refresh(version), 1000);
// An account made in another tab changes no version here.
addEventListener("focus", () => refresh(""));

// Each form reloads the page, which would lose the reader's place among the posts.
addEventListener("submit", ({ target }) => {
  if (target.closest("#posts")) sessionStorage.scrolled = scrollY;
});
if (sessionStorage.scrolled && !document.querySelector("[role=alert]")) scrollTo(0, sessionStorage.scrolled);
sessionStorage.removeItem("scrolled");
