// Sends each control's action, and shows the HTML that comes back. Every figure is worked out and worded by the server.
"use strict";

const byId = (id) => document.getElementById(id);
const CONTROLS = "button, input, select";
const PAUSE = 350; // Milliseconds without a change before the charts and the causes are asked for.
let queue = Promise.resolve();
let pause;
let lastAnswer;
const refusals = new Map(); // By a field's id: what was typed, and why it was refused. It stays until it is put right.
const drafts = new Map(); // What is typed in a form that has not been sent, so that it outlasts a look at another view.
const waiting = new Set(); // The buttons whose action has no answer yet.

const draftKey = (input) => `${input.id} ${input.dataset.for ?? ""}`;
const isInAForm = (input) => input.matches("[data-form]:not([data-at-once]) *");

function address(path) {
  const url = new URL(path, location.href);
  for (const [name, value] of new URLSearchParams(location.search)) url.searchParams.set(name, value);
  return url;
}

// Changes only what differs, so that focus, scrolling and half-typed text all stay.
function patch(old, fresh) {
  const wanted = [...fresh.childNodes];
  const named = new Map([...old.children].filter((child) => child.id).map((child) => [child.id, child]));
  const ids = new Set(wanted.map((node) => node.id));
  for (const [id, child] of named) if (!ids.has(id)) child.remove();
  let next = old.firstChild;
  for (const node of wanted) {
    const own = node.id ? named.get(node.id) : next && !next.id && next;
    if (!own || own.nodeName !== node.nodeName) {
      old.insertBefore(node, next);
      continue;
    }
    if (node.id && own.compareDocumentPosition(next ?? own) & Node.DOCUMENT_POSITION_PRECEDING) dropUpTo(next, own);
    else if (own !== next) old.insertBefore(own, next);
    next = own.nextSibling;
    update(own, node);
  }
  dropUpTo(next, null);
}

function dropUpTo(node, end) {
  while (node && node !== end) {
    const after = node.nextSibling;
    node.remove();
    node = after;
  }
}

function update(own, node) {
  if (own.nodeType !== Node.ELEMENT_NODE) {
    if (own.nodeValue !== node.nodeValue) own.nodeValue = node.nodeValue;
    return;
  }
  const value = node.value;
  for (const name of own.getAttributeNames()) {
    if (!node.hasAttribute(name) && !["src", "tabindex", "open", "data-typing"].includes(name)) own.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) if (own.getAttribute(name) !== value) own.setAttribute(name, value);
  patch(own, node);
  if (own.type === "checkbox") own.checked = node.checked;
  else if (own.matches("input, select") && !("typing" in own.dataset) && own.value !== value) {
    own.value = value;
    if (own === document.activeElement) own.select?.();
  }
}

function show(parts) {
  const focused = document.activeElement;
  const scrolled = new Set(document.querySelectorAll("[data-from-the-end]"));
  if ("view" in parts) clearProblems();
  for (const [id, html] of Object.entries(parts)) {
    const template = document.createElement("template");
    template.innerHTML = html;
    patch(byId(id), template.content);
  }
  if ("view" in parts) restoreTyping();
  if (focused !== document.activeElement) (byId(focused.id) ?? byId("view")).focus({ preventScroll: true });
  byId("causes").setAttribute("aria-busy", !("causes" in parts));
  settle(scrolled);
}

function restoreTyping() {
  for (const input of document.querySelectorAll("[data-form] [name]")) {
    if (drafts.has(draftKey(input))) Object.assign(input, { value: drafts.get(draftKey(input)) }).dataset.typing = "";
  }
  for (const [id, { value, problem, place }] of refusals) {
    if (!byId(id) || place !== byId(id).dataset.do) continue;
    if (!("typing" in byId(id).dataset)) Object.assign(byId(id), { value }).dataset.typing = "";
    showProblem(byId(id), problem);
  }
}

// Puts the value in force back in a field.
function dropTyping(input) {
  delete input.dataset.typing;
  input.value = input.defaultValue ?? input.querySelector("[selected]")?.value ?? "";
  refusals.delete(input.id);
  drafts.delete(draftKey(input));
  clearProblems();
  restoreTyping();
}

