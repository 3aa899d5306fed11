// One diagram: its panels over a window of the angle, the cursor, and what each curve reads there.
const BOX = 1000; // the size of a plot's own frame
const JUMP_REACH = 8; // px within which a click means a jump
const ROW_HEIGHT = 20; // px, of a timeline

const tenth = (value) => Math.round(value * 10) / 10;

function curvePath(x, y, [from, to], across, down, isDotted) {
  let [path, pen, last] = ["", "M", ""];
  for (let place = 0; place < x.length; place++) {
    const isOutside = (x[place] < from && !(x[place + 1] >= from)) || (x[place] > to && !(x[place - 1] <= to));
    if (isOutside || !Number.isFinite(x[place] + y[place])) {
      pen = "M";
      continue;
    }
    const at = `${tenth(across(x[place]))} ${tenth(down(y[place]))}`;
    if (isDotted) path += `M${at}h0`;
    else if (at !== last || pen === "M") path += pen + at;
    [pen, last] = [" ", at];
  }
  return path;
}

// A curve's rows without their breaks. One that runs along twice is a band about zero, and its upper edge is read.
function rowsOf(view, series) {
  if (series.rows) return series.rows;
  const [x, y] = [arrayOf(view, series.x), arrayOf(view, series.y)];
  const rows = { angles: [], values: [], sign: "", largest: 0 };
  for (let place = 0; place < x.length; place++) {
    if (x[place] < rows.angles.at(-1) - 1e-3) return (series.rows = { ...rows, sign: "±" });
    if (Number.isNaN(x[place])) continue;
    rows.angles.push(x[place]);
    rows.values.push(y[place]);
    if (Number.isFinite(y[place])) rows.largest = Math.max(rows.largest, Math.abs(y[place]));
  }
  return (series.rows = rows);
}

