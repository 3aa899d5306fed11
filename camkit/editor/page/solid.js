// The solid or the assembly in 3D, as the CAD kernel makes it. Dragging turns it, and with Shift moves it.
const EDGE_LIFT = 0.005; // of the depth, so that edges lie over their faces
const VERTEX_SHADER = `#version 300 es
in vec3 place, normal;
uniform mat3 turn;
uniform vec3 centre, scale;
uniform vec3 shift;
out vec3 facing;
void main() {
  facing = turn * normal;
  gl_Position = vec4(scale * (turn * (place - centre)) + shift, 1);
}`;
const FRAGMENT_SHADER = `#version 300 es
precision mediump float;
in vec3 facing;
uniform vec4 color; // its last part is 0 for an edge, which takes no light
out vec4 shown;
void main() {
  float light = 0.5 + 0.5 * abs(dot(normalize(facing), normalize(vec3(-0.35, 0.5, 0.8))));
  shown = vec4(color.a > 0.0 ? mix(color.rgb, vec3(1), 0.4) * light : color.rgb, 1);
}`;

// Each face has points of its own, so their normals are smooth within it, and a side that is used once is an edge.
function normalsAndEdges(points, corners) {
  const [normals, sides] = [new Float32Array(points.length), new Map()];
  for (let first = 0; first < corners.length; first += 3) {
    const [a, b, c] = [corners[first], corners[first + 1], corners[first + 2]];
    const [u, v] = [b, c].map((other) => [0, 1, 2].map((axis) => points[3 * other + axis] - points[3 * a + axis]));
    const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
    for (const [from, to] of [
      [a, b],
      [b, c],
      [c, a],
    ]) {
      for (const axis of [0, 1, 2]) normals[3 * from + axis] += normal[axis];
      const side = Math.min(from, to) * points.length + Math.max(from, to);
      if (!sides.delete(side)) sides.set(side, [from, to]);
    }
  }
  for (let first = 0; first < normals.length; first += 3) {
    const length = Math.hypot(normals[first], normals[first + 1], normals[first + 2]) || 1;
    for (const axis of [0, 1, 2]) normals[first + axis] /= length;
  }
  return [normals, new Uint32Array([...sides.values()].flat())];
}

