"use strict";
const byId = (id) => document.getElementById(id);
const { lines, figures } = JSON.parse(byId("trace").textContent);
let path = [];
let opener = null;

function button(number) {
  const element = document.createElement("button");
  element.dataset.figure = number;
  element.textContent = figures[number][2];
  return element;
}

function show() {
  const [line, row, value, how] = figures[path.at(-1)];
  const [label, formula, table, title, computed] = lines[line];
  const texts = { name: label, row: row && `${row} in`, exhibit: title, value, formula, origin: computed ? "" : how };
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
  byId("back").disabled = path.length < 2;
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
      [opener, path] = [target, []];
      opener.classList.add("chosen");
    }
    path.push(target.dataset.figure);
    show();
  } else if (target.id === "back") {
    path.pop();
    show();
  } else if (target.id === "close") {
    close();
  } else if (target.id === "exhibit") {
    byId(target.hash.slice(1)).open = true;
  }
});

// An exhibit is one stop for Tab, and the arrow keys move within it.
for (const table of document.querySelectorAll("table.figures")) {
  table.querySelectorAll("button").forEach((element, at) => (element.tabIndex = at ? -1 : 0));
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !byId("panel").hidden) close();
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
