// The mechanism: a scene's actors at an angle, with their names.
const MOST_NAMES = 120;
const NAME_HEIGHT = 13; // px

function pathsOf(points, look) {
  const paths = [""];
  let pen = "M";
  for (let place = 0; place < points.length; place += 2) {
    if (Number.isNaN(points[place])) {
      pen = "M";
      if (look === "body") paths.push(""); // its outlines overlap, and each is filled by itself
    } else {
      const at = `${points[place].toPrecision(7)} ${points[place + 1].toPrecision(7)}`;
      paths[paths.length - 1] += look === "dots" ? `M${at}h0` : pen + at;
      pen = " ";
    }
  }
  return paths.filter(Boolean);
}

// Of a closed line, as [x, y] pairs: what lies on one side of x = edge.
function clipped(ring, edge, way) {
  const kept = [];
  ring.forEach(([x, y], place) => {
    const [nextX, nextY] = ring[(place + 1) % ring.length];
    const isIn = way * (x - edge) >= 0;
    if (isIn) kept.push([x, y]);
    if (isIn !== way * (nextX - edge) >= 0) kept.push([edge, mix(y, nextY, (edge - x) / (nextX - x))]);
  });
  return kept;
}

// Closed lines of polar angles and heights, on a drum that has turned so far. Half of it is seen.
function woundPath(points, radius, turn) {
  let [path, ring, least] = ["", [], Infinity];
  for (let place = 0; place < points.length; place += 2) {
    if (!Number.isNaN(points[place])) {
      ring.push([points[place], points[place + 1]]);
      least = Math.min(least, points[place]);
      continue;
    }
    const first = turn - 2 * Math.PI * Math.floor((turn + least) / (2 * Math.PI));
    for (const shift of [first, first - 2 * Math.PI]) {
      const part = clipped(clipped(ring, -shift, 1), Math.PI - shift, -1);
      const words = part.map(
        ([angle, z]) => `${(radius * Math.cos(angle + shift)).toPrecision(6)} ${z.toPrecision(6)}`,
      );
      if (words.length) path += `M${words.join(" ")}Z`;
    }
    [ring, least] = [[], Infinity];
  }
  return path;
}

// A scene as shapes that can be posed.
class Cast {
  constructor(view, scene) {
    [this.view, this.scene] = [view, scene];
    const hasTracks = scene.actors.some((actor) => actor.color);
    this.actors = scene.actors.map(({ look, color, behind, lines, winding }) => {
      const classes = ["actor", look, color ? "track" : hasTracks && "neutral", behind && "behind", winding && "wound"];
      const paths = (winding ? [""] : pathsOf(arrayOf(view, lines), look)).map((d) => shape("path", { d }));
      return shape("g", { class: classes.filter(Boolean).join(" "), style: color && `--own:${color}` }, paths);
    });
    this.overlays = scene.overlays.map(() => shape("g", { class: "overlay replacement" }, shape("path")));
  }

  get nodes() {
    return [...this.actors, ...this.overlays];
  }

  // The values of some columns at the angle that was last posed.
  valuesOf(columns) {
    const [frame, share] = this.place;
    return columns.map((column) => {
      const values = arrayOf(this.view, column);
      if (values.length === 1) return values[0];
      return share ? mix(values[frame], values[frame + 1], share) : values[frame];
    });
  }

  pose(angle, withOverlays) {
    this.place = placeAmong(arrayOf(this.view, this.scene.degrees), angle);
    this.isApart = this.scene.gaps.some(([first, last]) => angle > first + SAME_ANGLE && angle < last - SAME_ANGLE);
    if (this.isApart) this.place[1] = 0;
    this.actors.forEach((node, place) => {
      const { pose, lines, winding } = this.scene.actors[place];
      const [x, y, turn] = this.valuesOf(pose);
      if (winding) {
        const path = woundPath(arrayOf(this.view, lines), winding[0], this.valuesOf([winding[1]])[0]);
        node.firstChild.setAttribute("d", path);
      }
      node.setAttribute("transform", `translate(${x} ${y}) rotate(${turn})`);
    });
    this.overlays.forEach((node, place) => {
      const points = withOverlays ? this.scene.overlays[place].map((point) => this.valuesOf(point).join(" ")) : [];
      node.firstChild.setAttribute("d", points.length ? `M${points.join(" ")}` : "");
    });
  }
}