// Between two rows the value is only that of a straight line, and is marked so.
function readingAt(rows, angle) {
  const [place, share] = placeAmong(rows.angles, angle);
  const isBeyond = angle < rows.angles[0] - SAME_ANGLE || angle > rows.angles.at(-1) + SAME_ANGLE;
  const value = share ? mix(rows.values[place], rows.values[place + 1], share) : rows.values[place];
  if (isBeyond || !Number.isFinite(value)) return "no value";
  const decimals = rows.largest > 1e-9 ? clamp(4 - Math.floor(Math.log10(rows.largest)), 0, 9) : 0;
  const isExact = !share || rows.values[place] === rows.values[place + 1];
  return (isExact ? "" : "≈") + rows.sign + value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

// The least and the greatest that some curves reach within a window, with a margin.
function extentOf(curves, [from, to]) {
  let [low, high] = [Infinity, -Infinity];
  for (const [x, y] of curves) {
    for (let place = 0; place < x.length; place++) {
      const reaches = (x[place] >= from || x[place + 1] > from) && (x[place] <= to || x[place - 1] < to);
      if (reaches && Number.isFinite(y[place])) [low, high] = [Math.min(low, y[place]), Math.max(high, y[place])];
    }
  }
  if (low > high) return [-1, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-5 * size + 1e-9 ? 0.1 * (high - low) : size / 10 > 1e-9 ? size / 10 : 1;
  return [low - margin, high + margin];
}

class Plots {
  // `player` is told of a click, a jump that is clicked, and a range that is dragged out.
  constructor(player) {
    this.player = player;
    this.panels = [];
    this.onDraw = () => {};
    new ResizeObserver(() => this.draw()).observe(byId("panels"));
    byId("panels").addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  show(view, diagram, pinned) {
    [this.view, this.diagram, this.pinned] = [view, diagram, pinned];
    byId("diagram-title").textContent = diagram?.title ?? "";
    byId("diagram-caption").textContent = diagram?.caption ?? "";
    const before = pinned?.diagrams.find((own) => own.stem === diagram?.stem);
    this.panels = (diagram?.panels ?? []).map((panel, place) => {
      const alike = before?.panels.filter((own) => own.label === panel.label) ?? [];
      return this.panelOf(panel, alike.length > 1 ? before.panels[place] : alike[0]);
    });
    byId("panels").replaceChildren(...this.panels.map((panel) => panel.node));
  }

  panelOf(data, before) {
    const panel = {
      data,
      before,
      readouts: [],
      svg: shape("svg", { viewBox: `0 0 ${BOX} ${BOX}`, preserveAspectRatio: "none" }),
    };
    const legend = data.series.map((series) => {
      const output = series.style === "line" && element("output");
      if (output) panel.readouts.push([output, series]);
      const sample = data.series.length > 1 && element("i", { class: `sample ${series.style}` });
      return element("span", { style: `color:${series.color}` }, sample, series.label && `${series.label} `, output);
    });
    [panel.ticks, panel.cursor] = [element("div"), element("i", { class: "cursor" })];
    const rows = (data.rows ?? []).map(([name]) => element("div", { class: "row", title: name }, name));
    const onpointerdown = (event) => this.press(event, panel);
    panel.plot = element("div", { class: "plot", onpointerdown }, panel.svg, rows, panel.ticks, panel.cursor);
    if (data.rows) panel.plot.style.minHeight = `${ROW_HEIGHT * rows.length}px`;
    const heading = !data.rows && element("p", {}, element("span", {}, data.label), legend);
    panel.node = element("div", { class: data.rows ? "panel timeline" : "panel" }, heading, panel.plot);
    return panel;
  }

  // As a share of a plot's width.
  shareOf(angle) {
    const [from, to] = this.player.window;
    return (angle - from) / (to - from);
  }

  draw() {
    if (!this.panels.length) return this.onDraw();
    const [from, to] = this.player.window;
    const width = this.panels[0].plot.clientWidth || 400;
    const heights = this.panels.map((panel) => panel.plot.clientHeight || 60);
    const least = ((to - from) * 52) / width;
    const ticks = multiplesBetween(
      from,
      to,
      least > 10 ? ([15, 30, 60, 90].find((step) => step >= least) ?? 180) : roundStep(least),
    );
    const across = (angle) => BOX * this.shareOf(angle);
    const upright = (angle, top = 0, bottom = BOX) => `M${tenth(across(angle))} ${tenth(top)}V${tenth(bottom)}`;
    const block = (start, end, top = 0, bottom = BOX) =>
      end > from && start < to
        ? `${upright(Math.max(start, from), top, bottom)}H${tenth(across(Math.min(end, to)))}V${top}z`
        : "";
    const shades = { rise: "", return: "", shade: "" };
    for (const [start, end, label] of this.diagram.bands)
      shades[label in shades ? label : "shade"] += block(start, end);
    this.panels.forEach((panel, place) => {
      const layers = Object.entries(shades).map(([name, d]) => shape("path", { class: name, d }));
      layers.push(shape("path", { class: "grid", d: ticks.map((angle) => upright(angle)).join("") }));
      layers.push(shape("path", { class: "event", d: this.diagram.marks.map(([angle]) => upright(angle)).join("") }));
      layers.push(
        ...(panel.data.rows ? this.bars(panel, block, upright) : this.curves(panel, heights[place], across, upright)),
      );
      panel.svg.replaceChildren(...layers);
    });
    byId("axis").style.width = `${width}px`;
    byId("axis").replaceChildren(
      ...ticks.map((angle) => element("span", { style: `left:${100 * this.shareOf(angle)}%` }, `${angle}`)),
    );
    this.point();
    this.onDraw();
  }

  bars({ data }, block, upright) {
    const height = BOX / data.rows.length;
    return data.rows.flatMap(([name, ranges], row) => {
      const [top, bottom] = [(row + 0.1) * height, (row + 0.9) * height];
      const events = this.diagram.marks.filter(([, label]) => label === name);
      return [
        shape("path", { class: "bar", d: ranges.map(([start, end]) => block(start, end, top, bottom)).join("") }),
        shape("path", { class: "event own", d: events.map(([angle]) => upright(angle, top, bottom)).join("") }),
      ];
    });
  }

  curves(panel, height, across, upright) {
    const window = this.player.window;
    const columns = (view, series) => [arrayOf(view, series.x), arrayOf(view, series.y)];
    const now = panel.data.series.map((series) => columns(this.view, series));
    const earlier = (panel.before?.series ?? [])
      .filter((own) => own.style === "line")
      .map((own) => columns(this.pinned, own));
    if (!(this.isHeld && this.held?.[panel.data.label]))
      (this.held ??= {})[panel.data.label] = extentOf([...now, ...earlier], window);
    const [low, high] = (panel.extent = this.held[panel.data.label]);
    const down = (panel.down = (value) => (BOX * (high - value)) / (high - low));
    // However low the plot is, it has two ticks, or its scale could not be read.
    let ticks = [];
    for (let gap = 26; ticks.length < 2; gap *= 0.8)
      ticks = multiplesBetween(low, high, roundStep(((high - low) * gap) / height));
    const text = (value) =>
      value && (Math.abs(value) >= 1e6 || Math.abs(value) < 1e-4) ? value.toExponential() : `${value}`;
    panel.ticks.replaceChildren(
      ...ticks.map((value) => element("span", { class: "y", style: `top:${down(value) / 10}%` }, text(value))),
    );
    const curve = ([x, y], style, color) =>
      shape("path", { class: `curve ${style}`, color, d: curvePath(x, y, window, across, down, style === "specks") });
    const steps = panel.data.breaks.filter(
      ([angle]) => angle >= window[0] - SAME_ANGLE && angle <= window[1] + SAME_ANGLE,
    );
    panel.lineOf = ([angle, before, after]) => upright(angle, down(before), down(after));
    return [
      shape("path", { class: "grid", d: ticks.map((value) => `M0 ${tenth(down(value))}H${BOX}`).join("") }),
      ...earlier.map((own) => curve(own, "pinned")),
      ...now.map((own, place) => curve(own, panel.data.series[place].style, panel.data.series[place].color)),
      shape("path", { class: "jumps", d: steps.map(panel.lineOf).join("") }),
      (panel.chosen = shape("path", { class: "chosen" })),
    ];
  }

  // Moves the cursor, and marks the chosen jump.
  point() {
    const { angle, jump } = this.player;
    for (const panel of this.panels) {
      panel.cursor.style.left = `${100 * this.shareOf(angle)}%`;
      for (const [output, series] of panel.readouts) output.value = readingAt(rowsOf(this.view, series), angle);
      const step = this.breakOf(panel, jump);
      panel.chosen?.setAttribute("d", step ? panel.lineOf(step) : "");
    }
  }

  breakOf(panel, jump) {
    if (jump?.motion !== this.diagram.motion) return null;
    return panel.data.breaks.find(([angle, , , order]) => order === jump.order && isSameAngle(angle, jump.angle));
  }

  // Scrolls to the panel of the chosen jump.
  reveal() {
    const panel = this.panels.find((own) => this.breakOf(own, this.player.jump));
    const list = byId("panels");
    if (panel && list.scrollHeight > list.clientHeight) {
      list.scrollTop += panel.node.getBoundingClientRect().top - list.getBoundingClientRect().top;
    }
  }

  angleAt(clientX) {
    const box = this.panels[0].plot.getBoundingClientRect();
    return mix(...this.player.window, clamp((clientX - box.left) / box.width, 0, 1));
  }

  press(start, panel) {
    if (start.button || start.target.closest(".handle")) return;
    const range = element("i", { class: "range" });
    const ends = (event) => [start, event].map((own) => this.angleAt(own.clientX)).sort((a, b) => a - b);
    followPointer(
      (event) => {
        if (Math.abs(event.clientX - start.clientX) < 6) return range.remove();
        const [left, right] = ends(event).map((angle) => 100 * this.shareOf(angle));
        range.style.cssText = `left:${left}%;width:${right - left}%`;
        panel.plot.append(range);
      },
      (event) => {
        const isRange = range.parentNode;
        range.remove();
        if (event.type === "pointercancel") return;
        if (isRange) this.player.zoomTo(...ends(event));
        else this.click(start, panel);
      },
    );
  }

  click(event, panel) {
    const box = panel.plot.getBoundingClientRect();
    const distance = ([angle, before, after]) => {
      const [top, bottom] = [before, after]
        .map((value) => box.top + (panel.down(value) / BOX) * box.height)
        .sort((a, b) => a - b);
      const aside = box.left + this.shareOf(angle) * box.width - event.clientX;
      return Math.abs(aside) > JUMP_REACH
        ? Infinity
        : Math.hypot(aside, event.clientY - clamp(event.clientY, top, bottom));
    };
    const [nearest] = panel.data.breaks.map((step) => [distance(step), step]).sort((a, b) => a[0] - b[0]);
    if (nearest?.[0] < Infinity) return this.player.goTo(nearest[1][0], this.diagram.motion, nearest[1][3]);
    const step = roundStep((this.player.window[1] - this.player.window[0]) / 720);
    this.player.goTo(tidy(Math.round(this.angleAt(event.clientX) / step) * step));
  }

  wheel(event) {
    if (!this.panels.length || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    this.player.zoomBy(Math.exp(clamp(event.deltaY, -40, 40) / 120), this.angleAt(event.clientX));
  }
}
