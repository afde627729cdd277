export const byId = (id) => document.getElementById(id);

/** Children that are strings become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function drawing(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export async function request(path, body, method = body ? "POST" : "GET", headers = {}) {
  const settings = { method, headers: { "Content-Type": "application/json", ...headers }, cache: "no-store" };
  const response = await fetch(path, { ...settings, body: body && JSON.stringify(body) }).catch(() => {
    throw Object.assign(new Error("The server does not answer."), { isCut: true });
  });
  if (!response.ok) {
    const { detail } = await response.json().catch(() => ({ detail: response.statusText }));
    const message = String(detail).replace(/`lang` reads it.*/, "choose a language, or untick “Follow the text”, to have it read all the same");
    throw Object.assign(new Error(message), { status: response.status, isRefusal: response.status < 500 });
  }
  return response;
}

export const ask = async (...what) => (await request(...what)).json();

export const warningsOf = (response) =>
  [...(response.headers.get("Warning") ?? "").matchAll(/"([^"]*)"/g)].map((match) => match[1]);

export function say(message, isError = false) {
  byId("status").textContent = message;
  byId("status").classList.toggle("error", isError);
}

/** An event handler that shows its failure on the page. */
export const reporting = (action) => async (event) => {
  try {
    await action(event);
  } catch (error) {
    say(error.message, true);
  }
};

export function debounced(action, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

/** The calls that come while the action runs share one further run after it. */
export function oneAtATime(action) {
  let last = Promise.resolve(), waiting;
  const run = () => ((waiting = null), action());
  return () => (waiting ??= last = last.then(run, run));
}

/** Adds handlers by element id and event name. Each shows its failure on the page. */
export function listen(handlers) {
  for (const [id, own] of Object.entries(handlers)) {
    for (const [name, handler] of Object.entries(own)) byId(id).addEventListener(name, reporting(handler));
  }
}

export const counted = (count, noun) => `${count.toLocaleString(document.documentElement.lang)} ${noun}${count === 1 ? "" : "s"}`;

export function saveFile(content, name) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The browser's storage, which may be blocked or full. */
export const memory = {
  keys() {
    try {
      return Object.keys(localStorage);
    } catch {
      return [];
    }
  },
  get(key) {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  },
  set(key, value) {
    try {
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};
