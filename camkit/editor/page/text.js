// The design as TOML: a plain text box over a coloured copy of its lines.
const TOKENS =
  /("(?:[^"\\]|\\.)*"?|'[^']*'?)|(#.*)|(^\s*\[\[?[^\],=]+\]\]?(?=\s*(?:#|$)))|((?<![\w.-])[-+]?\d[\w.+-]*|\b(?:true|false)\b)/g;
const TOKEN_NAMES = ["string", "comment", "heading", "number"];
const PAUSE = 1000; // ms, after which typing is a new step of undo
const LONGEST_COLORED = 2000; // characters in a line

function coloredLine(line) {
  const node = element("div");
  let done = 0;
  for (const found of line.length > LONGEST_COLORED ? [] : line.matchAll(TOKENS)) {
    const name = TOKEN_NAMES[found.slice(1).findIndex((part) => part !== undefined)];
    node.append(line.slice(done, found.index), element("span", { class: name }, found[0]));
    done = found.index + found[0].length;
  }
  node.append(line.slice(done));
  return node;
}

// How many items two lists share at their start, and at their end.
function sharedEnds(old, now) {
  let [start, end] = [0, 0];
  const most = Math.min(old.length, now.length);
  while (start < most && old[start] === now[start]) start++;
  while (end < most - start && old[old.length - 1 - end] === now[now.length - 1 - end]) end++;
  return [start, end];
}

class TextPane {
  constructor(typed) {
    [this.box, this.colored, this.lines, this.typedAt] = [byId("text"), byId("colored"), [], -Infinity];
    this.box.addEventListener("input", (event) => {
      if (event.timeStamp > this.typedAt + PAUSE) this.gesture = newGesture();
      this.typedAt = event.timeStamp;
      this.color();
      typed(this.box.value, this.gesture);
    });
    // The box is as large as its text, and the pane scrolls. A box that scrolled would part from the colours.
    this.box.addEventListener("scroll", () => {
      byId("text-scroll").scrollBy(this.box.scrollLeft, this.box.scrollTop);
      this.box.scrollTo(0, 0);
    });
  }

  // Returns the lines that are new.
  color() {
    const lines = this.box.value.split("\n");
    const [start, end] = sharedEnds(this.lines, lines);
    const [nodes, fresh] = [[...this.colored.children], document.createDocumentFragment()];
    const added = lines.slice(start, lines.length - end).map(coloredLine);
    const isNew = (_, place) =>
      lines.length !== this.lines.length || lines[start + place] !== this.lines[start + place];
    const changed = added.filter(isNew);
    for (const node of added) fresh.append(node);
    this.colored.insertBefore(fresh, nodes[nodes.length - end] ?? null);
    for (const node of nodes.slice(start, nodes.length - end)) node.remove();
    for (const node of all(".changed", this.colored)) node.classList.remove("changed");
    this.lines = lines;
    return changed;
  }

  show(text) {
    const old = this.box.value;
    if (text === old && this.lines.length) return;
    this.box.value = text;
    const caret = this.lines.length ? text.length - sharedEnds(old, text)[1] : 0;
    this.box.setSelectionRange(caret, caret);
    const isFirst = !this.lines.length;
    const changed = this.color();
    this.typedAt = -Infinity;
    if (isFirst) return;
    for (const node of changed) node.classList.add("changed");
    this.scrollTo(changed[0]);
  }

  scrollTo(line) {
    const pane = byId("text-scroll");
    if (line && (line.offsetTop < pane.scrollTop || line.offsetTop + 40 > pane.scrollTop + pane.clientHeight)) {
      pane.scrollTop = line.offsetTop - pane.clientHeight / 3;
    }
  }

  // `line` counts from 1.
  setFault(line) {
    this.colored.querySelector(".faulty")?.classList.remove("faulty");
    const node = line && this.colored.children[line - 1];
    if (node) node.classList.add("faulty");
    if (node && document.activeElement !== this.box) this.scrollTo(node);
  }
}