function settle(scrolled) {
  for (const box of document.querySelectorAll("[data-from-the-end]")) if (!scrolled.has(box)) box.scrollTop = box.scrollHeight;
  // Each grid is one stop of the Tab key.
  for (const grid of document.querySelectorAll("[data-grid]")) {
    const stop = grid.querySelector("[tabindex='0']") ?? [...grid.querySelectorAll("tbody button")].at(-1);
    for (const control of grid.querySelectorAll("button:not([tabindex]), input:not([tabindex])")) {
      control.tabIndex = control === stop ? 0 : -1;
    }
  }
  clearTimeout(pause);
  pause = setTimeout(fetchTheRest, PAUSE);
}

async function fetchTheRest() {
  const answer = lastAnswer;
  if (byId("causes").getAttribute("aria-busy") === "true") {
    const { parts } = await (await fetch(address("/causes"))).json();
    if (answer === lastAnswer) show(parts);
    return;
  }
  for (const image of document.querySelectorAll("img[data-src]")) {
    if (image.asked !== image.dataset.src) image.src = address((image.asked = image.dataset.src));
  }
}

function clearProblems() {
  for (const problem of document.querySelectorAll(".problem")) problem.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

function showProblem(control, text) {
  const id = byId("problem") ? `problem-${control?.id}` : "problem";
  const problem = Object.assign(document.createElement("span"), { id, className: "problem", textContent: text });
  problem.setAttribute("role", "alert");
  if (!control?.isConnected) return byId("view").insertBefore(problem, byId("view").firstChild);
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", id);
  if (control.closest(".rows")) control.closest(".scroll").after(problem);
  else (control.closest("td, th, li, p, .field") ?? control.parentNode).append(problem);
  return problem;
}

async function showProgress() {
  const { text, done, total } = await (await fetch(address("/progress"))).json();
  if (!document.body.hasAttribute("aria-busy")) return;
  byId("wait").hidden = false;
  byId("doing").textContent = text || "Working";
  if (total) Object.assign(byId("progress"), { max: total, value: done });
  else byId("progress").removeAttribute("value");
}

// One at a time and in order. `action` is called when its turn comes, so that it sees the answers before it.
function ask(control, action, sent = []) {
  if (waiting.has(control)) return queue;
  if (control?.matches("button:not([data-repeats], [data-toggles]), [data-form]:not([data-at-once]) *")) waiting.add(control);
  const typed = sent.map((input) => [input, input.value]);
  queue = queue.then(async () => {
    clearTimeout(pause);
    lastAnswer = {};
    document.body.setAttribute("aria-busy", "true");
    const watch = setInterval(() => showProgress().catch(() => {}), 600);
    try {
      const options = action && { method: "POST", body: JSON.stringify(action()) };
      const response = await fetch(address(action ? "/do" : "/view"), options);
      const { parts, problem } = await response.json().catch(() => ({ problem: FAULTS[response.status] ?? FAULTS[500] }));
      for (const input of sent) refusals.delete(input.id);
      if (problem) {
        clearProblems();
        showProblem(control, problem).scrollIntoView({ block: "nearest", inline: "nearest" });
        restoreTyping();
        const [field, value] = typed.find(([input]) => input === control) ?? [];
        if (field?.matches("input:not([type=checkbox]), select") && !isInAForm(field)) {
          refusals.set(field.id, { value, problem, place: field.dataset.do });
        }
        pause = setTimeout(fetchTheRest, PAUSE);
        return;
      }
      for (const [input] of typed.filter(([input, value]) => input.value === value)) {
        delete input.dataset.typing;
        drafts.delete(draftKey(input));
      }
      show(parts);
    } catch {
      clearProblems();
      showProblem(control, "`ratebureau review` doesn’t answer. Start it again, and open the address that it prints.");
    } finally {
      clearInterval(watch);
      waiting.delete(control);
      document.body.removeAttribute("aria-busy");
      byId("wait").hidden = true;
    }
  });
  return queue;
}

const FAULTS = {
  403: "This page’s address is from an earlier start. Open the one that `ratebureau review` printed last.",
  500: "ratebureau met a fault of its own. The terminal says where.",
};

function act(control) {
  const action = JSON.parse(control.dataset.do);
  const { toggles, ask: question } = control.dataset;
  if (question && !confirm(question)) return;
  if (control.type === "checkbox") action[toggles] = control.checked;
  else if (control.matches("input, select")) action.value = control.value;
  const flipped = () => (toggles && control.matches("button") ? { [toggles]: control.ariaPressed !== "true" } : {});
  ask(control, () => ({ ...action, ...flipped() }), [control]);
}

function send(form, control) {
  const inputs = [...form.querySelectorAll("[name]")];
  const fields = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
  const action = { ...JSON.parse(form.dataset.form), fields };
  ask(control, () => action, inputs);
}

async function go(place, focus) {
  await queue;
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(place)) value ? url.searchParams.set(name, value) : url.searchParams.delete(name);
  history.pushState(null, "", url);
  if (Object.keys(place).some((name) => name !== "exhibit")) {
    for (const input of document.querySelectorAll("[data-typing]")) delete input.dataset.typing;
    byId("view").scrollTop = 0;
  }
  await ask();
  if (focus) reveal(focus);
}

