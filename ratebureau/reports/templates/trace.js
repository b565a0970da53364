"use strict";
const byId = (id) => document.getElementById(id);
const { lines, figures, first, names } = JSON.parse(byId("trace").textContent);
let opener = null;

function button(number) {
  const element = document.createElement("button");
  element.dataset.figure = number;
  element.textContent = figures[number][2];
  return element;
}

// A figure's address names its table, line and row, so it still holds when the filing is run again.
function address(number) {
  const [line, row] = figures[number];
  return `#${[lines[line][2], lines[line][5], row].filter(Boolean).map(encodeURIComponent).join("/")}`;
}

let addresses;
function follow() {
  addresses ??= new Map(figures.map((_, number) => [address(number), number]));
  if (addresses.has(location.hash)) return show(addresses.get(location.hash));
  const table = byId(location.hash.slice(1));
  if (table?.matches("details")) table.open = true;
  if (!byId("panel").hidden) close();
}

function open(number) {
  history.pushState({ steps: byId("panel").hidden ? 0 : (history.state?.steps ?? 0) + 1 }, "", address(number));
  show(number);
}

function search() {
  const words = byId("search").value.toLowerCase().split(/[\s,]+/).filter(Boolean);
  const found = [];
  for (const [number, [line, row, value]] of words.length ? figures.entries() : []) {
    const [label, , table, title] = lines[line];
    const text = `${label} ${row} ${names[row] ?? ""} ${value} ${title}`.toLowerCase();
    // A word must begin one of the text's, or class 8345 would be found in 0.383459.
    const has = (word) => text.split(word).slice(0, -1).some((before) => !/\w$|\d[.,]$/.test(before));
    if (words.every(has)) found.push([first.includes(table) ? 0 : 1, number]);
  }
  const links = found.sort(([one], [other]) => one - other).slice(0, 12).map(([, number]) => {
    const [line, row, value] = figures[number];
    const link = Object.assign(document.createElement("a"), { href: address(number) });
    const place = [row, names[row], lines[line][3]].filter(Boolean).join(", ");
    link.append(`${lines[line][0]}: ${value}`, Object.assign(document.createElement("small"), { textContent: place }));
    return link;
  });
  const more = found.length > links.length ? [`And ${(found.length - links.length).toLocaleString("en")} more.`] : [];
  byId("found").replaceChildren(...links, ...(words.length && !links.length ? ["Nothing is found."] : more));
}

function show(number) {
  const [line, row, value, how] = figures[number];
  const [origin, command = ""] = how.split("\n");
  const [label, formula, table, title, computed] = lines[line];
  const texts = { name: label, row: row && `${row} in`, exhibit: title, value, formula, origin: computed ? "" : origin, command };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("exhibit").href = `#${table}`;
  // The odd pieces are figures' numbers.
  const pieces = computed ? how.split(/[{}]/) : [];
  byId("filled").replaceChildren(...pieces.map((piece, at) => (at % 2 ? button(piece) : piece)));
  byId("parts").replaceChildren();
  for (const number of new Set(pieces.filter((_, at) => at % 2))) {
    const part = byId("parts").insertRow();
    const name = part.insertCell();
    name.className = "left";
    name.textContent = [lines[figures[number][0]][0], figures[number][1]].filter(Boolean).join(": ");
    part.insertCell().append(button(number));
  }
  byId("computed").hidden = !computed;
  byId("given").hidden = computed;
  byId("listing").hidden = !command;
  byId("back").disabled = !history.state?.steps;
  hidePanel(false);
  byId("name").focus();
}

// The text reflows beside the panel, which would carry the chosen figure out of sight.
function hidePanel(isHidden) {
  const top = () => opener?.getBoundingClientRect().top ?? 0;
  const before = top();
  byId("panel").hidden = isHidden;
  scrollBy({ top: top() - before, behavior: "instant" });
}

function close() {
  hidePanel(true);
  opener?.classList.remove("chosen");
  opener?.focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.figure) {
    if (!target.closest("aside")) {
      opener?.classList.remove("chosen");
      opener = target;
      opener.classList.add("chosen");
    }
    open(target.dataset.figure);
  } else if (target.id === "back") {
    history.back();
  } else if (target.id === "close") {
    leave();
  }
});

function leave() {
  history.pushState(null, "", "#");
  close();
}

byId("search").addEventListener("input", search);
addEventListener("hashchange", follow);
if (location.hash) follow();

// An exhibit is one stop for Tab, and the arrow keys move within it.
for (const table of document.querySelectorAll("table.figures")) {
  table.querySelectorAll("button").forEach((element, at) => (element.tabIndex = at ? -1 : 0));
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !byId("panel").hidden) leave();
  const step = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
  const cell = event.target.closest("table.figures td");
  if (!step || !cell) return;
  event.preventDefault();
  const { rows } = cell.closest("table");
  let [row, column] = [cell.parentElement.rowIndex, cell.cellIndex];
  while (rows[(row += step[0])] && (column += step[1]) >= 0 && column < cell.parentElement.cells.length) {
    const next = rows[row].cells[column]?.querySelector("button");
    if (next) {
      [event.target.tabIndex, next.tabIndex] = [-1, 0];
      return next.focus();
    }
  }
});