class Stage {
  constructor() {
    this.svg = byId("stage");
    [this.behind, this.ahead] = ["pinned", "now"].map((name) => shape("g", { class: name }));
    this.world = shape("g", { class: "world" }, this.behind, this.ahead);
    [this.marks, this.labels, this.ruler] = [
      shape("path", { class: "mark" }),
      shape("g"),
      shape("g", { class: "scale" }),
    ];
    this.svg.append(this.world, this.marks, this.labels, this.ruler);
    this.own = { zoom: 1, x: 0, y: 0 }; // what the wheel and dragging add to the shared zoom; x and y are mm
    [this.share, this.closeUp, this.angle, this.isHeld] = [1, null, 0, false];
    this.onLayout = () => {};
    new ResizeObserver(() => this.layOut()).observe(this.svg);
    this.svg.addEventListener("wheel", (event) => this.magnify(event), { passive: false });
    this.svg.addEventListener("pointerdown", (event) => event.pointerType === "mouse" && this.pan(event));
  }

  show(view, scene, pinned) {
    const isAnother = scene?.title !== this.cast?.scene.title;
    const before = pinned?.scenes.find((own) => own.title === scene?.title);
    this.cast = scene && new Cast(view, scene);
    if (before !== this.ghost?.scene) {
      this.ghost = before && new Cast(pinned, before);
      this.behind.replaceChildren(...(this.ghost?.actors ?? []));
    }
    this.ahead.replaceChildren(...(this.cast?.nodes ?? []));
    this.names = (scene?.names ?? []).map((name) => ({ ...name, side: 0 }));
    this.labels.replaceChildren();
    if (isAnother) this.reset();
    if (scene)
      this.frame(
        before ? scene.box.map((edge, place) => Math[place < 2 ? "min" : "max"](edge, before.box[place])) : scene.box,
      );
  }

  // The frame stays while it suits, so that a part which grows is seen to grow.
  frame(box) {
    const old = this.whole;
    const size = ([left, low, right, high]) => Math.hypot(right - left, high - low);
    const slack = 0.03 * size(box);
    const fits =
      old && box.every((edge, place) => (place < 2 ? edge >= old[place] - slack : edge <= old[place] + slack));
    if (!old || !(this.isHeld || (fits && size(box) > 0.75 * size(old)))) this.whole = box;
  }

  reset() {
    this.own = { zoom: 1, x: 0, y: 0 };
    this.whole = this.cast?.scene.box;
  }

  layOut(width = this.svg.clientWidth, height = this.svg.clientHeight) {
    if (!this.cast || !width || !height) {
      for (const node of [this.ruler, this.labels]) node.replaceChildren();
      this.marks.removeAttribute("d");
      return this.onLayout();
    }
    if (!this.isHeld) {
      const box = this.whole.map((edge, place) => mix(this.closeUp?.box[place] ?? edge, edge, this.share));
      const [left, low, right, high] = box;
      this.scale = Math.min(width / (right - left), height / (high - low)) * this.own.zoom; // px for a mm
      this.origin = [
        width / 2 - ((left + right) / 2 + this.own.x) * this.scale,
        height / 2 + ((low + high) / 2 + this.own.y) * this.scale,
      ];
    }
    // Close up, the other tracks step back.
    this.cast.scene.actors.forEach(({ color }, place) => {
      this.cast.actors[place].classList.toggle(
        "aside",
        Boolean(color && this.closeUp && this.share < 0.3 && color !== this.closeUp.color),
      );
    });
    this.size = [width, height];
    this.svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.world.setAttribute("transform", `translate(${this.origin.join(" ")}) scale(${this.scale} ${-this.scale})`);
    const length = tidy(roundStep(36 / this.scale));
    this.ruler.replaceChildren(
      shape("path", { d: `M4 ${height - 8}v4h${length * this.scale}v-4` }),
      shape("text", { x: 4, y: height - 11 }, `${length} mm`),
    );
    this.pose(this.angle);
    this.onLayout();
  }