class SolidView {
  // `ask` takes the name of the solid that is wanted, "" for the usual one, or null for none.
  constructor(ask) {
    [this.ask, this.bodies, this.isShown, this.stem] = [ask, [], false, ""];
    [this.canvas, this.caption] = [
      element("canvas", { "aria-label": "The solid" }),
      element("p", { class: "caption" }),
    ];
    this.choice = element("select", {
      "aria-label": "Which solid",
      hidden: true,
      onchange: () => this.choose(this.choice.value),
    });
    this.node = element("div", { id: "solid", hidden: true }, this.canvas, this.choice, this.caption);
    byId("stage-frame").append(this.node);
    this.reset();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
    this.canvas.addEventListener("pointerdown", (event) => this.turn(event));
    this.canvas.addEventListener("dblclick", () => (this.reset(), this.draw()));
    this.canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.zoom = clamp(this.zoom * Math.exp(-clamp(event.deltaY, -40, 40) / 200), 0.3, 100);
        this.draw();
      },
      { passive: false },
    );
  }

  reset() {
    Object.assign(this, { spin: -0.5, tilt: 0.9, zoom: 1, shift: [0, 0] });
  }

  choose(stem) {
    [this.stem, this.answer] = [stem, null];
    this.ask(stem);
  }

  // `revision` is that of the text, or null while a change is on its way.
  update(revision) {
    if (this.isShown === this.node.hidden) {
      this.isShown = !this.node.hidden;
      const isNeeded = this.isShown && (this.gl ??= this.start());
      this.ask(isNeeded ? this.stem : null);
    }
    const isCurrent = this.answer?.revision === revision;
    const state = !isCurrent ? "working" : this.answer.error ? "refused" : "current";
    this.node.dataset.state = state;
    this.node.classList.toggle("outdated", state !== "current");
    const words = { working: "Making the solid…", refused: this.answer?.error, current: this.hint };
    this.caption.textContent =
      this.isShown && !this.gl ? "This browser has no WebGL, which the 3D view needs." : words[state];
  }

  start() {
    const gl = this.canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    if (!gl) return null;
    this.program = gl.createProgram();
    for (const [type, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    return gl;
  }

  load(solid) {
    if (!solid || !this.gl) return;
    const { gl } = this;
    const { stems, stem, bodies } = (this.loaded = solid);
    this.choice.replaceChildren(
      ...stems.map((name) => element("option", { value: name, selected: name === stem }, name)),
    );
    this.choice.hidden = stems.length < 2;
    const buffer = (target, values) => {
      const made = gl.createBuffer();
      gl.bindBuffer(target, made);
      gl.bufferData(target, values, gl.STATIC_DRAW);
      return made;
    };
    for (const body of this.bodies) for (const old of body.buffers) gl.deleteBuffer(old);
    const [low, high] = [Infinity, -Infinity].map((end) => [end, end, end]);
    this.bodies = bodies.map((body) => {
      const [points, corners] = [
        new Float32Array(bytesOf(body.points).buffer),
        new Uint32Array(bytesOf(body.corners).buffer),
      ];
      const [normals, edges] = normalsAndEdges(points, corners);
      points.forEach(
        (part, place) => (
          (low[place % 3] = Math.min(low[place % 3], part)),
          (high[place % 3] = Math.max(high[place % 3], part))
        ),
      );
      const buffers = [
        buffer(gl.ARRAY_BUFFER, points),
        buffer(gl.ARRAY_BUFFER, normals),
        buffer(gl.ELEMENT_ARRAY_BUFFER, corners),
        buffer(gl.ELEMENT_ARRAY_BUFFER, edges),
      ];
      return { color: body.color, buffers, counts: [corners.length, edges.length] };
    });
    this.centre = low.map((part, axis) => (part + high[axis]) / 2);
    this.radius = Math.hypot(...low.map((part, axis) => high[axis] - part)) / 2;
    this.hint = `${bodies.length > 1 ? `${bodies.length} parts. ` : ""}Drag to turn it, and with Shift to move it. The wheel zooms.`;
    this.draw();
  }

  turn(start) {
    const { spin, tilt, shift } = this;
    followPointer((event) => {
      const [x, y] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (start.shiftKey)
        this.shift = [shift[0] + (2 * x) / this.canvas.clientWidth, shift[1] - (2 * y) / this.canvas.clientHeight];
      else [this.spin, this.tilt] = [spin + x / 110, clamp(tilt - y / 110, 0, Math.PI)];
      this.draw();
    });
  }

  draw() {
    const { gl, canvas } = this;
    if (!gl || !this.bodies.length || !canvas.clientWidth) return;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    gl.viewport(0, 0, width, height);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    const [c, s, ct, st] = [Math.cos(this.spin), Math.sin(this.spin), Math.cos(this.tilt), Math.sin(this.tilt)];
    // About Z, and then about the screen's X. The columns are where X, Y and Z go.
    gl.uniformMatrix3fv(uniform("turn"), false, [c, s * ct, -s * st, -s, c * ct, -c * st, 0, st, ct]);
    const size = (1.05 * this.zoom * Math.min(width, height)) / this.radius;
    gl.uniform3f(uniform("scale"), size / width, size / height, -0.9 / this.radius);
    gl.uniform3fv(uniform("centre"), this.centre);
    for (const { color, buffers, counts } of this.bodies) {
      ["place", "normal"].forEach((name, place) => {
        const attribute = gl.getAttribLocation(this.program, name);
        gl.bindBuffer(gl.ARRAY_BUFFER, buffers[place]);
        gl.enableVertexAttribArray(attribute);
        gl.vertexAttribPointer(attribute, 3, gl.FLOAT, false, 0, 0);
      });
      [
        [gl.TRIANGLES, [...color, 1]],
        [gl.LINES, [0.12, 0.15, 0.2, 0]],
      ].forEach(([mode, paint], place) => {
        gl.uniform4fv(uniform("color"), paint);
        gl.uniform3f(uniform("shift"), ...this.shift, mode === gl.LINES ? -EDGE_LIFT / this.zoom : 0);
        gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffers[2 + place]);
        gl.drawElements(mode, counts[place], gl.UNSIGNED_INT, 0);
      });
    }
  }
}
