// What the scripts share. They are joined into one, in the order in which the page names them.
const SAME_ANGLE = 1e-7; // degrees
const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const mix = (first, second, share) => first + (second - first) * share;
const modulo = (value, period) => ((value % period) + period) % period;
const isSameAngle = (first, second) => Math.abs(modulo(first - second + 180, 360) - 180) < 10 * SAME_ANGLE;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined && value !== false)
      node.setAttribute(name, value === true ? "" : value);
  }
  // Strings become text nodes, so a name is never read as markup.
  for (const child of children.flat(2)) if (child) node.append(child);
  return node;
}

const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const bytesOf = (base64) => {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return bytes;
};

// One of a view's arrays, as view.py packs it.
function arrayOf(view, place) {
  const packed = view.arrays[place];
  if (typeof packed === "string") {
    view.arrays[place] = new (packed[0] === "8" ? Float64Array : Float32Array)(bytesOf(packed.slice(1)).buffer);
  }
  return view.arrays[place];
}

// The last place whose angle is not past this one, so that a jump gives the value after it; and how far on it lies.
function placeAmong(angles, angle) {
  let [low, high] = [0, angles.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (angles[middle] <= angle + SAME_ANGLE) low = middle;
    else high = middle - 1;
  }
  const past = angle - angles[low];
  return [low, past > SAME_ANGLE && low + 1 < angles.length ? past / (angles[low + 1] - angles[low]) : 0];
}

// The least of 1, 2 or 5 times a power of ten that is at least so large.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((size) => size * power).find((step) => step >= least * (1 - 1e-9));
}

// Without the noise that arithmetic leaves in the last places.
const tidy = (value) => Number(value.toPrecision(12));

function multiplesBetween(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: Math.max(count, 0) }, (_, place) => tidy((first + place) * step));
}

// Calls `move` with each pointer event of a drag, and `end` with the last.
function followPointer(move, end = () => {}) {
  const over = new AbortController();
  addEventListener("pointermove", move, { signal: over.signal });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, (event) => (over.abort(), end(event)), { signal: over.signal });
  }
}

function tabButton(label, isChosen, choose, color) {
  const style = color && `--own:${color}`;
  return element("button", { "aria-pressed": String(isChosen), title: label, style, onclick: choose }, label);
}

// No number may be cut off, or need a scroll to the side.
function stackWideTables(within) {
  const sections = all(".table", within);
  for (const section of sections) section.classList.remove("stacked");
  const wide = sections.filter((section) => section.lastElementChild.offsetWidth > section.clientWidth + 1);
  for (const section of wide) section.classList.add("stacked");
}