  pixelOf([x, y]) {
    return [this.origin[0] + x * this.scale, this.origin[1] - y * this.scale];
  }

  pose(angle) {
    this.angle = angle;
    if (!this.cast || !this.size) return;
    this.cast.pose(angle, byId("replacement").checked);
    this.ghost?.pose(angle, false);
    this.svg.classList.toggle("apart", this.cast.isApart);
    byId("stage-caption").textContent = this.cast.isApart
      ? "It cannot be put together at this angle."
      : this.cast.scene.caption;
    this.placeNames();
  }

  // Each name takes a free side of its point, and keeps it while it can. One with no room is left out until a zoom.
  placeNames() {
    const taken = [[0, this.size[1] - 24, 60, this.size[1]]];
    let marks = "";
    for (const name of this.names) {
      const [x, y] = this.pixelOf(this.cast.valuesOf(name.at));
      const isWanted =
        byId("names").checked && taken.length <= MOST_NAMES && x > 0 && y > 0 && x < this.size[0] && y < this.size[1];
      const box = isWanted && this.freeBox(name, x, y, taken);
      if (isWanted && name.role === "centre") marks += `M${x - 4} ${y}h8m-4 -4v8`;
      if (box) {
        taken.push(box);
        name.node ??= shape("text", { class: `name ${name.role}`, color: name.color }, name.text);
        filled(name.node, { x: box[0], y: box[3] - 2 }, []);
        if (!name.node.parentNode) this.labels.append(name.node);
      } else name.node?.remove();
    }
    this.marks.setAttribute("d", marks);
  }

  freeBox(name, x, y, taken) {
    const [width, gap] = [name.text.length * 7.4 + 2, name.role === "link" ? 3 : 6];
    const sides = [
      [gap, -gap - NAME_HEIGHT],
      [-gap - width, -gap - NAME_HEIGHT],
      [gap, gap],
      [-gap - width, gap],
    ];
    for (const side of [name.side, 0, 1, 2, 3]) {
      const [left, top] = [x + sides[side][0], y + sides[side][1]];
      const box = [left, top, left + width, top + NAME_HEIGHT];
      const isInside = left >= 0 && top >= 0 && box[2] <= this.size[0] && box[3] <= this.size[1];
      if (isInside && !taken.some((own) => box[0] < own[2] && box[2] > own[0] && box[1] < own[3] && box[3] > own[1])) {
        name.side = side;
        return box;
      }
    }
    return null;
  }

  magnify(event) {
    if (!this.cast || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    const zoom = clamp(this.own.zoom * Math.exp(-clamp(event.deltaY, -40, 40) / 150), 0.3, 500);
    const box = this.svg.getBoundingClientRect();
    const pull = (1 - this.own.zoom / zoom) / this.scale; // so that the point under the pointer stays
    this.own.x += (event.clientX - box.left - box.width / 2) * pull;
    this.own.y -= (event.clientY - box.top - box.height / 2) * pull;
    this.own.zoom = zoom;
    this.layOut();
  }

  pan(start) {
    if (!this.cast || start.button) return;
    const { x, y } = this.own;
    followPointer((event) => {
      this.own.x = x - (event.clientX - start.clientX) / this.scale;
      this.own.y = y + (event.clientY - start.clientY) / this.scale;
      this.layOut();
    });
  }
}