function reveal(id) {
  const target = document.querySelector(`:is(input, select)#${CSS.escape(id)}`) ?? document.querySelector(`#view :is(input, select)[id^="${CSS.escape(id)}"]`);
  target?.scrollIntoView({ block: "center" });
  target?.focus();
}

document.addEventListener("click", ({ target, detail }) => {
  const button = target.closest("button");
  // The second click of a double-click would act again, or on the row that has moved under the pointer.
  if (!button || (detail > 1 && !("repeats" in button.dataset))) return;
  const { dataset } = button;
  if (dataset.go) go(JSON.parse(dataset.go), dataset.focus);
  else if (dataset.focus) reveal(dataset.focus);
  else if (dataset.do) act(button);
  else if ("send" in dataset) send(button.closest("[data-form]"), button);
});

document.addEventListener("input", ({ target }) => {
  if (target.type !== "checkbox" && !target.dataset.go) target.dataset.typing = "";
  if (isInAForm(target)) drafts.set(draftKey(target), target.value);
});

document.addEventListener("change", ({ target }) => {
  if (target.dataset.go) go({ [target.name]: target.value });
  else if (target.matches("input:not([type=checkbox])") && target.value === target.defaultValue) dropTyping(target);
  else if (target.dataset.do) act(target);
  else if (target.closest("[data-at-once]")) send(target.closest("[data-form]"), target);
});

document.addEventListener("focusin", ({ target }) => {
  const grid = target.closest("[data-grid]");
  if (!grid || !target.matches(CONTROLS)) return;
  for (const stop of grid.querySelectorAll("[tabindex='0']")) stop.tabIndex = -1;
  target.tabIndex = 0;
  target.select?.();
});

function neighbour(control, key) {
  const cell = control.closest("td, th");
  const rows = [...cell.closest("table").rows];
  const line = /Left|Right/.test(key) ? [...cell.parentNode.cells] : rows.map((row) => row.cells[cell.cellIndex]);
  if (/Left|Up/.test(key)) line.reverse();
  const [, ...onward] = line.slice(line.indexOf(cell));
  return onward.map((other) => other?.querySelector(CONTROLS)).find(Boolean);
}

document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const isTyping = "typing" in target.dataset;
  const isUndo = (event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key);
  if (isUndo && refusals.has(target.id)) {
    event.preventDefault();
    dropTyping(target);
  } else if (isUndo && !isTyping) {
    event.preventDefault();
    byId(event.shiftKey || /y/i.test(key) ? "redo" : "undo")?.click();
  } else if (key === "Escape") {
    clearProblems();
    if (isTyping) dropTyping(target);
    else restoreTyping();
  } else if (key === "Enter" && target.matches("[data-form]:not([data-at-once], [data-by-button]) input")) {
    send(target.closest("[data-form]"), target);
  } else if (key.startsWith("Arrow") && target.closest("[data-grid] :is(td, th)") && !(isTyping && /Left|Right/.test(key))) {
    event.preventDefault();
    neighbour(target, key)?.focus();
  }
});

addEventListener("popstate", () => ask());
if (byId("bar").children.length) {
  byId("causes").setAttribute("aria-busy", !byId("causes").children.length);
  settle(new Set());
} else ask();
